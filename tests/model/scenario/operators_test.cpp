// The layouts in which operators publish, across both changes of the clocks. All values are
// synthetic, and local times are worked out here, with no zone file.
#include <gtest/gtest.h>

#include <functional>

#include "download.hpp"

namespace powereq {
namespace {

using namespace std::chrono_literals;
using fmt::format;
using std::chrono::hours;
using std::chrono::minutes;
using testing::Download;

/// What a clock shows.
struct Shown {
  explicit Shown(Time wall) : iso(format_time(wall)) {}
  std::string y() const { return iso.substr(0, 4); }
  std::string m() const { return iso.substr(5, 2); }
  std::string d() const { return iso.substr(8, 2); }
  int hour() const { return std::stoi(iso.substr(11, 2)); }
  int minute() const { return std::stoi(iso.substr(14, 2)); }
  std::string clock() const { return iso.substr(11, 5); }
  std::string dotted() const { return format("{}.{}.{}", d(), m(), y()); }
  std::string us() const { return format("{}/{}/{}", m(), d(), y()); }
  std::string twelve(const char* seconds = ":00") const {
    return format("{}:{:02}{} {}", (hour() + 11) % 12 + 1, minute(), seconds,
                  hour() < 12 ? "AM" : "PM");
  }
  std::string iso;
};

struct Interval {
  Shown start, end, utc_start, utc_end;
  int number;  ///< Within its day, from 1.
  bool summer, summer_at_end;
  bool second_pass;
  bool near_change;  ///< Within an hour.
  int value;
};

/// Three local days, with a change of the clocks on the second.
struct ThreeDays {
  const char* zone;
  const char* change_text;
  hours before, after;

  Time change() const { return parse_time(change_text); }
  hours offset(Time time) const { return time < change() ? before : after; }
  Time start() const {
    return std::chrono::floor<std::chrono::days>(change() + before) - 24h - before;
  }
  hours length() const { return 72h + before - after; }

  std::string file(std::string text, int step,
                   const std::function<std::string(const Interval&)>& row) const {
    int number = 0;
    int value = 1000;
    for (Time t = start(); t < start() + length(); t += minutes(step), ++value) {
      const Time end = t + minutes(step);
      number = Shown(t + offset(t)).clock() == "00:00" ? 1 : number + 1;
      const hours summer = std::max(before, after);
      text += '\n' + row({Shown(t + offset(t)), Shown(end + offset(end)), Shown(t), Shown(end),
                          number, offset(t) == summer, offset(end) == summer,
                          after < before && t >= change() && t < change() + 1h,
                          t >= change() - 1h && t < change() + 1h, value});
    }
    return text + '\n';
  }

  /// Reads the file in a scenario of the same step, whose own zone is `delivery`.
  void expect(const std::string& text, int step, const std::string& options,
              const char* delivery = nullptr, double factor = 1) const {
    Download scenario{delivery != nullptr ? delivery : zone, format_time(start()),
                      static_cast<int>(length() / minutes(step)), step};
    std::vector<double> expected;
    for (int j = 0; j < scenario.periods; ++j) expected.push_back(factor * (1000 + j));
    std::vector<double> found;
    EXPECT_NO_THROW(found = scenario.demand(text, options));
    EXPECT_EQ(found, expected) << change_text << '\n' << text.substr(0, 300);
  }

