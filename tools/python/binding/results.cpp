// Finding an equilibrium, and checking, showing, writing and reading one.
#include "powereq/results.hpp"

#include "bindings.hpp"
#include "powereq/report.hpp"
#include "powereq/sensitivity.hpp"

namespace powereq::python {
namespace {

nb::object with_spot_prices(const Market& market, const Equilibrium& equilibrium) {
  const bool is_solved = !equilibrium.contracts.empty();
  nb::object result = to_python(equilibrium);
  result["spot_prices"] =
      to_python(is_solved ? spot_prices(market, equilibrium) : std::vector<double>());
  nb::list by_zone;
  for (int z = 0; z < market.zones.size() && is_solved; ++z)
    by_zone.append(to_python(spot_prices(market, equilibrium, z)));
  result["zone_prices"] = by_zone;
  return result;
}

nb::object solve_market(const HeldScenario& held, nb::handle settings, const Words& keys,
                        const nb::dict& listeners) {
  const Supervisor supervisor;
  const auto work = [held, keys, options = supervisor.options(settings)] {
    if (keys.empty()) return solve(held.market(), options);
    return solve_with_sensitivities({held.source(), {}, keys}, options);
  };
  return with_spot_prices(held.market(), supervisor.run(work, listeners));
}

nb::object verify_result(const HeldScenario& held, nb::handle result, double tolerance,
                         nb::handle settings, const nb::dict& listeners) {
  const Supervisor supervisor;
  const VerifyOptions options{tolerance, supervisor.options(settings)};
  return to_python(supervisor.run([held, equilibrium = from_python<Equilibrium>(result),
                                   options] { return verify(held.market(), equilibrium, options); },
                                  listeners));
}

/// Results record the settings that led to their market.
Market with_settings(const HeldScenario& held, const Words& settings) {
  Market market = held.market();
  market.settings = settings;
  return market;
}

template <auto Show>
nb::object show(const HeldScenario& held, nb::handle result, const Words& settings) {
  return to_python(
      Supervisor().run([held, settings, equilibrium = from_python<Equilibrium>(result)] {
        return Show(with_settings(held, settings), equilibrium);
      }));
}

/// It is not left to a supervisor, or files could appear after Ctrl-C.
bool write_result(const HeldScenario& held, nb::handle result, const Words& settings,
                  const Path& folder, const std::vector<Path>& inputs) {
  const auto equilibrium = from_python<Equilibrium>(result);
  const nb::gil_scoped_release release;
  return write_results(with_settings(held, settings), equilibrium, folder, inputs);
}

nb::object read_result(const HeldScenario& held, const Path& folder) {
  return with_spot_prices(held.market(), Supervisor().run([held, folder] {
    return read_results(held.market(), folder);
  }));
}

}  // namespace

void bind_results(nb::module_& module) {
  module.def("solve", solve_market);
  module.def("verify", verify_result);
  module.def("summary_text", show<summary_text>);
  module.def("report_html", show<report_html>);
  module.def("write_results", write_result);
  module.def("read_results", read_result);
}

}  // namespace powereq::python
