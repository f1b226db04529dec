#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/text_file.hpp"
#include "common/files/without_folders.hpp"
#include "report/remarks.hpp"
#include "results/result_files.hpp"

namespace powereq::result_files {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t max_summary_bytes = 16 << 20;

qp::Status parse_status(const std::string& name, const std::filesystem::path& file) {
  for (int value = 0; value <= static_cast<int>(qp::Status::numerical_failure); ++value) {
    const auto status = static_cast<qp::Status>(value);
    if (qp::to_string(status) == name) return status;
  }
  throw InputError(fmt::format("{}: unknown status '{}'", file.string(), name));
}

/// JSON has no NaN or infinity, so they were written as null.
double number(const Json& object, const char* key) {
  const Json& value = object.at(key);
  return value.is_null() ? std::nan("") : value.get<double>();
}

/// The first release wrote none.
qp::Structure structure_in(const Json& json) {
  if (!json.contains("structure")) return {};
  const Json& found = json.at("structure");
  return {found.at("fronts"),        found.at("chains"),        found.at("bundles"),
          found.at("dense_leaves"),  found.at("sparse_leaves"), found.at("largest_front"),
          found.at("factor_entries")};
}

std::vector<double> markup_in(const Json& json) {
  std::vector<double> by_zone;
  for (const Json& markup : json.value("spot_markup", Json::object()))
    by_zone.push_back(markup.is_null() ? std::nan("") : markup.get<double>());
  return by_zone;
}

Json markup_of(const Market& market, const Equilibrium& equilibrium) {
  const std::vector<std::string> names = commodities(market);
  Json by_zone = Json::object();
  for (size_t z = 0; z < equilibrium.spot_markup.size(); ++z)
    by_zone[names[z]] = equilibrium.spot_markup[z];
  return by_zone;
}

Equilibrium from_json(const Json& json, const std::filesystem::path& file) {
  const Json& format = json.at("format");
  if (!format.is_number_integer() || format < 1 || format > latest_format) {
    throw InputError(fmt::format("{}: has format {}, and this release reads formats 1 to {}",
                                 file.string(), format.dump(), latest_format));
  }
  const Json& residuals = json.at("residuals");
  const Json& phases = json.at("phase_seconds");
  return {.status = parse_status(json.at("status"), file),
          .explanation = json.at("explanation"),
          .warnings = json.at("warnings"),
          .objective = number(json, "objective"),
          .iterations = json.at("iterations"),
          .kkt = json.at("kkt"),
          .residuals = {number(residuals, "primal"), number(residuals, "dual"),
                        number(residuals, "gap")},
          .timings = {number(phases, "setup"), number(phases, "factor"), number(phases, "solve"),
                      number(phases, "vectors"), number(json, "solve_seconds")},
          .structure = structure_in(json),
          .spot_markup = markup_in(json),
          .format = format};
}

}  // namespace

std::string summary_json(const Market& market, const Equilibrium& equilibrium) {
  const qp::Residuals& residuals = equilibrium.residuals;
  const qp::Timings& timings = equilibrium.timings;
  const qp::Structure& structure = equilibrium.structure;
  const Json json = {
      {"status", qp::to_string(equilibrium.status)},
      {"objective", equilibrium.players.empty() ? Json() : Json(equilibrium.objective)},
      {"iterations", equilibrium.iterations},
      {"solve_seconds", timings.total},
      {"kkt", equilibrium.kkt},
      {"structure",
       {{"fronts", structure.fronts},
        {"chains", structure.chains},
        {"bundles", structure.bundles},
        {"dense_leaves", structure.dense_leaves},
        {"sparse_leaves", structure.sparse_leaves},
        {"largest_front", structure.largest_front},
        {"factor_entries", structure.factor_entries}}},
      {"residuals",
       {{"primal", residuals.primal}, {"dual", residuals.dual}, {"gap", residuals.gap}}},
      {"phase_seconds",
       {{"setup", timings.setup},
        {"factor", timings.factor},
        {"solve", timings.solve},
        {"vectors", timings.vectors}}},
      {"spot_markup", markup_of(market, equilibrium)},
      {"explanation", equilibrium.explanation},
      {"warnings", powereq::report::recorded_warnings(market, equilibrium.warnings)},
      {"name", market.name},
      {"currency", market.currency},
      {"settings", without_folders(market.settings)},
      {"omissions", market.omissions},
      {"version", POWEREQ_VERSION},
      {"format", equilibrium.format}};
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Equilibrium read_summary(const std::filesystem::path& file) {
  const std::string text = input::read_bytes(file, max_summary_bytes);
  try {
    return from_json(Json::parse(text), file);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();  // "[json.exception.kind.id] cause"
    throw InputError(fmt::format("{}: {}", file.string(), what.substr(what.find(' ') + 1)));
  }
}

}  // namespace powereq::result_files
