// What a series says of its times and units, and the options that settle what it leaves open. All
// values are synthetic.
#include <gtest/gtest.h>

#include "download.hpp"

namespace powereq {
namespace {

using testing::Download;
using Mw = std::vector<double>;

// Rows from 00:00 to 05:00, with the values 100 to 105.
std::string six_hours(std::string header, const std::string& date = "2024-07-15") {
  for (int hour = 0; hour < 6; ++hour)
    header += fmt::format("\n{} {:02}:00,{}", date, hour, 100 + hour);
  return header;
}

TEST(FileTimes, AHeaderOrAnOptionSaysThatTimesAreEnds) {
  Download at_one{"UTC", "2024-07-15 01:00"};
  for (const char* header : {"HourEnding", "HOURENDING", "Interval End", "period_end", "endTime",
                             "Datum bis", "Meter reading ending"}) {
    EXPECT_EQ(at_one.demand(six_hours(header + std::string(",demand_mw"))), (Mw{102, 103}))
        << header;
  }
  EXPECT_TRUE(at_one.readings.front().times_are_ends);
  EXPECT_EQ(at_one.demand(six_hours("time,demand_mw"), "times = 'end'"), (Mw{102, 103}));
  EXPECT_EQ(at_one.demand(six_hours("period_end,demand_mw"), "times = 'start'"), (Mw{101, 102}));
  EXPECT_EQ(at_one.demand(six_hours("Calendar,demand_mw")), (Mw{101, 102}));
  EXPECT_EQ(at_one.demand("Hour Ending,demand_mw\n2024-07-15 02:00,1\n2024-07-15 03:00,2"),
            (Mw{1, 2}));
  EXPECT_REFUSAL(at_one.demand("Hour Ending,demand_mw\n2024-07-15 01:00,1\n2024-07-15 03:00,2"),
                 "no row");
}

TEST(FileTimes, ADateThatEndsAnIntervalIsItsLastDay) {
  Download turn{"UTC", "2024-02-29 23:00"};
  EXPECT_EQ(turn.demand("month_end,demand_mw\n2024-01-31,1\n2024-02-29,2\n2024-03-31,3"),
            (Mw{2, 3}));
  EXPECT_EQ(turn.demand("period_end,demand_mw\n2024-02-01,1\n2024-03-01,2\n2024-04-01,3"),
            (Mw{2, 3}));
  EXPECT_EQ(turn.demand("End of day,demand_mw\n2024-02-29,2\n2024-03-01,3"), (Mw{2, 3}));
  EXPECT_EQ(turn.demand("start,end,demand_mw\n2024-02-01,2024-02-29,2\n2024-03-01,2024-03-31,3"),
            (Mw{2, 3}));
}

TEST(FileTimes, TimesThatCouldBeStartsOrEndsAreRefused) {
  Download at_two{"UTC", "2024-07-15 02:00"};
  std::string day = "date,time,demand_mw";
  for (int hour = 1; hour <= 24; ++hour) day += fmt::format("\n2024-07-15,{0}:00,{0}", hour);
  EXPECT_REFUSAL(at_two.demand(day), "24:00", R"(times = "end")");
  EXPECT_EQ(at_two.demand(day, "times = 'end'"), (Mw{3, 4}));
  const std::string morning =
      "Date,Hour,demand_mw\n2024-07-15,1,1\n2024-07-15,2,2\n2024-07-15,3,3\n2024-07-15,4,4";
  EXPECT_REFUSAL(at_two.demand(morning), "column 'Hour'", R"(times = "end")");
  EXPECT_EQ(at_two.demand(morning, "times = 'start'"), (Mw{2, 3}));
  EXPECT_REFUSAL((Download{"UTC", "2024-07-15"}.demand(morning)), "hour 1");
}

TEST(FileTimes, AHeaderNamesTheZone) {
  Download london{"Europe/London", "2024-07-15 02:00"};
  for (const auto& [header, first] : {std::pair("Time (CET)", 103),
                                      {"time_cest", 103},
                                      {"Time (EET/EEST)", 104},
                                      {"Time (UTC+3)", 104},
                                      {"Time GMT", 101},
                                      {"Time (GMT/BST)", 102},
                                      {"Time (UTC-01:00)", 100},
                                      {"Time [Europe/Athens]", 104},
                                      {"Local time", 102},
                                      {"Date et heure", 102},
                                      {"Time (UTC+0/+1)", 102}}) {
    EXPECT_EQ(london.demand(six_hours(header + std::string(",demand_mw"))).front(), first)
        << header;
  }
  EXPECT_EQ(london.demand(six_hours("Time (CET),demand_mw"), "time_zone = 'UTC+1'").front(), 102);
  EXPECT_REFUSAL(london.demand(six_hours("Time (IST),demand_mw")), "'Time (IST)'", "time_zone");
  EXPECT_EQ((Download{"Asia/Kolkata", "2024-07-15"}.demand(six_hours("Time (IST),demand_mw"))),
            (Mw{100, 101}));
  EXPECT_EQ((Download{"Asia/Shanghai", "2024-07-15"}.demand(six_hours("Time (CST),demand_mw"))),
            (Mw{100, 101}));
}

TEST(FileTimes, EstInSummerCouldBeEitherOfTwoZones) {
  Download summer{"America/New_York", "2024-07-15 02:00"};
  EXPECT_REFUSAL(summer.demand(six_hours("Time (EST),demand_mw")), R"(time_zone = "UTC-5")",
                 "America/New_York");
  EXPECT_EQ(summer.demand(six_hours("Time (EST),demand_mw"), "time_zone = 'UTC-5'"),
            (Mw{101, 102}));
  Download winter{"America/Chicago", "2024-01-15 02:00"};
  EXPECT_EQ(winter.demand(six_hours("Time (EST),demand_mw", "2024-01-15")), (Mw{103, 104}));
}

TEST(FileTimes, TheWholeFileTellsAnIntervalFromAnOffset) {
  Download at_five{"UTC", "2024-07-15 05:00"};
  EXPECT_EQ(at_five.demand("time,demand_mw\n2024-07-15 02:00-03:00,1\n2024-07-15 03:00-03:00,2"),
            (Mw{1, 2}));
  EXPECT_EQ(at_five.demand("time,demand_mw\n2024-07-15 06:00-07:00,2\n2024-07-15 05:00-06:00,1"),
            (Mw{1, 2}));
  EXPECT_EQ(at_five.demand("time,demand_mw\n2024-07-15T05:00Z/2024-07-15T07:00Z,1"), (Mw{1, 1}));
  EXPECT_REFUSAL(at_five.demand("time,demand_mw\n2024-07-15 02:00-03:00,1"), "interval", "offset");
  EXPECT_REFUSAL(
      at_five.demand("time,demand_mw\n2024-07-15 05:00 - 06:00,1\n2024-07-15 07:00 - 08:00,1"),
      "no row");
  EXPECT_EQ(at_five.demand("start,end,demand_mw\n2024-07-15 05:00,2024-07-15 05:59,1\n2024-07-15 "
                           "06:00,2024-07-15 06:59:59,2"),
            (Mw{1, 2}));
}

TEST(FileTimes, PartOfADayLeavesTheLengthOfAPeriodOpen) {
  std::string file = "Date,Period,demand_mw";
  for (int period = 1; period <= 8; ++period) file += fmt::format("\n2024-01-15,{0},{0}", period);
  Download hourly{"Europe/Berlin", "2024-01-15 02:00"};
  EXPECT_REFUSAL(hourly.demand(file), "column 'Period'", "period_minutes = 30");
  EXPECT_EQ(hourly.demand(file, "period_minutes = 60"), (Mw{3, 4}));
  EXPECT_EQ(hourly.demand(file, "period_minutes = 30"), (Mw{5.5, 7.5}));
  EXPECT_REFUSAL((Download{"Europe/Berlin", "2024-01-15 05:00"}.demand(file)), "period_minutes");
}

TEST(FileTimes, AValueIsNotTakenForASpreadsheetsCountOfDays) {
  EXPECT_EQ(
      (Download{"UTC", "2024-01-15"}.demand(
          "Hour Ending,NO\n2024-01-15 01:00,30000.5\n2024-01-15 02:00,30001", "column = 'NO'")),
      (Mw{30000.5, 30001}));
}

TEST(FileTimes, ACountOfDaysMayHaveAClockTime) {
  EXPECT_EQ(
      (Download{"UTC", "2024-05-16"}.demand("date,time,demand_mw\n45428,00:00,1\n45428,01:00,2")),
      (Mw{1, 2}));
}

TEST(FileTimes, ADaysLastHourMayEndAtMidnightOnItsOwnDate) {
  const std::string file =
      "Date,Hour "
      "Ending,demand_mw\n2024-01-15,22:00,1\n2024-01-15,23:00,2\n2024-01-15,00:00,3\n2024-01-16,01:"
      "00,4";
  EXPECT_EQ((Download{"UTC", "2024-01-15 23:00"}.demand(file)), (Mw{3, 4}));
}

TEST(FileTimes, APublishersZoneHoldsWhateverTheHorizon) {
  const std::string smard = six_hours("Datum von,Last [MW] Originalauflösungen");
  const std::string column = "column = 'Last [MW] Originalauflösungen'";
  Download london{"Europe/London", "2024-07-15"};
  EXPECT_EQ(london.demand(smard, column), (Mw{101, 102}));
  EXPECT_TRUE(london.warnings.empty());
  EXPECT_EQ((Download{"UTC", "2024-07-15"}.demand(smard, column)), (Mw{102, 103}));
  Download plain{"UTC", "2024-07-15", 5};
  EXPECT_REFUSAL(plain.demand(six_hours("SETTLEMENTDATE,demand_mw")), "read in UTC+10");
  EXPECT_REFUSAL((Download{"UTC", "2024-11-03 01:00", 1}.demand(
                     "time,demand_mw\n2024-11-03 01:00,1\n2024-11-03 01:00,2")),
                 "clocks go back", "time_zone");
}

TEST(FileTimes, InADailyTableHoursAreAValue) {
  EXPECT_EQ((Download{"UTC", "2024-01-15 23:00"}.demand(
                "date,hours,demand_mw\n2024-01-15,24,1\n2024-01-16,24,2")),
            (Mw{1, 2}));
}

TEST(FileTimes, AColumnThatIsNotKnownIsFoundByItsCells) {
  Download day{"UTC", "2024-01-15"};
  const std::string slots = "date,slot,demand_mw\n2024-01-15,00:00,1\n2024-01-15,01:00,2";
  EXPECT_EQ(day.demand(slots), (Mw{1, 2}));
  EXPECT_EQ(day.demand(slots, "time_column = ['date', 'slot']"), (Mw{1, 2}));
  EXPECT_EQ(day.demand("demand_mw,wann\n1,2024-01-15 00:00\n2,2024-01-15 01:00"), (Mw{1, 2}));
}

TEST(FileTimes, FaultyRowsOutsideTheHorizonAreIgnored) {
  const std::string file = six_hours("time,demand_mw", "2024-01-15") + '\n';
  Download january{"America/New_York", "2024-01-15", 6};
  for (const char* row : {"Total,615", "2024-02-30 00:00,1", ",5", "2024-01-16 00:00,1,234",
                          "2024-01-16 00:00,#REF!", "2024-01-16 00:00,1\n2024-01-16 00:00,2"}) {
    EXPECT_EQ(january.demand(file + row).back(), 105) << row;
  }
  EXPECT_EQ(january.demand(file + "2024-03-10 02:00,350", "time_zone = 'America/New_York'").back(),
            105);

  std::string broken = file;
  broken.replace(broken.find("03:00"), 5, "0?:00");
  EXPECT_EQ((Download{"UTC", "2024-01-15", 3}.demand(broken)), (Mw{100, 101, 102}));
  EXPECT_REFUSAL(january.demand(broken, "fill = 'previous'"), "line 5", "not a date or time");
  EXPECT_REFUSAL(january.demand(file + "2024-01-15 02:00,1,234"), "line 8", "3 cells");
}

TEST(FileUnits, EnergyIsSpreadOverItsOwnInterval) {
  Download autumn{"Europe/Berlin", "2024-10-26 23:00"};
  const std::string days = "date,a_mwh,b_gw\n2024-10-26,24000,0.5\n2024-10-27,50000,0.5";
  EXPECT_EQ(autumn.demand(days, "column = 'a_mwh', subtract = 'b_gw'"), (Mw{500, 1500}));
  const Observed observed =
      autumn
          .market("delivery.observed", "date,Gas (GWh),Preis (ct/kWh)\n2024-10-26,48,7.5",
                  "gas_mw = 'Gas (GWh)', price = 'Preis (ct/kWh)'")
          .delivery.observed;
  EXPECT_EQ(observed.fuel_mw.at("gas").front(), 2000);
  EXPECT_EQ(observed.price.front(), 75);
}

TEST(FileRows, WherePicksByTextOrNumber) {
  Download hour{"UTC", "2024-05-06", 1};
  const std::string file =
      "time,run,currency,demand_mw\n2024-05-06 00:00,1.0,EUR,5\n2024-05-06 00:00,2.0,,6\n"
      "2024-05-06 01:00,1.0,EUR,5\n2024-05-06 01:00,2.0,,7";
  EXPECT_EQ(hour.demand(file, "where.run = 2"), Mw{6});
  EXPECT_EQ(hour.demand(file, "where.currency = '*'"), Mw{5});
  EXPECT_REFUSAL(hour.demand(file, "where = { run = 2, currency = 'EUR' }"), "where.currency",
                 "no row");
  EXPECT_REFUSAL(hour.demand(file, "where.rum = 2"), "no column 'rum'");
}

}  // namespace
}  // namespace powereq