  void expect_refusal(const std::string& text, const std::string& options,
                      const testing::Words& words) const {
    EXPECT_TRUE(testing::refuses(
        [&] {
          Download{zone, format_time(start())}.demand(text, options);
        },
        words));
  }
};

const std::vector<ThreeDays> berlin = {{"Europe/Berlin", "2024-03-31 01:00", 1h, 2h},
                                       {"Europe/Berlin", "2024-10-27 01:00", 2h, 1h}};
const std::vector<ThreeDays> britain = {{"Europe/London", "2024-03-31 01:00", 0h, 1h},
                                        {"Europe/London", "2024-10-27 01:00", 1h, 0h}};
const std::vector<ThreeDays> texas = {{"America/Chicago", "2024-03-10 08:00", -6h, -5h},
                                      {"America/Chicago", "2024-11-03 07:00", -5h, -6h}};

TEST(Operators, EntsoeOldExports) {
  for (const ThreeDays& days : berlin) {
    // An interval ends an hour after its start on the same clock, and spring has an empty row.
    const auto hour = [](const Shown& s, const char* zone) {
      const Shown end(parse_time(s.iso) + 1h);
      return format("\"{} {} - {} {}{}\"", s.dotted(), s.clock(), end.dotted(), end.clock(), zone);
    };
    const std::string prices = days.file(
        R"x("MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|DE-LU")x", 60,
        [&](const Interval& i) {
          const bool skips = !i.summer && i.summer_at_end;
          return format(R"({},"{}.00","EUR")", hour(i.start, ""), i.value) +
                 (skips ? "\n" + hour(Shown(parse_time(i.start.iso) + 1h), "") + R"(,"","EUR")"
                        : "");
        });
    days.expect(prices, 60, "column = 'Day-ahead Price [EUR/MWh]', unit = 'MW'", "Europe/London");
    days.expect(
        days.file(
            R"("Area","MTU","Biomass  - Actual Aggregated [MW]","Marine  - Actual Aggregated [MW]")",
            60,
            [&](const Interval& i) {
              return format(R"("BZN|FR",{},"{}","n/e")", hour(i.start, " (CET)"), i.value);
            }),
        60, "column = 'Biomass - Actual Aggregated [MW]'", "UTC");
    const std::string load = days.file(
        R"x("Time (UTC)","Day-ahead Total Load Forecast [MW] - BZN|FR","Actual Total Load [MW] - BZN|FR")x",
        60, [&](const Interval& i) {
          return format(R"({},"7","{}")", hour(i.utc_start, ""), i.value);
        });
    days.expect_refusal(
        load, "",
        {R"(delivery.demand = { file = "d.csv", column = "Actual Total Load [MW] - BZN|FR" })"});
    days.expect(load, 60, "column = 'Actual Total Load [MW] - BZN|FR'");
  }
}

TEST(Operators, EntsoeNewExports) {
  for (const ThreeDays& days : berlin) {
    const std::string file = days.file(
        R"x("MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)")x",
        15, [](const Interval& i) {
          const auto time = [&](const Shown& s, bool summer) {
            return format("{}/{}/{} {}:00{}", s.d(), s.m(), s.y(), s.clock(),
                          !i.near_change ? ""
                          : summer       ? " (CEST)"
                                         : " (CET)");
          };
          const std::string mtu = time(i.start, i.summer) + " - " + time(i.end, i.summer_at_end);
          return format(
              "\"{0}\",\"BZN|DE-LU\",\"Sequence 1\",\"{1}.00\",\"\"\n"
              "\"{0}\",\"BZN|DE-LU\",\"Sequence 2\",\"5.50\",\"\"",
              mtu, i.value);
        });
    const std::string column = "column = 'Day-ahead Price (EUR/MWh)', unit = 'MW'";
    days.expect_refusal(file, column,
                        {R"(add where = { Sequence = "Sequence 1" } to delivery.demand)"});
    days.expect(file, 15, column + ", where = { Sequence = 'Sequence 1' }", "UTC");
  }
}

TEST(Operators, SmardGivesEnergyInGermanAndEnglish) {
  for (const ThreeDays& days : berlin) {
    const auto german = [](const Interval& i) {
      return format("{}.{:03},00", i.value / 1000, i.value % 1000);
    };
    days.expect(days.file("\uFEFFDatum von;Datum bis;Netzlast [MWh] Originalauflösungen", 15,
                          [&](const Interval& i) {
                            return format("{} {};{} {};{}", i.start.dotted(), i.start.clock(),
                                          i.end.dotted(), i.end.clock(), german(i));
                          }),
                15, "column = 'Netzlast [MWh] Originalauflösungen'", nullptr, 4);
    days.expect(days.file("Datum;Anfang;Ende;Gesamt (Netzlast) [MWh] Berechnete Auflösungen", 60,
                          [&](const Interval& i) {
                            return format("{};{};{};{}", i.start.dotted(), i.start.clock(),
                                          i.end.clock(), german(i));
                          }),
                60, "column = 'Gesamt (Netzlast) [MWh] Berechnete Auflösungen'");
    days.expect(days.file("Datum;Uhrzeit;Biomasse[MWh]", 15,
                          [&](const Interval& i) {
                            return format("{};{};{}", i.start.dotted(), i.start.clock(), german(i));
                          }),
                15, "column = 'Biomasse[MWh]'", nullptr, 4);

    const auto english = [&](const char* decimals) {
      return days.file(
          "Start date;End date;grid load [MWh] Original resolutions", 15, [&](const Interval& i) {
            const auto time = [](const Shown& s) {
              return format("{} {}, {} {}",
                            s.m() == "03"   ? "Mar"
                            : s.m() == "04" ? "Apr"
                                            : "Oct",
                            std::stoi(s.d()), s.y(), s.twelve(""));
            };
            return format("{};{};1,{:03}{}", time(i.start), time(i.end), i.value % 1000, decimals);
          });
    };
    const std::string column = "column = 'grid load [MWh] Original resolutions'";
    days.expect(english(".00"), 15, column, nullptr, 4);
    days.expect_refusal(english(""), column, {"1000", "decimal"});
  }
}

TEST(Operators, NordPoolOldAndNew) {
  for (const ThreeDays& days : berlin) {
    days.expect(
        days.file(
            "Elspot Prices in EUR/MWh;;;\nData was last updated 31-12-2024;;;\n;Hours;SYS;SE1", 60,
            [](const Interval& i) {
              const std::string date = format("{}-{}-{}", i.start.d(), i.start.m(), i.start.y());
              return format("{};{:02}\u00A0-\u00A0{:02};{},00;1,50", date, i.start.hour(),
                            (i.start.hour() + 1) % 24, i.value) +
                     (!i.summer && i.summer_at_end ? "\n" + date + ";02\u00A0-\u00A003;;" : "");
            }),
        60, "column = 'SYS'");
    days.expect(days.file("Delivery Start (CET);Delivery End (CET);SE3 Price (EUR)", 60,
                          [](const Interval& i) {
                            return format("{} {}:00;{} {}:00;{}.00", i.start.dotted(),
                                          i.start.clock(), i.end.dotted(), i.end.clock(), i.value);
                          }),
                60, "column = 'SE3 Price (EUR)', unit = 'MW'", "Europe/Helsinki");
  }
}

TEST(Operators, ElexonAndNeso) {
  for (const ThreeDays& days : britain) {
    const std::string index =
        days.file("Dataset,StartTime,DataProvider,SettlementDate,SettlementPeriod,Price,Volume", 30,
                  [](const Interval& i) {
                    return format("MID,{0},APXMIDP,{1},{2},{3},12.5\nMID,{0},N2EXMIDP,{1},{2},0,0",
                                  i.utc_start.iso, i.start.iso.substr(0, 10), i.number, i.value);
                  });
    days.expect_refusal(index, "column = 'Price'",
                        {"'N2EXMIDP'", R"(where = { DataProvider = "APXMIDP" })"});
    days.expect(index, 30, "column = 'Price', where.DataProvider = 'apxmidp'");
    days.expect_refusal(index, "where.DataProvider = 'APXMID'", {"did you mean 'APXMIDP'"});

    const std::string demand =
        days.file("SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND,TSD", 30, [](const Interval& i) {
          return format("{}-{}-2024,{},{},9", i.start.d(),
                        i.start.m() == "03"   ? "MAR"
                        : i.start.m() == "04" ? "APR"
                                              : "OCT",
                        i.number, i.value);
        });
    days.expect_refusal(demand, "", {R"(column = "ND")"});
    for (const char* zone : {"Europe/London", "UTC", "Europe/Paris"})
      days.expect(demand, 30, "column = 'ND'", zone);
  }
}

std::string reversed_rows(const std::string& file) {
  std::string rows;
  std::size_t at = file.find('\n') + 1;
  const std::string header = file.substr(0, at);
  for (std::size_t end = 0; at < file.size(); at = end) {
    end = file.find('\n', at) + 1;
    rows.insert(0, file, at, end - at);
  }
  return header + rows;
}

TEST(Operators, ErcotEndsItsHoursAndFlagsTheRepeatedOne) {
  for (const ThreeDays& days : texas) {
    // The flagged hour is held back to the end of the file, so that order cannot settle it.
    const auto flagged_last = [&](const char* header, int step,
                                  const std::function<std::string(const Interval&)>& row) {
      std::string held;
      const std::string rest = days.file(header, step, [&](const Interval& i) {
        if (i.second_pass) held += row(i) + '\n';
        return i.second_pass ? "" : row(i);
      });
      return rest + held;
    };
    const std::string load =
        flagged_last("OperDay,HourEnding,COAST,TOTAL,DSTFlag", 60, [](const Interval& i) {
          return format("{},{:02}:00,5,{},{}", i.start.us(), i.start.hour() + 1, i.value,
                        i.second_pass ? 'Y' : 'N');
        });
    days.expect(load, 60, "column = 'TOTAL'");
    days.expect(reversed_rows(load), 60, "column = 'TOTAL'");
    days.expect(flagged_last("Hour Ending,COAST,ERCOT", 60,
                             [](const Interval& i) {
                               return format("{} {:02}:00{},5,{}", i.start.us(), i.start.hour() + 1,
                                             i.second_pass ? " DST" : "", i.value);
                             }),
                60, "column = 'ERCOT'");
    const std::string prices = flagged_last(
        "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,"
        "SettlementPointPrice,DSTFlag",
        15, [](const Interval& i) {
          return format("{0},{1},{2},HB_NORTH,HU,{3},{4}\n{0},{1},{2},LZ_WEST,LZ,7,{4}",
                        i.start.us(), i.start.hour() + 1, i.start.minute() / 15 + 1, i.value,
                        i.second_pass ? 'Y' : 'N');
        });
    const std::string column = "column = 'SettlementPointPrice'";
    days.expect_refusal(prices, column, {R"(where = { SettlementPointName = "HB_NORTH" })"});
    days.expect(prices, 15, column + ", where.SettlementPointName = 'HB_NORTH'");
  }
}

TEST(Operators, PjmIsReadByItsUtcColumn) {
  for (const ThreeDays& days : texas) {
    const std::string file = days.file(
        "datetime_beginning_utc,datetime_beginning_ept,nerc_region,zone,load_area,mw,is_verified",
        60, [](const Interval& i) {
          const std::string times = format("{} {},{} {}", i.utc_start.us(), i.utc_start.twelve(),
                                           i.end.us(), i.end.twelve());
          return format(
              "{0},RFC,AEP,AEPAPT,4,True\n{0},RFC,AEP,AEPIMP,5,True\n{0},RTO,RTO,RTO,{1},True",
              times, i.value);
        });
    days.expect_refusal(file, "column = 'mw'", {"column 'load_area'", "'RTO'"});
    days.expect(file, 60, "column = 'mw', where.load_area = 'RTO'");
  }
}

TEST(Operators, Eia930EndsItsHoursInEveryForm) {
  for (const ThreeDays& days : texas) {
    const std::string balance = days.file(
        R"x("Balancing Authority","Data Date","Hour Number","Local Time at End of Hour","UTC Time at End of Hour","Demand (MW)")x",
        60, [](const Interval& i) {
          return format("ERCO,{},{},{} {},{} {},\"1,{:03}\"", i.start.us(), i.number, i.end.us(),
                        i.end.twelve(), i.utc_end.us(), i.utc_end.twelve(), i.value % 1000);
        });
    days.expect(balance, 60, "", "America/New_York");
    days.expect(balance, 60, "time_column = 'Local Time at End of Hour'");
    days.expect(balance, 60, "time_column = ['Data Date', 'Hour Number']");
    days.expect(days.file(R"x("BA Code","Timestamp (Hour Ending)","Demand (MWh)")x", 60,
                          [](const Interval& i) {
                            return format("ERCO,\"{} {} {} {}\",{}", i.end.us(),
                                          (i.end.hour() + 11) % 12 + 1,
                                          i.end.hour() < 12 ? "a.m." : "p.m.",
                                          i.summer_at_end ? "CDT" : "CST", i.value);
                          }),
                60, "column = 'Demand (MWh)'", "UTC");
    days.expect(days.file("BA,UTC time,Local date,Hour,Local time,Time zone,Demand", 60,
                          [](const Interval& i) {
                            return format("ERCO,{},{},{},{},Central,{}",
                                          i.utc_end.iso.substr(0, 19), i.start.us(), i.number,
                                          i.end.iso.substr(0, 19), i.value);
                          }),
                60, "column = 'Demand'");
    days.expect(days.file("period,respondent,type,value,value-units", 60,
                          [](const Interval& i) {
                            return format("{},ERCO,D,{},megawatthours", i.utc_end.iso.substr(0, 13),
                                          i.value);
                          }),
                60, "column = 'value'");
  }
}

TEST(Operators, AemoEndsItsIntervalsInMarketTime) {
  const ThreeDays sydney{"Australia/Sydney", "2024-04-06 16:00", 11h, 10h};
  const auto end = [](const Interval& i) {
    const Shown market(parse_time(i.utc_end.iso) + 10h);
    return format("{}/{}/{} {}:00", market.y(), market.m(), market.d(), market.clock());
  };
  sydney.expect(sydney.file("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE", 5,
                            [&](const Interval& i) {
                              return format("NSW1,{},{},50.5,TRADE", end(i), i.value);
                            }),
                5, "column = 'TOTALDEMAND'");
  const std::string other_table = sydney.file(
      "C,NEMP.WORLD,DISPATCHIS,AEMO,PUBLIC,2024/04/"
      "09,00:00:12\nI,DISPATCH,PRICE,5,SETTLEMENTDATE,RUNNO,REGIONID,RRP,EEP,ROP",
      30,
      [&](const Interval& i) { return format("D,DISPATCH,PRICE,5,\"{}\",1,NSW1,9,0,9", end(i)); });
  sydney.expect(
      sydney.file(other_table + "I,DISPATCH,REGIONSUM,9,SETTLEMENTDATE,RUNNO,REGIONID,TOTALDEMAND",
                  30,
                  [&](const Interval& i) {
                    return format("D,DISPATCH,REGIONSUM,9,\"{}\",1,NSW1,{}", end(i), i.value);
                  }) +
          "C,\"END OF REPORT\",295\n",
      30, "column = 'TOTALDEMAND'");
}

TEST(Operators, IesoKeepsStandardTime) {
  const ThreeDays toronto{"America/Toronto", "2024-03-10 07:00", -5h, -4h};
  toronto.expect(
      toronto.file(
          "\\\\Hourly Demand Report,,,\n\\\\For 2024,,,\nDate,Hour,Market Demand,Ontario Demand",
          60,
          [](const Interval& i) {
            const Shown standard(parse_time(i.utc_start.iso) - 5h);
            return format("{},{},7,{}", standard.iso.substr(0, 10), standard.hour() + 1, i.value);
          }),
      60, "column = 'Ontario Demand'");
}

TEST(Operators, PeriodsOfAnyLengthCountFromTheLocalMidnight) {
  for (const ThreeDays& days : berlin) {
    for (const int step : {5, 15, 30, 60}) {
      days.expect(days.file("Year,Month,Day,Period,1,2,3", step,
                            [](const Interval& i) {
                              return format("{},{},{},{},7,{},7", i.start.y(),
                                            std::stoi(i.start.m()), std::stoi(i.start.d()),
                                            i.number, i.value);
                            }),
                  step, "column = '2'");
      days.expect(days.file("Date,Period,demand_mw", step,
                            [](const Interval& i) {
                              return format("{},{},{}", i.start.dotted(), i.number, i.value);
                            }),
                  step, "");
    }
    for (const int first : {0, 1}) {
      days.expect(days.file("date,hour,demand_mw", 60,
                            [&](const Interval& i) {
                              return format("{},{},{}", i.start.dotted(), i.start.hour() + first,
                                            i.value);
                            }),
                  60, "");
      days.expect(days.file("date,hour,demand_mw", 60,
                            [&](const Interval& i) {
                              return format("{},{},{}", i.start.dotted(), i.number - 1 + first,
                                            i.value);
                            }),
                  60, "");
    }
    days.expect(days.file("time,demand_mw", 60,
                          [](const Interval& i) {
                            return format("{} {}-{},{}", i.start.iso.substr(0, 10), i.start.clock(),
                                          i.end.clock(), i.value);
                          }),
                60, "");
    days.expect(reversed_rows(days.file("period_end,demand_mw", 15,
                                        [](const Interval& i) {
                                          return format("{},{}", i.end.iso.substr(0, 16), i.value);
                                        })),
                15, "");
  }
}

}  // namespace
}  // namespace powereq
