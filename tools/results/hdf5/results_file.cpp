#include "tools/results/hdf5/results_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>

#include "tools/case/diagnostics.hpp"
#include "tools/results/files/output_file.hpp"
#include "tools/results/hdf5/hdf5.hpp"
#include "tools/results/hdf5/stored_agreement.hpp"
#include "tools/results/hdf5/stored_messages.hpp"
#include "tools/results/tables.hpp"

namespace surge {
namespace {

namespace fs = std::filesystem;
using hdf5::Group;

constexpr std::string_view format_name = "surgeline-results";
/// Raised only by a change that an earlier reader would misread. Added columns and groups leave it as it is.
constexpr std::int64_t format_version = 1;

template <class Value>
using CellsOf = std::vector<std::conditional_t<std::is_same_v<Value, bool>, std::uint8_t, Value>>;

/// Calls `visit(name, value)` for each attribute of a scenario.
template <class Scenario, class Visit>
void visit_attributes(Scenario& scenario, const Visit& visit) {
  auto& run = scenario.run;
  visit("name", scenario.name);
  visit("time_step", run.time_step);
  visit("duration", run.duration);
  visit("steps", run.steps);
  visit("grid_points", run.grid_points);
  visit("passed", scenario.passed);
  visit("volume_error", run.volume_error);
  visit("solve_seconds", run.solve_seconds);
  visit("vector_target", run.vector_target);
  visit("density", run.fluid.density);
  visit("viscosity", run.fluid.viscosity);
  visit("bulk_modulus", run.fluid.bulk_modulus);
  visit("vapour_pressure", run.fluid.vapour_pressure);
  visit("atmospheric_pressure", run.fluid.atmospheric_pressure);
  visit("temperature", run.fluid.temperature);
  visit("gravity", run.fluid.gravity);
}

/// The same for those that only a refined run has.
template <class Refined, class Visit>
void visit_uncertainty(Refined& uncertainty, const Visit& visit) {
  visit("step_error_max", uncertainty.step_max);
  visit("step_error_min", uncertainty.step_min);
  visit("cavity_model_error_max", uncertainty.cavity_model_max);
}

/// And for those that it has only if the column parted. Files of version 0.1.0 lack them.
template <class Refined, class Visit>
void visit_collapse_range(Refined& uncertainty, const Visit& visit) {
  visit("collapse_low", uncertainty.collapse_low);
  visit("collapse_high", uncertainty.collapse_high);
}

/// The same for those that files of version 0.1.0 lack.
template <class Air, class Visit>
void visit_air(Air& air, const Visit& visit) {
  visit("initial_air_volume", air.initial);
  visit("largest_air_volume", air.largest);
  visit("final_air_volume", air.last);
  visit("refilled_at", air.refilled_at);
  visit("refill_time", air.refill_time);
}

/// Calls `visit(name, dimension, unit)` for each unit that [display] may choose.
template <class Units, class Visit>
void visit_chosen_units(Units& units, const Visit& visit) {
  visit("display_pressure", Dimension::pressure, units.pressure);
  visit("display_head", Dimension::length, units.head);
  visit("display_flow", Dimension::flow, units.flow);
  visit("display_length", Dimension::length, units.length);
}

std::string attribute_name(const ProjectField& field) { return fmt::format("project_{}", field.key); }

// Writing.

template <class Value>
void set(const Group& group, const std::string& name, const Value& value) {
  group.set(name, CellsOf<Value>(1, value));
}

/// HDF5 gives '/' and the name "." a meaning of its own. The attribute `name` has the name as it was.
std::string group_name(const std::string& scenario) {
  std::string name = scenario.empty() || scenario == "." ? "_" : scenario;
  std::ranges::replace(name, '/', '_');
  return name;
}

void write_scenario(const ScenarioResult& scenario, const Group& group, OutputFile& file) {
  const auto set_attribute = [&](const char* name, const auto& value) { set(group, name, value); };
  const auto poll = [&] { file.keep_pace(); };
  visit_attributes(scenario, set_attribute);
  set_attribute("description", scenario.description);
  set_attribute("comparison", scenario.comparison);
  if (!std::isnan(scenario.events_per_day)) set_attribute("events_per_day", scenario.events_per_day);
  if (scenario.run.settled) set_attribute("settled", *scenario.run.settled);
  if (scenario.run.damped) set_attribute("damped", true);
  visit_air(scenario.run.air, set_attribute);
  if (scenario.uncertainty) visit_uncertainty(*scenario.uncertainty, set_attribute);
  if (scenario.uncertainty && !std::isnan(scenario.uncertainty->collapse_high))
    visit_collapse_range(*scenario.uncertainty, set_attribute);
  // The bulk goes first, so that the disk takes it while the tables are made.
  const RunResult& run = scenario.run;
  group.write({"time", "s", run.time});
  group.write_matrix("history", "see series/unit", run.history, poll);
  group.write({"frame_time", "s", run.frame_time});
  group.write_matrix("frames", "m", run.frames, poll);
  write_messages(run.notes, run.events, group);
  for (const std::string_view name : table_names()) {
    const Group table = group.add_group(std::string(name));
    for_each_column(scenario, name, [&](const ResultColumn& column) { table.write(column), poll(); });
  }
}

/// One of a study's matrices, a row for each point. A point that could not run has no heads: its row is unknown.
struct SweepMatrix {
  const char* name;
  std::string_view unit;
  std::vector<double> SweepPoint::*row;
  std::size_t columns;
};

std::vector<SweepMatrix> matrices_of(const Sweep& sweep) {
  return {{"values", unit_by_row, &SweepPoint::values, sweep.addresses.size()},
          {"head_max", "m", &SweepPoint::head_max, sweep.node_ids.size()},
          {"head_min", "m", &SweepPoint::head_min, sweep.node_ids.size()}};
}

void write_sweep(const Sweep& sweep, const Group& group, OutputFile& file) {
  set(group, "study", sweep.study);
  set(group, "answer", sweep.answer);
  if (sweep.damped) set(group, "damped", true);
  group.write({"address", "", sweep.addresses});
  group.write({"unit", "", sweep.units});
  group.write({"node_id", "", sweep.node_ids});
  write_messages(sweep.notes, {}, group);
  for_each_column(sweep, [&](const ResultColumn& column) { group.write(column), file.keep_pace(); });
  for (const SweepMatrix& matrix : matrices_of(sweep)) {
    History rows(matrix.columns);
    for (const SweepPoint& point : sweep.points) {
      Numbers row = point.*matrix.row;
      row.resize(matrix.columns, unknown);
      rows.append(row);
      if (rows.rows() % 256 == 0) file.keep_pace();
    }
    group.write_matrix(matrix.name, std::string(matrix.unit), rows, [&] { file.keep_pace(); });
  }
}

void write_presentation(const Results& results, const Group& root) {
  set(root, "display_units", std::string(results.units.system == UnitSystem::us ? "US" : "SI"));
  set(root, "display_stations", results.units.stations);
  set(root, "display_unit_weight", results.units.unit_weight);
  visit_chosen_units(results.units, [&](const char* name, Dimension, const std::optional<Unit>& unit) {
    if (unit) set(root, name, std::string(unit->symbol));
  });
  for (const ProjectField& field : project_fields) {
    if (!(results.project.*field.text).empty()) set(root, attribute_name(field), results.project.*field.text);
  }
}

void write_root(const Results& results, const Group& root, OutputFile& file) {
  set(root, "format", std::string(format_name));
  set(root, "format_version", format_version);
  set(root, "program_version", results.program_version);
  set(root, "title", results.title);
  write_presentation(results, root);
  root.write_text("case", results.case_text);
  const Group scenarios = root.add_group("scenarios");
  for (const ScenarioResult& scenario : results.scenarios) {
    std::string name = group_name(scenario.name);
    while (scenarios.has(name)) name += '_';
    write_scenario(scenario, scenarios.add_group(name), file);
  }
  if (results.agreement) write_agreement(*results.agreement, root.add_group("agreement"));
  if (results.sweep) write_sweep(*results.sweep, root.add_group("sweep"), file);
}

// Reading. What does not fit together is a std::invalid_argument.

void require(bool holds, std::string_view otherwise) {
  if (!holds) throw std::invalid_argument(std::string(otherwise));
}

template <class Value>
Value attribute(const Group& group, const std::string& name) {
  const std::optional<Cells> cell = group.attribute(name, CellsOf<Value>());
  require(cell.has_value(), "the attribute " + name + " is missing");
  return std::get<CellsOf<Value>>(*cell).front();
}

/// Leaves the value as it is if the file lacks the attribute.
template <class Value>
void read_optional(const Group& group, const std::string& name, Value& value) {
  if (group.attribute(name, CellsOf<Value>())) value = attribute<Value>(group, name);
}

template <class List>
List dataset(const Group& group, const std::string& name) {
  std::optional<Cells> cells = group.read(name, List());
  require(cells.has_value(), name + " is missing");
  return std::get<List>(std::move(*cells));
}

ColumnSource columns_of(const Group& table) {
  return [&table](std::string_view column, Cells empty) { return table.read(std::string(column), std::move(empty)); };
}

bool fits(const History& matrix, std::size_t rows, std::size_t columns) {
  return matrix.rows() == rows && (rows == 0 || matrix.columns() == columns);
}

void require_consistent(const ScenarioResult& scenario) {
  const RunResult& run = scenario.run;
  const auto has_link = [&](const EnvelopeRow& row) { return row.link >= 0 && row.link < std::ssize(run.links); };
  const auto has_row = [&](const RouteRow& route) { return route.row >= 0 && route.row < std::ssize(run.envelope); };
  require(std::ranges::all_of(run.envelope, has_link), "envelope/link names a row that links/ lacks");
  require(std::ranges::all_of(run.routes, has_row), "routes/row names a row that envelope/ lacks");
  require(scenario.verdicts.empty() || scenario.verdicts.size() == run.envelope.size(),
          "the columns of envelope/ differ in length");
  require(fits(run.history, run.time.size(), run.series.size()), "history does not fit time and series/");
  require(fits(run.frames, run.frame_time.size(), run.routes.size()), "frames does not fit frame_time and routes/");
}

ScenarioResult read_scenario(const Group& group) {
  ScenarioResult scenario;
  const auto get = [&]<class Value>(const char* name, Value& value) { value = attribute<Value>(group, name); };
  visit_attributes(scenario, get);
  read_optional(group, "description", scenario.description);
  read_optional(group, "comparison", scenario.comparison);
  read_optional(group, "events_per_day", scenario.events_per_day);
  if (group.attribute("settled", CellsOf<bool>())) get("settled", scenario.run.settled.emplace());
  if (group.attribute("damped", CellsOf<bool>())) get("damped", scenario.run.damped);
  if (group.attribute("initial_air_volume", Numbers())) visit_air(scenario.run.air, get);
  if (group.attribute("step_error_max", Numbers())) visit_uncertainty(scenario.uncertainty.emplace(), get);
  if (scenario.uncertainty && group.attribute("collapse_high", Numbers()))
    visit_collapse_range(*scenario.uncertainty, get);
  for (const std::string_view name : table_names()) {
    if (is_later_table(name) && !group.has(std::string(name))) continue;
    try {
      fill_table(scenario, name, columns_of(group.group(std::string(name))));
    } catch (const std::invalid_argument& fault) {
      throw std::invalid_argument(fmt::format("in {}/, {}", name, fault.what()));
    }
  }
  RunResult& run = scenario.run;
  run.time = dataset<Numbers>(group, "time");
  run.history = group.read_matrix("history");
  run.frame_time = dataset<Numbers>(group, "frame_time");
  run.frames = group.read_matrix("frames");
  run.notes = read_messages(group, run.events);
  require_consistent(scenario);
  return scenario;
}

Sweep read_sweep(const Group& group) {
  Sweep sweep;
  sweep.study = attribute<std::string>(group, "study");
  sweep.answer = attribute<double>(group, "answer");
  sweep.damped = group.attribute("damped", CellsOf<bool>()) && attribute<bool>(group, "damped");
  sweep.addresses = dataset<Texts>(group, "address");
  sweep.units = dataset<Texts>(group, "unit");
  sweep.node_ids = dataset<Texts>(group, "node_id");
  if (std::vector<Event> no_events; group.has("notes")) sweep.notes = read_messages(group, no_events);
  require(sweep.units.size() == sweep.addresses.size(), "sweep/unit does not fit sweep/address");
  fill_table(sweep, columns_of(group));
  for (const SweepMatrix& matrix : matrices_of(sweep)) {
    const History rows = group.read_matrix(matrix.name);
    require(fits(rows, sweep.points.size(), matrix.columns), fmt::format("sweep/{} has the wrong shape", matrix.name));
    for (std::size_t i = 0; i < rows.rows(); ++i) sweep.points[i].*matrix.row = rows.block(i, 1);
  }
  return sweep;
}

void read_presentation(const Group& root, Results& results) {
  DisplayUnits& units = results.units;
  units = attribute<std::string>(root, "display_units") == "US" ? UnitSystem::us : UnitSystem::si;
  read_optional(root, "display_stations", units.stations);
  read_optional(root, "display_unit_weight", units.unit_weight);
  require(units.unit_weight > 0 && std::isfinite(units.unit_weight), "display_unit_weight is not a weight");
  visit_chosen_units(units, [&](const char* name, Dimension dimension, std::optional<Unit>& unit) {
    std::string symbol;
    read_optional(root, name, symbol);
    unit = find_unit(symbol, dimension, units.unit_weight);
    require(unit || symbol.empty(), fmt::format("{} is not a unit", name));
  });
  for (const ProjectField& field : project_fields)
    read_optional(root, attribute_name(field), results.project.*field.text);
}

Results read_root(const Group& root) {
  Results results;
  results.program_version = attribute<std::string>(root, "program_version");
  results.title = attribute<std::string>(root, "title");
  read_presentation(root, results);
  const auto case_text = dataset<Texts>(root, "case");
  require(case_text.size() == 1, "case is not one text");
  results.case_text = case_text.front();
  const Group scenarios = root.group("scenarios");
  for (const std::string& name : scenarios.members()) results.scenarios.push_back(read_scenario(scenarios.group(name)));
  require(results.scenarios.empty() || !std::ranges::all_of(results.scenarios, &ScenarioResult::comparison),
          "every scenario is a comparison");
  if (root.has("agreement")) results.agreement = std::make_shared<Agreement>(read_agreement(root.group("agreement")));
  if (root.has("sweep")) results.sweep = read_sweep(root.group("sweep"));
  return results;
}

[[noreturn]] void refuse(const fs::path& path, std::string_view fault, std::string remedy) {
  throw InputError({}, fmt::format("{} {}", path.string(), fault), std::move(remedy));
}

[[noreturn]] void refuse_foreign(const fs::path& path) {
  refuse(path, "is not a surgeline results file", "give the .h5 file that `surgeline run CASE` writes");
}

[[noreturn]] void refuse_damaged(const fs::path& path, std::string_view detail) {
  refuse(path, fmt::format("is cut short or damaged: {}", detail), "copy it again, or run the case again");
}

/// Tells a file that is missing or foreign from one that is damaged, as the library does not.
void require_hdf5(const fs::path& path) {
  constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) refuse(path, "cannot be read: " + error.message(), "check its name");
  if (!fs::is_regular_file(status)) refuse_foreign(path);
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse(path, fmt::format("cannot be read: {}", std::strerror(errno)), "check its permissions");
  std::string start(signature.size(), '\0');
  start.resize(file.read(start.data(), std::ssize(start)).gcount());
  if (start.empty()) refuse_damaged(path, "it is empty");
  // The signature may follow a "user block" of 512, 1,024, 2,048 ... bytes, which holds whatever its owner likes.
  for (std::streamoff offset = 512; !signature.starts_with(start); offset *= 2) {
    if (!file.seekg(offset).read(start.data(), std::ssize(start))) refuse_foreign(path);
  }
}

bool is_ours(const Group& root) {
  try {
    return root.attribute("format", Texts()) == Cells(Texts{std::string(format_name)});
  } catch (const hdf5::Error&) {
    return root.has("scenarios");  // else another program's attribute of that name
  }
}

void require_known_format(const Group& root, const fs::path& path) {
  if (!is_ours(root)) refuse_foreign(path);
  const auto version = attribute<std::int64_t>(root, "format_version");
  require(version >= 1, "format_version is below 1");
  if (version <= format_version) return;
  refuse(path, fmt::format("is of the newer format {}, and this program reads format {}", version, format_version),
         "install a newer surgeline, or run the case again with this one");
}

}  // namespace

void write_results(const Results& results, const fs::path& path) {
  check_name(path, FileFormat::hdf5);
  OutputFile output(path);
  try {
    hdf5::File file(output.temporary(), hdf5::File::Mode::create);
    write_root(results, file.root(), output);
    file.close();
  } catch (const hdf5::Error& error) {
    output.fail(error.system_error != 0 ? error.system_error : EIO);
  }
  output.commit();
}

Results read_results(const fs::path& path) {
  require_hdf5(path);
  try {
    const hdf5::File file(path, hdf5::File::Mode::read);
    const Group root = file.root();
    require_known_format(root, path);
    return read_root(root);
  } catch (const hdf5::Error& error) {
    refuse_damaged(path, fmt::format("{} cannot be read", error.what()));
  } catch (const std::invalid_argument& fault) {
    refuse_damaged(path, fault.what());
  }
}

}  // namespace surge
