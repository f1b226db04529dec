#include <fmt/core.h>

#include "cli/command.hpp"
#include "jobs/jobs.hpp"
#include "powereq/scenario.hpp"

namespace powereq::cli {
namespace {

struct ImportFlags {
  std::string network;
  std::string out;
};

int run_import(const ImportFlags& flags) {
  const ImportedMarket imported = import_pypsa(flags.network);
  const Market& market = imported.market;
  write_scenario(market, flags.out, jobs::comment_on(imported));
  std::string assets = fmt::format("{} plants", market.plants.size());
  if (!market.stores.empty()) assets += fmt::format(", {} stores", market.stores.size());
  if (!market.zones.empty()) {
    assets += fmt::format(", {} zones, {} links", market.zones.size(), market.links.size());
  }
  fmt::print("Wrote {}: {}, {} periods of {} minutes.\n{}",
             (std::filesystem::path(flags.out) / "scenario.toml").string(), assets,
             market.delivery.periods, market.delivery.period_minutes,
             jobs::differences_of(imported));
  return exit_success;
}

}  // namespace

void add_import_command(Commands& commands) {
  Command& command = commands.emplace_back("import", "Turn a PyPSA CSV folder into a scenario");
  auto& flags = command.storage<ImportFlags>();
  command.add("NETWORK", flags.network, "A folder from PyPSA's export_to_csv_folder").required();
  command.add("--out", flags.out, "Where to write the scenario; no file there is replaced")
      .label("DIR")
      .required();
  command.examples = {"powereq import network --out market"};
  command.run = [&flags] { return run_import(flags); };
}

}  // namespace powereq::cli
