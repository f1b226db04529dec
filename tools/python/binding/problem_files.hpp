// Reads and writes problem files, for `qp.read` and `qp.write`.
#pragma once

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>

#include "common/files/staged_output.hpp"
#include "plain_data.hpp"

namespace powereq::python {

using OptionalPath = std::optional<std::filesystem::path>;

inline nb::object read_problem(const std::filesystem::path& file, const OptionalPath& dec,
                               bool relax) {
  return to_python([&] {
    const nb::gil_scoped_release release;
    qp::NamedProblem named = qp::read_problem(file, {.relax = relax});
    if (dec) named.problem.blocks = qp::read_dec(*dec, named);
    return named;
  }());
}

/// The paths are absolute. Neither file appears unless both can be written.
inline void write_problem(const std::filesystem::path& file, const OptionalPath& dec,
                          nb::handle data) {
  const auto named = from_python<qp::NamedProblem>(data);
  const nb::gil_scoped_release release;
  StagedOutput output(file.parent_path());
  qp::write_mps(output.open(file.filename()), named);
  if (dec) {
    StagedOutput blocks(dec->parent_path());
    qp::write_dec(blocks.open(dec->filename()), named);
    blocks.commit();
  }
  output.commit();
}

inline void bind_problem_files(nb::module_& module) {
  module.def("read_problem", read_problem, nb::arg("file"), nb::arg("dec").none(),
             nb::arg("relax"));
  module.def("write_problem", write_problem, nb::arg("file"), nb::arg("dec").none(),
             nb::arg("named"));
}

}  // namespace powereq::python
