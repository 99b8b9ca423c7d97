#include "tools/case/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/core/errors.hpp"
#include "tools/case/comparison.hpp"
#include "tools/case/contents.hpp"
#include "tools/case/defaults.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/presentation.hpp"
#include "tools/case/sections.hpp"
#include "tools/case/size_limits.hpp"
#include "tools/case/solver_scheme.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

/// Null if the case has none.
const Table* scenarios_of(const Document& document) {
  const Table* scenarios = table_in(&document, "scenario");
  return scenarios != nullptr && !scenarios->empty() ? scenarios : nullptr;
}

/// The name becomes a group in the results file and part of the names of exported files.
bool is_usable_name(std::string_view name) {
  const auto is_barred = [](char c) { return c == '/' || c == '\\' || is_control(c); };
  return !trim(name).empty() && name != "." && name != ".." && std::ranges::none_of(name, is_barred);
}

void check_overrides(const Member& scenario, Diagnostics& diagnostics) {
  const std::string address = "scenario." + as_key(scenario.key);
  if (!is_usable_name(scenario.key)) {
    diagnostics.add(scenario.key_at, address + " cannot name a group in the results file",
                    "choose a name that has no slash, and is not \".\" or \"..\"");
  }
  const Table* overrides = scenario.value.as<Table>();
  if (overrides == nullptr) {
    return diagnostics.add(scenario.key_at, address + " is not a scenario",
                           "write [scenario.NAME] above its overrides");
  }
  for (const Member& member : overrides->members()) {
    const bool is_shared_section = member.key == "project" || member.key == "display";
    if (member.key != "scenario" && !is_shared_section && find_key(schemas().front().keys, member.key) == nullptr)
      continue;
    diagnostics.add(member.key_at, fmt::format("{}.{} cannot differ between scenarios", address, member.key),
                    is_shared_section ? fmt::format("move it to [{}]", member.key) : "move it above the first section");
  }
}

std::shared_ptr<const Document> merged(const Document& document, const std::string& name, Diagnostics& diagnostics) {
  auto result = std::make_shared<Document>();
  for (const Member& member : document.members()) {
    if (member.key != "scenario") {
      result->set(member.key, member.value, member.key_at);
    } else if (member.value.as<Table>() == nullptr) {
      diagnostics.add(member.key_at, "scenario must be a section", "write [scenario.NAME] above its overrides");
    }
  }
  if (const Table* scenarios = scenarios_of(document)) {
    const Member& scenario = *scenarios->member(name);
    check_overrides(scenario, diagnostics);
    if (const Table* overrides = scenario.value.as<Table>()) merge(*result, *overrides);
    for (const Key& own : scenario_schema().keys) {
      if (document.find(own.name) == nullptr) result->erase(own.name);
    }
  }
  return result;
}

/// Turns one scenario's document into its network and settings, and gathers all that is wrong on the way.
class ScenarioReader {
 public:
  ScenarioReader(const Document& base, const std::string& name, Purpose purpose)
      : base_(base),
        purpose_(purpose),
        scenario_{.name = name,
                  .document = merged(base, name, diagnostics_),
                  .limits = Fields(find_schema("limits")->keys),
                  .costs = Fields(find_schema("costs")->keys)},
        contents_(*scenario_.document, base, diagnostics_),
        reader_(contents_.ids(), unit_context_, diagnostics_) {}

  Scenario read() && {
    read_top_level();
    Fields settings = fields_of(contents_.section("settings"));
    if (settings.flag("allow_odd_values"))
      odd_file_ = locate_address(*scenario_.document, "settings.allow_odd_values").source.get();
    reader_.allow_odd_values(odd_file_, scenario_.notes);
    const Fluid fluid = read_fluid(settings.number("gravity"));
    read_presentation(fluid);
    read_limits();
    scenario_.costs = fields_of(contents_.section("costs"));
    read_network(conventions_of(settings, fluid, purpose_ == Purpose::transient));
    read_settings(settings);
    for (const Subject& route : contents_.routes()) read_route(route);
    diagnostics_.throw_if_any();
    list_defaults(settings);
    return std::move(scenario_);
  }

 private:
  Fields fields_of(const Subject& subject) {
    Fields fields(subject.schema->keys);
    reader_.read(subject, fields);
    return fields;
  }

  void read_top_level() {
    Fields fields = fields_of(contents_.top_level());
    check_top_level(fields);
    if (!fields.valid()) diagnostics_ = {};  // a newer format would only give errors that mislead
    reader_.report(contents_.top_level(), fields);
    if (!fields.valid()) diagnostics_.throw_if_any();
    if (fields.has("title")) scenario_.title = fields.text("title");
    unit_context_.units = fields.choice<UnitSystem>("units");
  }

