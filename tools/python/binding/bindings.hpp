// The parts of the module, and what they share.
#pragma once

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <memory>

#include "powereq/scenario_data.hpp"
#include "supervisor.hpp"

namespace powereq::python {

using Path = std::filesystem::path;
using Words = std::vector<std::string>;

/// Python's `Scenario`. Work takes a copy, which keeps the scenario alive without Python.
struct HeldScenario {
  explicit HeldScenario(Scenario made, ScenarioTexts read = {})
      : shared(std::make_shared<Scenario>(std::move(made))),
        as_read(std::make_shared<ScenarioTexts>(std::move(read))) {}

  const Market& market() const { return shared->market; }
  /// What settings act on.
  ScenarioTexts source() const { return as_read->empty() ? scenario_texts(market()) : *as_read; }

  std::shared_ptr<const Scenario> shared;
  std::shared_ptr<const ScenarioTexts> as_read;  ///< Empty if it was generated or imported.
};

/// Between a dict of bytes by name, and the same in C++.
ScenarioTexts texts_from(const nb::dict& files);
nb::dict texts_to_python(const ScenarioTexts& texts);

void bind_markets(nb::module_& module);
void bind_results(nb::module_& module);
void bind_studies(nb::module_& module);
void bind_estimation(nb::module_& module);
void bind_programmes(nb::module_& module);

}  // namespace powereq::python
