// powereq._core: the few calls that the Python package builds on. _core.pyi gives their types.
#include <system_error>

#include "bindings.hpp"
#include "common/printable.hpp"

namespace powereq::python {
namespace {

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    const nb::object type = nb::module_::import_("powereq._errors").attr("InputError");
    PyErr_SetObject(type.ptr(), to_python(printable(error.what(), "\n")).ptr());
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
  module.def("set_fallback_time_zones", powereq::set_fallback_time_zones);
  powereq::python::bind_markets(module);
  powereq::python::bind_results(module);
  powereq::python::bind_studies(module);
  powereq::python::bind_estimation(module);
  powereq::python::bind_programmes(module);
}