  /// Reads [fluid] twice: first for the density, and then for pressures in metres, which need that density.
  Fluid read_fluid(double gravity) {
    const Subject section = contents_.section("fluid");
    Diagnostics repeated;
    Fields first(section.schema->keys);
    Notes unshown;
    FieldReader first_reader(contents_.ids(), unit_context_, repeated);
    first_reader.allow_odd_values(odd_file_, unshown);
    first_reader.read(section, first);
    unit_context_.unit_weight = fluid_of(first, gravity).unit_weight();
    Fields fields = fields_of(section);
    const Fluid fluid = fluid_of(fields, gravity);
    note_fluid(fields, fluid, scenario_.notes);
    reader_.report(section, fields);
    return fluid;
  }

  void read_presentation(const Fluid& fluid) {
    fields_of(contents_.section("project"));
    Fields display = fields_of(contents_.section("display"));
    scenario_.units = display_of(display, unit_context_.units, fluid.unit_weight());
    reader_.report(contents_.section("display"), display);
    if (scenarios_of(base_) != nullptr) read_own_keys(*scenarios_of(base_)->find(scenario_.name));
  }

  void read_own_keys(const Value& scenario) {
    if (scenario.as<Table>() == nullptr) return;
    Table own;
    for (const Member& member : scenario.as<Table>()->members()) {
      if (find_key(scenario_schema().keys, member.key) != nullptr) own.set(member.key, member.value, member.key_at);
    }
    const Fields fields = fields_of({&scenario_schema(), scenario_.name, &own, scenario.where});
    if (fields.has("description")) scenario_.description = fields.text("description");
    if (!fields.flag("comparison")) return;
    scenario_.comparison = std::ranges::count(design_scenarios(base_), scenario_.name) == 0;
    if (!scenario_.comparison && purpose_ == Purpose::transient)
      scenario_.notes.assume("", "only comparisons are run, so the verdict is on them");
  }

  void read_limits() {
    scenario_.limits = fields_of(contents_.section("limits"));
    check_limits(scenario_.limits);
    reader_.report(contents_.section("limits"), scenario_.limits);
  }

  void read_network(const Conventions& conventions) {
    const std::vector<Subject>& elements = contents_.elements();
    if (elements.empty()) {
      diagnostics_.add(contents_.top_level().where, "the case has no elements",
                       "add reservoirs, nodes and pipes; `surgeline example` lists cases to start from");
    }
    scenario_.items.reserve(elements.size());
    for (const Subject& element : elements) {
      const Model* model = element.schema->model;
      scenario_.items.push_back({model, std::string(element.id), Fields(model->keys)});
      scenario_.items.back().readable = reader_.read(element, scenario_.items.back().fields);
    }
    scenario_.network = assemble(scenario_.items, conventions, scenario_.notes);
    if (const auto& file = elements.empty() ? nullptr : elements.front().where.source)
      scenario_.network.solved = file->solved;
    for (std::size_t i = 0; i < elements.size(); ++i) reader_.report(elements[i], scenario_.items[i].fields);
  }

  void read_settings(Fields& fields) {
    const Subject section = contents_.section("settings");
    if (purpose_ == Purpose::transient) note_supplied_settings(*scenario_.document, scenario_.notes);
    scenario_.settings = settings_of(fields, contents_.ids(), scenario_.network, scenario_.notes);
    if (purpose_ == Purpose::transient)
      read_solver_scheme(fields, scenario_.items, scenario_.network, scenario_.settings, scenario_.notes);
    scenario_.settings.fatigue = fatigue_duty_of(scenario_.limits);
    reader_.report(section, fields);
  }

  void list_defaults(const Fields& settings) {
    const bool transient = purpose_ == Purpose::transient;
    const auto list = [&](std::string_view section, const Fields& fields, Grouping grouping = Grouping::together) {
      note_defaults(*find_schema(section), {fields, scenario_.items, transient}, grouping, scenario_.notes);
    };
    note_defaults(scenario_.items, transient, scenario_.notes);
    list("fluid", fields_of(contents_.section("fluid")));
    list("settings", settings);
    list("limits", scenario_.limits, Grouping::apart);
  }

  void read_route(const Subject& route) {
    Fields fields(route.schema->keys);
    if (!reader_.read(route, fields)) return;
    scenario_.settings.routes.push_back(route_of(std::string(route.id), fields, contents_.ids(), scenario_.network));
    reader_.report(route, fields);
  }

