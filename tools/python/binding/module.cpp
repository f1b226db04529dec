// powereq._core: the few calls that the Python package builds on. _core.pyi gives their types.
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/vector.h>

#include <system_error>

#include "plain_data.hpp"
#include "powereq/fleet.hpp"
#include "powereq/results.hpp"
#include "powereq/scenario_data.hpp"
#include "powereq/sensitivity.hpp"
#include "problem_files.hpp"
#include "supervisor.hpp"

namespace powereq::python {
namespace {

using Path = std::filesystem::path;
using Values = std::vector<double>;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class Named>
nb::list names_of(const std::vector<Named>& items) {
  nb::list names;
  for (const Named& item : items) names.append(to_python(item.name));
  return names;
}

nb::dict columns_of(const FleetTable& table) {
  nb::dict columns;
  for (const auto& [header, cells] : table.columns) {
    columns[header.c_str()] = std::visit([](const auto& all) { return to_python(all); }, cells);
  }
  return columns;
}

nb::dict describe(const Scenario& scenario) {
  const Market& market = scenario.market;
  nb::dict facts;
  facts["name"] = to_python(market.name);
  facts["currency"] = to_python(market.currency);
  facts["start"] = to_python(market.delivery.start);
  facts["period_minutes"] = market.delivery.period_minutes;
  facts["periods"] = market.delivery.periods;
  facts["zones"] = names_of(market.zones);
  nb::list demands, consumer_zones;
  if (market.zones.empty()) demands.append(to_python(market.delivery.demand_mw));
  for (const Zone& zone : market.zones) demands.append(to_python(zone.demand_mw));
  for (const Consumer& consumer : market.consumers) consumer_zones.append(to_python(consumer.zone));
  facts["demand_mw"] = demands;
  facts["consumer_zones"] = consumer_zones;
  for (const FleetTable& table : fleet_tables(market)) {
    if (!table.by_period) facts[table.key.c_str()] = columns_of(table);
  }
  facts["products"] = names_of(market.products);
  facts["producers"] = names_of(market.producers);
  facts["commodities"] = to_python(commodities(market));
  facts["warnings"] = to_python(scenario.warnings);
  facts["files"] = scenario.files;
  return facts;
}

nb::object solve_market(const Scenario& scenario, nb::handle settings, nb::handle on_iteration,
                        const std::vector<std::string>& keys) {
  Supervisor supervisor;
  const qp::Options options = supervisor.options(settings);
  const Equilibrium equilibrium = supervisor.run(on_iteration, [&] {
    if (keys.empty()) return solve(scenario.market, options);
    return solve_with_sensitivities({scenario_texts(scenario.market), {}, keys}, options);
  });
  nb::object result = to_python(equilibrium);
  result["spot_prices"] = to_python(
      equilibrium.contracts.empty() ? Values{} : spot_prices(scenario.market, equilibrium));
  nb::list by_zone;
  for (int z = 0; z < scenario.market.zones.size() && !equilibrium.contracts.empty(); ++z) {
    by_zone.append(to_python(spot_prices(scenario.market, equilibrium, z)));
  }
  result["zone_prices"] = by_zone;
  return result;
}

bool write_equilibrium(const Scenario& scenario, nb::handle result, const Path& folder,
                       const std::vector<Path>& inputs, nb::handle settings) {
  const auto equilibrium = from_python<Equilibrium>(result);
  Market market = scenario.market;
  market.settings = from_python<std::vector<std::string>>(settings);
  const nb::gil_scoped_release release;
  return write_results(market, equilibrium, folder, inputs);
}

ScenarioValue::Keys to_keys(nb::handle dict);

/// From what `plain_keys` in _values.py gives, in which bytes are a frame.
ScenarioValue to_value(nb::handle object) {
  if (object.is_none()) return {};
  if (nb::isinstance<nb::bool_>(object)) return {nb::cast<bool>(object)};
  if (nb::isinstance<nb::str>(object)) return {nb::cast<std::string>(object)};
  if (nb::isinstance<nb::dict>(object)) return {to_keys(object)};
  if (nb::isinstance<nb::bytes>(object)) {
    const auto csv = nb::borrow<nb::bytes>(object);
    return {ScenarioValue::Frame{{csv.c_str(), csv.size()}}};
  }
  if (!nb::isinstance<nb::list>(object)) return {nb::cast<double>(object)};
  ScenarioValue::List items;
  for (const nb::handle item : object) items.push_back(to_value(item));
  return {std::move(items)};
}

ScenarioValue::Keys to_keys(nb::handle dict) {
  ScenarioValue::Keys keys;
  for (const auto& [name, value] : nb::cast<nb::dict>(dict)) {
    keys.push_back({nb::cast<std::string>(name), to_value(value)});
  }
  return keys;
}

Scenario load(const ScenarioSource& source, nb::handle settings) {
  const ScenarioValue::Keys keys = to_keys(settings);
  const nb::gil_scoped_release release;
  return load_scenario(source, keys);
}

Scenario from_texts(const nb::dict& files, nb::handle settings) {
  ScenarioTexts texts;
  for (const auto& [name, content] : files) {
    const auto bytes = nb::cast<nb::bytes>(content);
    texts[nb::cast<std::string>(name)] = {bytes.c_str(), bytes.size()};
  }
  return load(std::move(texts), settings);
}

nb::dict to_texts(const Scenario& scenario) {
  const ScenarioTexts texts = [&] {
    const nb::gil_scoped_release release;
    return scenario_texts(scenario.market);
  }();
  nb::dict files;
  for (const auto& [name, text] : texts) files[name.c_str()] = nb::bytes(text.data(), text.size());
  return files;
}

void bind_market(nb::module_& module) {
  nb::class_<Scenario>(module, "Scenario")
      .def("describe", describe)
      .def("price_labels",
           [](const Scenario& self) { return to_python(price_labels(self.market)); })
      .def("solve", solve_market, nb::arg("options"), nb::arg("on_iteration").none(),
           nb::arg("keys"))
      .def(
          "write",
          [](const Scenario& self, const Path& folder) { write_scenario(self.market, folder); },
          WithoutGil())
      .def("texts", to_texts)
      .def("write_results", write_equilibrium);
  module.def("from_file",
             [](const Path& file, nb::handle settings) { return load(file, settings); });
  module.def("from_keys", [](nb::handle keys) { return load(to_keys(keys), nb::dict()); });
  module.def("from_texts", from_texts);
}

/// The package holds a lock around every call, since the GIL does not guard them.
class SupervisedSolver {
 public:
  SupervisedSolver(nb::handle problem, nb::handle settings) : solver_(analyse(problem, settings)) {}

