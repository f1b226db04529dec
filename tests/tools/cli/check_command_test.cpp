#include <gtest/gtest.h>

#include "support/command.hpp"
#include "support/refusal.hpp"

namespace powereq::testing {
namespace {

TEST(Check, ShowsHowAFileWasReadEvenBeforeAFault) {
  const ScratchFolder folder;
  ASSERT_EQ(run_powereq({"init", folder.path()}).status, 0);
  folder.write("d.csv",
               "Synthetic load\nInterval End (UTC+10);Load [GWh]\n2090-01-01 10:30;0,5\n2090-01-01 "
               "11:00;0,25\n");
  folder.write("a.csv", "date,wind,sun\n2090-01-01,1,0\n2090-01-02,1,0\n");
  Words arguments = {"check", folder.path()};
  for (const char* setting :
       {"delivery.demand={file='d.csv', column='Load [GWh]'}", "delivery.start=2090-01-01T00:00Z",
        "delivery.periods=2", "delivery.period_minutes=30", "fleet.availability=a.csv"}) {
    arguments.insert(arguments.end(), {"--set", setting});
  }
  const Words demand = {"semicolons, header on line 2, 2 rows",
                        "'Interval End (UTC+10)': the end of each interval",
                        " UTC+10\n",
                        " 30 minutes\n",
                        "2090-01-01T00:00:00Z to 2090-01-01T01:00:00Z",
                        "GWh in each row",
                        "first 1000, last 500"};
  const CommandResult valid = run_powereq(arguments);
  EXPECT_EQ(valid.status, 0) << valid.err;
  EXPECT_TRUE(mentions(valid.out, demand));
  EXPECT_TRUE(mentions(valid.out, {"fleet.plants: ", "capacity_mw", "The scenario is valid"}));
  EXPECT_EQ(valid.err, "");

  arguments.insert(arguments.end(), {"--set", "fleet.plants=absent.csv"});
  const CommandResult faulty = run_powereq(arguments);
  EXPECT_EQ(faulty.status, 2);
  EXPECT_TRUE(mentions(faulty.out, demand));
  EXPECT_FALSE(mentions(faulty.out, {"is valid"}));
  EXPECT_TRUE(mentions(faulty.err, {"absent.csv"}));
}

}  // namespace
}  // namespace powereq::testing