  const Document& base_;
  Purpose purpose_;
  Diagnostics diagnostics_;
  Scenario scenario_;
  Contents contents_;
  UnitContext unit_context_;
  FieldReader reader_;
  const Source* odd_file_ = nullptr;
};

std::string in_scenarios(const std::vector<std::string_view>& names) {
  return fmt::format(" (in scenario{} {})", names.size() > 1 ? "s" : "", listed(names, "and"));
}

/// Warns if no head moved, since such a run passes every check and proves nothing.
void warn_if_still(RunResult& result) {
  constexpr double noticeable = 1e-3;  // m
  const auto moves = [](const auto& row) { return row.head_max - row.head_min > noticeable; };
  if (std::ranges::any_of(result.nodes, moves) || std::ranges::any_of(result.envelope, moves)) return;
  result.notes.warn("",
                    "no head moves in this run, so it shows only the steady state; give an event within "
                    "the run, such as a pump's trip_at or a valve's closure_time");
}

/// Runs the engine on a scenario.
template <class Run>
RunResult result_of(const Scenario& scenario, Run run) {
  try {
    RunResult result = run();
    Notes notes = scenario.notes;
    notes.append(result.notes);
    result.notes = std::move(notes);
    return result;
  } catch (const Refusal& refusal) {
    throw InputError(locate_address(*scenario.document, refusal.address),
                     fmt::format("{}{}{}{}", refusal.address, refusal.address.empty() ? "" : " ",
                                 in_display_units(refusal.message, scenario.units),
                                 scenario.name == "base" ? "" : in_scenarios({scenario.name})),
                     refusal.remedy);
  }
}

}  // namespace

std::vector<std::string> scenario_names(const Document& document) {
  const Table* scenarios = scenarios_of(document);
  if (scenarios == nullptr) return {"base"};
  std::vector<std::string> names;
  for (const Member& scenario : scenarios->members()) names.push_back(scenario.key);
  return names;
}

void check_scenario_name(const Document& document, const std::string& name, const Location& where) {
  const Table* scenarios = scenarios_of(document);
  if (scenarios != nullptr ? scenarios->find(name) != nullptr : name == "base") return;
  const std::vector<std::string> names = scenario_names(document);
  throw InputError(where, fmt::format("the case has no scenario {}", in_quotes(name)),
                   did_you_mean(name, names, "use " + listed(names)));
}

void note_supplied_settings(const Document& document, Notes& notes) {
  constexpr std::string_view address = "settings.wave_speed";
  const Value* value = find_address(document, address);
  if (value == nullptr || value->as<std::string>() == nullptr) return;
  if (const Location& where = value->where; where.source && where.line == 0) {
    const Written supplied = split_quantity(*value->as<std::string>()).value();
    notes.assume(address, {"{:g}, since {} has none; set your own", Figure{supplied.number, std::string(supplied.unit)},
                           where.source->short_name()});
  }
}

Scenario build_scenario(const Document& document, const std::string& name, Purpose purpose) {
  check_scenario_name(document, name);
  return ScenarioReader(document, name, purpose).read();
}

/// An error that is not in every scenario names the scenarios that have it.
std::vector<Scenario> build_scenarios(const Document& document, const std::vector<std::string>& names,
                                      Purpose purpose) {
  std::vector<Scenario> scenarios;
  std::map<std::pair<std::string, int>, std::pair<Diagnostic, std::vector<std::string_view>>> errors;
  for (const std::string& name : names) check_scenario_name(document, name);
  check_scenario_count(names.size(), document);
  for (const std::string& name : names) {
    try {
      scenarios.push_back(ScenarioReader(document, name, purpose).read());
    } catch (const InputError& error) {
      for (const Diagnostic& diagnostic : error.diagnostics()) {
        auto& [kept, where_seen] = errors[{diagnostic.message, diagnostic.where.line}];
        kept = diagnostic;
        where_seen.push_back(name);
      }
    }
  }
  Diagnostics diagnostics;
  for (auto& entry : errors) {
    auto& [diagnostic, where_seen] = entry.second;
    if (where_seen.size() < names.size()) diagnostic.message += in_scenarios(where_seen);
    diagnostics.add(std::move(diagnostic));
  }
  diagnostics.throw_if_any();
  return scenarios;
}

RunResult steady_result(const Scenario& scenario) {
  return result_of(scenario, [&] { return steady_result(scenario.network, scenario.settings); });
}

RunResult simulate(const Scenario& scenario, const Execution& execution) {
  RunResult result = result_of(scenario, [&] { return simulate(scenario.network, scenario.settings, execution); });
  warn_if_still(result);
  return result;
}

}  // namespace surge
