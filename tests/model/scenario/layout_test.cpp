// What a file proves of its times, the signs that refuse it, and the lines that settle those. All
// values are synthetic.
#include <gtest/gtest.h>

#include <functional>

#include "download.hpp"

namespace powereq {
namespace {

using namespace std::chrono_literals;
using testing::Download;
using Mw = std::vector<double>;

/// Adds rows `step` minutes apart. In `row`, {0} is the date, {1} the clock, {2} a value that
/// counts from `value`, and {3} the date and clock `lead` hours later.
std::string with_rows(std::string text, const char* first, int count, int step = 60,
                      const char* row = "{0} {1},{2}", int lead = 0, int value = 100) {
  for (int i = 0; i < count; ++i) {
    const Time time = parse_time(first) + std::chrono::minutes(i * step);
    const std::string iso = format_time(time);
    text += '\n' + fmt::format(fmt::runtime(row), iso.substr(0, 10), iso.substr(11, 5), value + i,
                               format_time(time + lead * 1h).substr(0, 16));
  }
  return text;
}

std::string with_periods(std::string text, const std::string& day, int count, int value) {
  for (int i = 0; i < count; ++i) text += fmt::format("\n{},{},{}", day, i + 1, value + i);
  return text;
}

const std::string plain = "time,demand_mw";

TEST(Layout, AnotherColumnShowsThatTimesAreEnds) {
  Download six{"America/Chicago", "2024-02-13 06:00"};
  for (const auto& [header, row, lead] :
       {std::tuple("time,IntervalEndUTC,demand_mw", "{0} {1},{3},{2}", 6),
        {"timestamp,period_end,demand_mw", "{0} {1},{3},{2}", 0},
        {"time,start,demand_mw", "{0} {1},{3},{2}", -1}}) {
    EXPECT_EQ(six.demand(with_rows(header, "2024-02-13 01:00", 20, 60, row, lead)), (Mw{106, 107}))
        << header;
  }
  EXPECT_EQ(six.demand("time,period,demand_mw\n2024-02-13 07:00,06:00 - 07:00,1\n2024-02-13 "
                       "08:00,07:00 - 08:00,2"),
            (Mw{1, 2}));
  EXPECT_EQ(
      six.demand(with_rows("time,end,demand_mw", "2024-02-13 01:00", 20, 60, "{0} {1},{3},{2}", 1)),
      (Mw{105, 106}));
}

TEST(Layout, ASignOfEndsCanOnlyRefuse) {
  Download six{"Europe/Zurich", "2023-02-01 06:00", 2, 15};
  for (const int count : {96, 130}) {
    const std::string file = with_rows(plain, "2023-02-01 00:15", count, 15);
    EXPECT_EQ(six.as_advised(file), (Mw{124, 125}));
    EXPECT_EQ(six.as_advised(file, "", 1), (Mw{123, 124}));
  }
  std::string cut_short = "date,time,demand_mw";
  for (int hour = 1; hour <= 24; ++hour) cut_short += fmt::format("\n2023-02-01,{0}:00,{0}", hour);
  EXPECT_EQ(six.as_advised(cut_short + "\n2023-02-02,1:00,25"), (Mw{7, 7}));
  EXPECT_EQ(six.as_advised(with_rows("Hour ending values\n" + plain, "2023-02-01 03:00", 9)),
            (Mw{104, 104}));
  EXPECT_EQ(six.as_advised("date,demand_mw\n2023-01-29,1\n2023-02-05,2\n2023-02-12,3"), (Mw{2, 2}));
  // As powereq itself writes a horizon that starts at 01:00.
  EXPECT_EQ(six.demand(with_rows(plain, "2023-02-01 01:00", 24, 60, "{0}T{1}:00Z,{2}")),
            (Mw{104, 104}));
}

TEST(Layout, MonthsMayBeLabelledByTheirLastDays) {
  Download turn{"Europe/Berlin", "2024-03-31 23:00"};
  for (const char* rows :
       {"2024-02-29,2\n2024-03-31,3\n2024-04-30,4", "2024-02-29,2\n2024-03-29,3\n2024-04-30,4",
        "2024-03-31 00:00:00+01:00,3\n2024-04-30 00:00:00+02:00,4", "2024-03-31,3\n2024-06-30,4"}) {
    EXPECT_EQ(turn.demand(plain + '\n' + rows), (Mw{3, 4})) << rows;
  }
  EXPECT_EQ(turn.as_advised(plain + "\n2024-01-31,1\n2024-02-29,2\n2024-04-30,4"), (Mw{2, 4}));
  EXPECT_REFUSAL(turn.demand("month,demand_mw\n2024-01,1\n2024-04,4"), "no row");
}

TEST(Layout, ATitleOrASecondColumnGivesTheZone) {
  Download four{"Europe/Madrid", "2021-06-10 04:00"};
  const auto read = [&](const std::string& title) {
    return with_rows(title + '\n' + plain, "2021-06-10", 9);
  };
  EXPECT_EQ(four.demand(read("# Units: time in UTC, local_time in Europe/Madrid")), (Mw{102, 103}));
  EXPECT_EQ(four.demand(read("All times are EET/EEST")), (Mw{105, 106}));
  EXPECT_EQ(four.demand(read("Created at 2021-07-01 10:00:00 UTC")), (Mw{104, 105}));
  EXPECT_EQ(four.as_advised(read("Hourly load (UTC)")), (Mw{102, 103}));
  const auto twin = [](int lead) {
    return with_rows("time,local_time,demand_mw", "2021-06-10", 9, 60, "{0} {1},{3},{2}", lead);
  };
  EXPECT_EQ(four.demand(twin(2)), (Mw{102, 103}));
  EXPECT_EQ(four.demand(twin(0)), (Mw{104, 105}));
  EXPECT_EQ(four.as_advised(twin(5)), (Mw{102, 103}));
}

TEST(Layout, ClocksThatDoNotChangeRefuseTheWholeFile) {
  Download july{"Europe/Berlin", "2024-07-01 01:00"};
  EXPECT_EQ(
      july.as_advised(with_rows(plain, "2024-03-31", 93 * 24, 60, "{0} {1},{2}", 0, -92 * 24)),
      (Mw{0, 1}));
  const std::string autumn = with_rows(plain, "2024-07-01", 120 * 24);
  EXPECT_EQ(july.as_advised(autumn), (Mw{100, 101}));
  EXPECT_EQ(july.as_advised(autumn, "", 1), (Mw{101, 102}));
  Download utc{"UTC", "2024-10-26", 2, 30};
  const std::string british = with_periods(
      with_periods("date,period,demand_mw", "2024-10-26", 48, 1), "2024-10-27", 50, 49);
  EXPECT_EQ(utc.as_advised(british), (Mw{3, 4}));
}

TEST(Layout, PeriodsCountFromTheScenariosMidnightUnlessTheyAreBritish) {
  Download utc{"UTC", "2026-07-05 06:00", 2, 30},
      brisbane{"Australia/Brisbane", "2026-07-05 06:00", 2, 30};
  EXPECT_EQ(utc.demand(with_periods("date,period,demand_mw", "2026-07-05", 48, 1)), (Mw{13, 14}));
  const std::string settlement =
      with_periods("Settlement Date,Settlement Period,demand_mw", "2026-07-05", 48, 1);
  EXPECT_EQ(utc.demand(settlement), (Mw{15, 16}));
  EXPECT_EQ(brisbane.demand(settlement), (Mw{13, 14}));
  EXPECT_EQ(brisbane.demand(
                with_periods("SETTLEMENTDATE,PERIODID,demand_mw", "2026/07/05 00:00:00", 48, 1)),
            (Mw{13, 14}));
}

TEST(Layout, EachDayGivesTheLengthOfItsPeriods) {
  Download turn{"Europe/Madrid", "2025-09-30 23:00"};
  const std::string hours = with_periods("date,period,demand_mw", "2025-09-30", 24, 1);
  EXPECT_EQ(turn.demand(with_periods(hours, "2025-10-01", 96, 101)), (Mw{24, 102.5}));
  const std::string halves = with_periods("date,period,demand_mw", "2025-09-30", 48, 1);
  EXPECT_EQ(turn.demand(with_periods(halves, "2025-10-01", 24, 101)), (Mw{47.5, 101.5}));
  Download morning{"Europe/Madrid", "2025-09-30 01:00"};
  EXPECT_EQ(morning.as_advised(with_periods(hours, "2025-10-01", 48, 101)), (Mw{3.5, 5.5}));
  std::string quarters = "Fecha,Periodo,demand_mw";
  for (int i = 0; i < 12; ++i)
    quarters += fmt::format("\n01/10/2025,H{}Q{},{}", i / 4 + 1, i % 4 + 1, i);
  EXPECT_EQ((Download{"Europe/Madrid", "2025-10-01 01:00"}.demand(quarters)), (Mw{5.5, 9.5}));
}

TEST(Layout, HoursTurnToQuartersAndGapsStayGaps) {
  const auto turning = [](int hours) {
    const std::string first = format_time(parse_time("2025-10-01") - hours * 1h);
    return with_rows(with_rows("time,load_mwh", first.c_str(), hours, 60, "{0} {1},400"),
                     "2025-10-01", 4, 15, "{0} {1},100");
  };
  const std::string energy = "column = 'load_mwh'";
  Download turn{"UTC", "2025-09-30 23:00"};
  for (const int hours : {2, 6, 200})
    EXPECT_EQ(turn.demand(turning(hours), energy), (Mw{400, 400})) << hours;
  EXPECT_REFUSAL(turn.demand(turning(1), energy + ", fill = 'previous'"), "period_minutes = 15");

  Download later{"UTC", "2025-10-01 01:00"};
  const std::string gap =
      with_rows(turning(200) + "\n2025-10-01 01:00,100", "2025-10-01 02:00", 8, 15, "{0} {1},100");
  EXPECT_EQ(later.as_advised(gap, energy), (Mw{400, 400}));
  const std::string sparse = with_rows(
      with_rows(with_rows(plain, "2025-09-30", 24), "2025-10-01", 24, 120), "2025-10-03", 9);
  EXPECT_EQ(later.as_advised(sparse), (Mw{100, 101}));
}

TEST(Layout, AColumnMayHaveALongerStepThanItsTable) {
  std::string file = "time,load_mwh,forecast";
  for (int i = 0; i < 12; ++i)
    file += fmt::format("\n2021-02-09 {:02}:{:02},{},1", i / 4, i % 4 * 15,
                        i % 2 == 0 ? std::to_string(i) : "");
  Download half_hours{"UTC", "2021-02-09 00:30", 2, 30};
  EXPECT_EQ(half_hours.demand(file, "column = 'load_mwh'"), (Mw{4, 8}));
  EXPECT_EQ(half_hours.demand(file, "column = 'load_mwh', times = 'end'"), (Mw{8, 12}));
  EXPECT_REFUSAL(half_hours.demand(file + "\n2021-02-09 03:00,1,1\n2021-02-09 03:15,1,1",
                                   "column = 'load_mwh'"),
                 "is empty");
}

TEST(Layout, DayAndMonthAreProvenOrStated) {
  Download april{"UTC", "2013-04-03 23:00"};
  const std::string one_day = plain + "\n03/04/2013 22:00,1\n03/04/2013 23:00,2";
  EXPECT_EQ(april.demand(one_day + "\n04/04/2013 00:00,3"), (Mw{2, 3}));
  EXPECT_EQ((Download{"UTC", "2013-04-03 22:00"}.as_advised(one_day)), (Mw{1, 2}));
  EXPECT_EQ((Download{"UTC", "2013-03-04 22:00"}.as_advised(one_day, "", 1)), (Mw{1, 2}));
}

TEST(Layout, OtherRefusalsGiveTheLineThatSettlesThem) {
  Download day{"UTC", "2024-01-15"};
  EXPECT_EQ(day.as_advised(with_rows("Time (IST),demand_mw", "2024-01-15", 3)), (Mw{100, 101}));
  EXPECT_EQ(day.as_advised(with_periods("date,hour,demand_mw", "2024-01-15", 4, 1)), (Mw{1, 2}));
  EXPECT_EQ(day.as_advised(with_periods("date,period,demand_mw", "2024-01-15", 4, 1)),
            (Mw{1.5, 3.5}));
  EXPECT_EQ(day.as_advised(with_periods("date,uur,demand_mw", "2024-01-15", 24, 1)), (Mw{1, 2}));
  EXPECT_EQ(day.as_advised(
                with_rows("x,wann,dann,demand_mw", "2024-01-15", 3, 60, "a,{0} {1},{3},{2}", 5)),
            (Mw{100, 101}));
  EXPECT_EQ(day.as_advised(with_rows("time,a,b", "2024-01-15", 3, 60, "{0} {1},7,{2}")),
            (Mw{100, 101}));
  EXPECT_EQ(day.as_advised(with_rows("time,area,demand_mw", "2024-01-15", 3, 60,
                                     "{0} {1},N,{2}\n{0} {1},S,1")),
            (Mw{100, 101}));
  EXPECT_EQ(
      (Download{"UTC", "2024-01-15", 1}.as_advised("period_end,demand_mw\n2024-01-15 01:00,5")),
      Mw{5});
  EXPECT_EQ((Download{"UTC", "2024-01-15", 1, 15}.as_advised(
                "date,hour,interval,demand_mw\n2024-01-15,1,1,5", "times = 'end'")),
            Mw{5});
  EXPECT_EQ((Download{"America/New_York", "2024-07-15 01:00"}.as_advised(
                with_rows("Time (EST),demand_mw", "2024-07-15", 3))),
            (Mw{100, 101}));
  const std::string twice =
      plain + "\n2024-10-27 00:00,0\n2024-10-27 01:00,1\n2024-10-27 01:00,2\n2024-10-27 02:00,3";
  EXPECT_EQ((Download{"UTC", "2024-10-27"}.as_advised(twice)), (Mw{1, 2}));
}

TEST(Layout, ATableThatIsNoSeriesIsToldWhatItLacks) {
  Download day{"UTC", "2024-01-15"};
  std::string hours, values;
  for (int hour = 1; hour <= 24; ++hour) {
    hours += fmt::format(",{}", hour);
    values += ",5";
  }
  EXPECT_REFUSAL(day.demand("Area" + hours + "\nNorth" + values), "across");
  EXPECT_REFUSAL(day.demand("Date" + hours + "\n2024-01-15" + values), "across");
  EXPECT_REFUSAL(day.demand("2024-01-15 00:00,1\n2024-01-15 01:00,2"), "header is missing");
}

TEST(Publishers, AreKnownByTheirHeadersAndDrawNoWarning) {
  // Each file has 100 in the row that it labels 09:00, and the horizon is noon UTC on 3 July 2023.
  Download noon{"UTC", "2023-07-03 12:00", 1, 5};
  const auto hourly = [](const char* header, const char* row) {
    return with_rows(header, "2023-07-03", 20, 60, row, 0, 91);
  };
  const auto numbered = [](const char* header, const char* day) {
    return with_periods(header, day, 24, 92);
  };
  for (const auto& [file, column, value] :
       std::vector<std::tuple<std::string, std::string, double>>{
           {numbered("Date,Hour,HOEP", "2023-07-03"), "HOEP", 99},
           {numbered("\\\\Report,,\nDate,Hour,Flow", "2023-07-03"), "Flow", 99},
           {numbered("Data,Godzina,RCE", "20230703"), "RCE", 106},
           {hourly("deliveryDate,hourEnding,price,DSTFlag", "{0},{1},{2},N"), "price", 99},
           {hourly("Date (HE),Price", "{0} {1},{2}"), "Price", 98},
           {with_rows("Interval,GMTIntervalEnd,LMP", "2023-07-03", 20, 60, "{0} {1},{3},{2}", 5,
                      91),
            "LMP", 99},
           {hourly("Time Stamp,PTID,LBMP", "{0} {1},1,{2}"), "LBMP", 99},
           {with_rows("Time Stamp,PTID,LBMP", "2023-07-03 08:00", 9, 5, "{0} {1},1,{2}"), "LBMP",
            101},
           {hourly("Time Stamp,Time Zone,PTID,Load", "{0} {1},EDT,1,{2}"), "Load", 99},
           {hourly(",Regelblock Schweiz\nZeitstempel,MW", "{0} {1},{2}"), "Regelblock Schweiz",
            106},
           {hourly("dtime,period,rce", "{0} {1},x,{2}"), "rce", 106},
           {hourly("P\xE9rim\xE8tre\tNature\tDate\tHeures\tConsommation",
                   "France\tx\t{0}\t{1}\t{2}\t"),
            "Consommation", 105},
           {hourly("# Renewables.ninja Wind\ntime,electricity", "{0} {1},{2}"), "electricity",
            103}}) {
    EXPECT_EQ(noon.demand(file, "column = '" + column + "'"), Mw{value}) << file.substr(0, 60);
    EXPECT_FALSE(testing::one_mentions(noon.warnings, {"time"})) << file.substr(0, 60);
  }
}

TEST(Publishers, MayBeNamedAndYieldToOptions) {
  Download noon{"UTC", "2023-07-03 12:00", 1};
  const std::string file = with_rows(plain, "2023-07-03", 24);
  EXPECT_EQ(noon.demand(file, "publisher = 'ieso'"), Mw{108});
  EXPECT_TRUE(testing::mentions(noon.readings[0].form, {"IESO"}));
  EXPECT_EQ(noon.demand(file, "publisher = 'ieso', times = 'start', time_zone = 'UTC+1'"), Mw{113});
  EXPECT_EQ(noon.demand(file, "publisher = 'nordpool'"), Mw{114});
  EXPECT_REFUSAL(noon.demand(file, "publisher = 'eiso'"), "publisher", "'IESO'");
  // Swissgrid has labelled starts since 2025.
  EXPECT_EQ((Download{"UTC", "2025-07-03 12:00", 1}.demand(with_rows(plain, "2025-07-03", 24),
                                                           "publisher = 'swissgrid'")),
            Mw{114});
}

TEST(Publishers, OmieHasNoHeaderAndRtePadsTheSpringDay) {
  std::string omie = "MARGINALPDBC;";
  for (int i = 1; i <= 96; ++i) omie += fmt::format("\r\n2025;10;01;{0};7;{0};", i);
  EXPECT_EQ((Download{"UTC", "2025-09-30 22:00"}.as_advised(omie + "\r\n*\r\n")), (Mw{2.5, 6.5}));
  const std::string rte = with_rows("Périmètre,Nature,Date,Heures,demand_mw", "2024-03-31", 24, 60,
                                    "France,x,{0},{1},{2}");
  EXPECT_EQ((Download{"Europe/Paris", "2024-03-31 01:00"}.demand(rte)), (Mw{101, 103}));
}

}  // namespace
}  // namespace powereq
