// What headers show of zones, units and publishers, and what they only seem to. Values are
// invented.
#include <gtest/gtest.h>

#include "download.hpp"

namespace powereq {
namespace {

using testing::Download;

/// A day of rows, in each of which {0} is the time and {1} is 100 plus the hour.
std::string day_of_rows(std::string text, const std::string& row = "{0},{1}", int step = 60) {
  for (int minute = 0; minute < 24 * 60; minute += step) {
    const std::string time = fmt::format("2024-05-06 {:02}:{:02}", minute / 60, minute % 60);
    text += '\n' + fmt::format(fmt::runtime(row), time, 100 + minute / 60);
  }
  return text;
}

Download at_noon(const char* zone) { return {.zone = zone, .start = "2024-05-06 12:00"}; }

TEST(HeaderClues, OneHeaderDoesNotMakeAPublisher) {
  Download london = at_noon("Europe/London");
  for (const std::string other : {"CONCENTRATED_SOLAR", "NCENT", "DSTFlag"}) {
    EXPECT_EQ(london.demand(day_of_rows("time,demand_mw," + other, "{0},{1},N"))[0], 112) << other;
    EXPECT_TRUE(london.warnings.empty()) << other;
  }
  EXPECT_EQ(london.demand(day_of_rows("SETTLEMENTDATE,demand_mw"))[0], 112);
  EXPECT_TRUE(london.warnings.empty());
}

TEST(HeaderClues, PublishersAreKnownByTheirOtherLayouts) {
  Download london = at_noon("Europe/London");
  for (const auto& [headers, value] : {std::pair<std::string, double>{"period,subba,x", 112},
                                       {"period,fromba,x", 112},
                                       {"settlementdate,regionid,x", 122},
                                       {"DateTime,ResolutionCode,MapCode", 111},
                                       {"DATETIME,GAS,CARBON_INTENSITY", 111},
                                       {"Hour_End,COAST,NORTH_C", 107}}) {
    EXPECT_EQ(london.demand(day_of_rows(headers + ",demand_mw", "{0},a,b,{1}"))[0], value)
        << headers;
    EXPECT_TRUE(london.warnings.empty()) << headers;
  }
}

TEST(HeaderClues, EveryReportHasEndsAndOpensWithNoHeaders) {
  Download brisbane = at_noon("Australia/Brisbane");
  const std::string report =
      day_of_rows("C,X\nI,LOAD,ACTUAL,1,REGIONID,DATETIME,LOAD", "D,LOAD,ACTUAL,1,A,{0},{1}");
  EXPECT_EQ(brisbane.demand(report, "column = 'LOAD'")[0], 113);
  EXPECT_EQ(brisbane.demand(report, "column = 'LOAD', where = { REGIONID = 'A' }")[0], 113);
}

TEST(HeaderClues, AZoneIsHonouredOrRefused) {
  Download utc = at_noon("UTC");
  for (const auto& [header, value] : {std::pair<std::string, double>{"Time [MSK]", 115},
                                      {"Datetime SGT", 120},
                                      {"time_hkt", 120},
                                      {"Time (NEM time)", 122},
                                      {"Time (Berlin)", 114},
                                      {"Time (Perth)", 120},
                                      {"Time (Central European Time)", 114},
                                      {"Time ACST", 121.5},
                                      {"Time (yyyy-mm-dd hh:mm)", 112}}) {
    EXPECT_EQ(utc.demand(day_of_rows(header + ",demand_mw"))[0], value) << header;
    EXPECT_TRUE(utc.warnings.empty()) << header;
  }
  for (const std::string header : {"time_ist", "Time BRT", "Time (Iberia)"}) {
    EXPECT_REFUSAL(utc.demand(day_of_rows(header + ",demand_mw")), "is not known", "time_zone");
  }
}

TEST(HeaderClues, ANameThatFitsTheScenarioKeepsItsZone) {
  EXPECT_EQ(at_noon("America/Phoenix").demand(day_of_rows("Time (MT),demand_mw"))[0], 112);
  EXPECT_EQ(at_noon("America/Phoenix").demand(day_of_rows("Time (MDT),demand_mw"))[0], 113);
  EXPECT_EQ(at_noon("Asia/Dhaka").demand(day_of_rows("Time (BST),demand_mw"))[0], 112);
}

TEST(HeaderClues, PeriodsMayCountFromZero) {
  std::string file = "date,period,demand_mw";
  for (int period = 0; period < 24; ++period)
    file += fmt::format("\n2024-05-06,{},{}", period, 100 + period);
  Download berlin = at_noon("Europe/Berlin");
  EXPECT_EQ(berlin.demand(file)[0], 112);
  EXPECT_THROW(berlin.demand(file + "\n2024-05-06,24,124"), InputError);
}

TEST(HeaderClues, TheLastOfAFewQuartersIsAQuarter) {
  Download utc{.zone = "UTC", .start = "2024-05-06 23:00"};
  std::string file = day_of_rows("time,load_mwh");
  for (const char* minute : {"00", "15", "30", "45"})
    file += fmt::format("\n2024-05-07 00:{},25", minute);
  EXPECT_EQ(utc.demand(file, "column = 'load_mwh'")[1], 100);
}

}  // namespace
}  // namespace powereq