  nb::object solve(nb::handle warm_start, nb::handle on_iteration) {
    std::optional<qp::Result> start;
    if (!warm_start.is_none()) start = from_python<qp::Result>(warm_start);
    return to_python(supervisor_.run(
        on_iteration, [&] { return start ? solver_.solve(*start) : solver_.solve(); }));
  }

  /// Calls one of the solver's derivatives.
  template <auto Derive, class Change>
  nb::object derive(nb::handle at, nb::handle given) {
    const auto result = from_python<qp::Result>(at);
    const auto change = from_python<Change>(given);
    return to_python(
        supervisor_.run(nb::none(), [&] { return (solver_.*Derive)(result, change); }));
  }

  /// Calls one of the solver's updates, each of whose arguments is an array.
  template <auto Update, class... Arrays>
  void update(Arrays... arrays) {
    supervisor_.run(nb::none(), [this, ... values = from_python<Values>(arrays)]() mutable {
      (solver_.*Update)(std::move(values)...);
      return true;
    });
  }

 private:
  qp::Solver analyse(nb::handle data, nb::handle settings) {
    auto problem = from_python<qp::Problem>(data);
    const qp::Options options = supervisor_.options(settings);
    return supervisor_.run(nb::none(), [&] { return qp::Solver(std::move(problem), options); });
  }

  Supervisor supervisor_;
  qp::Solver solver_;
};

void bind_solver(nb::module_& module) {
  using Self = SupervisedSolver;
  using nb::handle;
  nb::class_<Self>(module, "Solver")
      .def(nb::init<handle, handle>())
      .def("solve", &Self::solve, nb::arg("warm_start").none(), nb::arg("on_iteration").none())
      .def("forward_derivative", &Self::derive<&qp::Solver::forward_derivative, qp::DataChange>)
      .def("reverse_derivative", &Self::derive<&qp::Solver::reverse_derivative, qp::SolutionChange>)
      .def("update_cost", &Self::update<&qp::Solver::update_cost, handle>)
      .def("update_bounds", &Self::update<&qp::Solver::update_bounds, handle, handle>)
      .def("update_row_bounds", &Self::update<&qp::Solver::update_row_bounds, handle, handle>)
      .def("update_hessian", &Self::update<&qp::Solver::update_hessian, handle>)
      .def("update_constraints", &Self::update<&qp::Solver::update_constraints, handle>);
  module.def("status_name", [](int status) {
    return std::string(qp::to_string(static_cast<qp::Status>(status)));
  });
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const nb::object type = nb::module_::import_("powereq._errors").attr("InputError");
    PyErr_SetObject(type.ptr(), to_python(std::string(error.what())).ptr());
  } catch (const std::system_error& error) {
    const nb::tuple arguments =
        nb::make_tuple(error.code().value(), to_python(std::string(error.what())));
    PyErr_SetObject(PyExc_OSError, arguments.ptr());
  }
}

}  // namespace
}  // namespace powereq::python

NB_MODULE(_core, module) {
  module.attr("version") = POWEREQ_VERSION;
  // Objects that a notebook or a worker thread still holds at exit are not the user's concern.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(powereq::python::translate);
  powereq::python::bind_market(module);
  powereq::python::bind_solver(module);
  powereq::python::bind_problem_files(module);
}
