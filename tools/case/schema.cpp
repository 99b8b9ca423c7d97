#include "tools/case/schema.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/network/settings.hpp"
#include "tools/case/project.hpp"
#include "tools/case/solver_scheme.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

Schema top_level() {
  return {"",
          "These keys come before the first section.",
          {Key::integer("format", between(1, infinity), "the version of the case format")
               .by_default(case_format)
               .unlisted("there is one format"),
           Key::text("title", "free text").unlisted(because::only_shown),
           Key::choice("units", {"SI", "US"}, "how results are shown; the results file is always SI")
               .first_by_default()
               .unlisted(because::only_shown),
           Key::text("network", "an EPANET file or a WHAMO deck that the rest of the case overrides and adds to")
               .unlisted(because::no_such_thing)}};
}

Schema settings() {
  const Condition by_characteristics = when::transient && when::chosen("scheme", {"characteristics"});
  const Keys keys{
      Key::quantity("duration", Dimension::time, above_zero(infinity),
                    "the time to simulate; default: until the run has settled")
          .unlisted("the run goes on until it has settled, and gives its duration"),
      Key::quantity("time_step", Dimension::time, above_zero(infinity),
                    "the time step, which is used exactly; default: chosen for accuracy")
          .unlisted("it is chosen for accuracy, and given with the result"),
      Key::integer("reach_steps", between(1, 1000),
                   "the most time steps between two applications of friction; 1 applies it in every step")
          .unlisted("it is chosen for accuracy, and a run that takes long reaches says so"),
      Key::choice("cavitation", {"gas", "vapour", "none"},
                  "discrete gas cavities, discrete vapour cavities, or pressures that may go below vapour pressure")
          .first_by_default()
          .assumed("", by_characteristics),
      Key::number("void_fraction", above_zero(0.1), "free gas at atmospheric pressure, for gas cavities")
          .by_default(Settings().void_fraction)
          .assumed("", by_characteristics && when::chosen("cavitation", {"gas"})),
      Key::choice(
          "air_pockets", {"spreading", "point"},
          "whether air spreads along the pipes, so that they drain and fill, or stays at the node where it enters")
          .first_by_default()
          .unlisted("the run lists what it assumes of the air, where any has spread"),
      Key::choice("friction", {"steady", "quasi-steady", "unsteady"}, "the friction model")
          .first_by_default()
          .assumed("no unsteady damping", when::transient),
      Key::quantity("wave_speed", Dimension::velocity, between(10, 1e5),
                    "the wave speed of pipes that give neither their own nor a wall")
          .unlisted(because::needed),
      Key::choice("demand_law", {"orifice", "fixed"},
                  "whether a positive demand follows the root of the pressure, and stops at zero pressure")
          .first_by_default()
          .assumed("demands act as orifices: each follows the root of its pressure",
                   when::transient && when::any_element(when::positive("demand") &&
                                                        !when::given({"demand_law", "required_pressure"}))),
      Key::quantity("output_interval", Dimension::time, above_zero(infinity),
                    "the spacing of histories; else about 2,000 samples. Extremes use every step")
          .unlisted(because::only_shown),
      Key::texts("record",
                 "\"all\", or the nodes and pipes whose histories are kept, as [\"node.J1\", \"pipe.main\"]; else all "
                 "up to 200 nodes. Other elements are always recorded, with their nodes")
          .unlisted(because::only_shown),
      Key::quantity("gravity", Dimension::acceleration, between(9, 11), "the acceleration of gravity")
          .by_default(Fluid().gravity)
          .assumed(),
      Key::choice("interpolation", {"linear", "whamo"}, "of schedules and curves: straight lines, or WHAMO's cubics")
          .first_by_default()
          .assumed("", when::any_element(when::given({"schedule", "level_schedule", "demand_schedule", "speed_schedule",
                                                      "load_schedule", "inflow_schedule", "curve", "head_loss_curve",
                                                      "lift_curve"}))),
      Key::choice("loss_constants", {"standard", "epanet"}, "whose constants the head-loss formulas use")
          .first_by_default()
          .unlisted("the other choice only imitates EPANET's rounding"),
      Key::flag("allow_odd_values", false,
                "values in this file that no real system has, but that EPANET takes, get a warning and not an error")
          .unlisted(because::plain_case),
      Key::flag("allow_start_below_vapour", false,
                "run on, with a warning, where the steady pressure is below vapour pressure")
          .unlisted("such a start is refused")};
  return {"settings", "How the case is run and recorded.", keys + solver_scheme_keys()};
}

Schema fluid() {
  // With every property given there is no note on water, but the temperature still bears on a dipping tube's air and on
  // fatigue.
  const Condition all_properties_given = when::given({"density"}) && when::given({"viscosity"}) &&
                                         when::given({"bulk_modulus"}) && when::given({"vapour_pressure"});
  return {
      "fluid",
      "The liquid and the air above it. A property that is not given is that of water at `temperature`.",
      {Key::quantity("temperature", Dimension::temperature, between(-200, 400), "of the liquid")
           .by_default(20)
           .assumed_by_model("water at 20 C")
           .assumed("", all_properties_given && when::any_element(when::given({"vent_level", "rating"}))),
       Key::quantity("altitude", Dimension::length, between(-5000, 9000), "above sea level; sets the atmosphere")
           .by_default(0)
           .assumed_by_model("the standard atmosphere"),
       Key::quantity("density", Dimension::density, between(50, 20e3), "of the liquid").assumed_by_model("density"),
       Key::quantity("viscosity", Dimension::viscosity, between(1e-9, 0.1), "kinematic").assumed_by_model("viscosity"),
       Key::quantity("bulk_modulus", Dimension::modulus, between(1e7, 1e11), "of the liquid")
           .assumed_by_model("bulk modulus"),
       Key::quantity("vapour_pressure", Dimension::pressure, between(0, 2e5), "absolute")
           .assumed_by_model("vapour pressure"),
       Key::quantity("atmospheric_pressure", Dimension::pressure, between(2e4, 2e5), "absolute")
           .assumed_by_model("the standard atmosphere")},
      {{{"altitude"}, {"atmospheric_pressure"}}}};
}

bool has_vessel(const Circumstances& now) {
  return std::ranges::any_of(now.items, [](const Item& item) {
    const auto stores_water = item.model->traits.stores_water;
    return item.takes_part && stores_water != nullptr && stores_water(item.fields, 0).vessel_volume > 0;
  });
}

Schema limits() {
  return {
      "limits",
      "The limits that the design checks apply.",
      {Key::quantity("max_pressure", Dimension::pressure, plausible::pressure, "the highest pressure allowed")
           .unlisted(because::check_not_made),
       Key::quantity("min_pressure", Dimension::pressure, plausible::pressure, "the lowest pressure allowed")
           .unlisted(because::check_not_made),
       Key::quantity("min_service_pressure", Dimension::pressure, plausible::pressure,
                     "the lowest pressure allowed at nodes with a demand")
           .unlisted(because::check_not_made),
       Key::flag("allow_column_separation", false, "whether the pressure may come within 0.1 m of vapour pressure")
           .assumed("", when::transient),
       Key::number("rating_factor", above_zero(10), "the highest pressure allowed, as a multiple of a pipe's rating")
           .by_default(1.1)
           .assumed("", when::transient && when::any_element(when::given({"rating"}))),
       Key::number("amplitude_factor", above_zero(10),
                   "the widest swing of pressure allowed, as a multiple of a pipe's rating")
           .unlisted(because::check_not_made),
       Key::number("yield_factor", above_zero(2),
                   "the highest hoop stress allowed, as a share of a pipe's yield_stress")
           .by_default(0.75)
           .assumed("", when::transient && when::any_element(when::given({"yield_stress"}))),
       Key::number("buckling_safety", above_zero(100), "the least factor of safety against buckling")
           .by_default(1.5)
           .assumed("", when::transient && when::any_element(when::given({"cover"}))),
       Key::number("events_per_day", between(0, 1e7),
                   "how many times a day the whole scenario happens, for the checks of fatigue")
           .unlisted(because::check_not_made),
       Key::quantity("design_life", Dimension::lifetime, above_zero(1e6),
                     "the least [fatigue life](fatigue.md), under all the scenarios together")
           .unlisted(because::check_not_made),
       Key::flag("allow_spill", false, "whether an open surge tank or a wet well may spill")
           .assumed("", when::transient && when::any_element(when::given({"top", "outlet_level"}))),
       Key::number("vessel_reserve", plausible::fraction, "the share of an air vessel that must stay water")
           .by_default(0.2)
           .assumed("", when::transient && Condition{has_vessel}),
       Key::number("max_reverse_speed", between(0, 10),
                   "the fastest that a pump may turn backwards, as a share of its rated speed")
           .unlisted(because::check_not_made)}};
}

Schema costs() {
  const auto price = [](std::string_view name, std::string_view meaning) {
    return Key::number(name, between(0, 1e15), meaning).unlisted("`protect` says which schemes it could not price");
  };
  return {"costs",
          "Your prices, in any one currency, by which `protect` ranks its schemes. A device costs its price each, plus "
          "its price for size.",
          {price("vessel", "the price of each air vessel"),
           price("vessel_per_m3", "the further price of each m3 of a vessel"),
           price("flywheel", "the price of each flywheel"),
           price("flywheel_per_kg_m2", "the further price of each kg m2 of a flywheel"),
           price("one_way_tank", "the price of each one-way tank"),
           price("one_way_tank_per_m3", "the further price of each m3 that a one-way tank holds"),
           price("air_valve", "the price of each air valve"), price("relief_valve", "the price of each relief valve")}};
}

Schema project() {
  Schema schema{"project", "The report's title block."};
  for (const ProjectField& field : project_fields)
    schema.keys.push_back(Key::text(field.key, field.meaning).unlisted(because::only_shown));
  return schema;
}

Schema display() {
  const auto unit = [](std::string_view name, std::string_view meaning) {
    return Key::text(name, meaning).unlisted(because::only_shown);
  };
  return {"display",
          "The [units](#units) of summaries, reports and exports, in place of those that `units` chooses.",
          {unit("pressure", R"(a unit of pressure, such as "kPa" or "m"; else bar or psi)"),
           unit("head", "a unit of length, for heads and levels; else m or ft"),
           unit("flow", R"(a unit of flow, such as "m3/h" or "MGD"; else L/s or gpm)"),
           unit("length", "a unit of length, for chainages; else m or ft"),
           Key::flag("stations", false,
                     "whether a chainage reads 459+61 in feet, or 1+250 in metres. A US case has stations unless it "
                     "chooses a `length`")
               .unlisted(because::only_shown)}};
}

Schema route() {
  return {.name = "route",
          .summary = "A path for the long-section plots.",
          .keys = {Key::texts("via", "the ids of two or more nodes, which it passes in turn by the shortest way")
                       .required()},
          .has_ids = true};
}

std::vector<std::string_view> names_of(const Keys& keys) {
  std::vector<std::string_view> names;
  for (const Key& key : keys) names.push_back(key.name);
  return names;
}

/// The remedy for a misplaced key of the top level or of a section, saying where it belongs; empty for any other key.
std::string where_it_belongs(std::string_view key) {
  for (const Schema& schema : schemas()) {
    if (schema.has_ids || find_key(schema.keys, key) == nullptr) continue;
    return schema.name.empty() ? "it belongs above the first section" : fmt::format("it belongs in [{}]", schema.name);
  }
  return find_key(scenario_schema().keys, key) != nullptr ? "it belongs in [scenario.NAME]" : "";
}

/// The key that the trade also knows by this name, or else the name itself.
std::string_view our_word_for(std::string_view name, const Keys& keys) {
  constexpr std::array<std::array<std::string_view, 2>, 9> other_names{{{"c", "hazen_williams"},
                                                                        {"c_factor", "hazen_williams"},
                                                                        {"celerity", "wave_speed"},
                                                                        {"wall", "thickness"},
                                                                        {"wall_thickness", "thickness"},
                                                                        {"bore", "diameter"},
                                                                        {"k", "loss_coefficient"},
                                                                        {"wr2", "inertia"},
                                                                        {"wk2", "inertia"}}};
  for (const auto& [theirs, ours] : other_names) {
    if (same_ignoring_case(name, theirs) && find_key(keys, ours) != nullptr) return ours;
  }
  return name;
}

}  // namespace

bool Schema::are_alternatives(std::string_view a, std::string_view b) const {
  return std::ranges::any_of(alternatives, [&](const Alternatives& ways) {
    bool has_a = false, has_b = false;
    for (const auto& way : ways) {
      const bool here_a = std::ranges::count(way, a) > 0, here_b = std::ranges::count(way, b) > 0;
      if (here_a && here_b) return false;
      has_a = has_a || here_a;
      has_b = has_b || here_b;
    }
    return has_a && has_b;
  });
}

bool Schema::are_alternatives(std::string_view a, std::string_view b, const Table& table) const {
  const auto is_given = [&](std::string_view key) { return table.find(key) != nullptr; };
  const auto is_accompanied = [&](std::string_view key) {
    return is_given(key) && std::ranges::any_of(find_key(keys, key)->companions, is_given);
  };
  return are_alternatives(a, b) && !is_accompanied(a) && !is_accompanied(b);
}

std::span<const Schema> schemas() {
  static const std::vector<Schema> all = [] {
    std::vector<Schema> list{top_level(), project(), display(), settings(), fluid(), limits(), costs(), route()};
    for (const Model& model : registry()) {
      list.push_back({model.kind, model.summary, model.keys, model.alternatives, true, &model});
    }
    return list;
  }();
  return all;
}

const Schema& scenario_schema() {
  static const Schema schema{
      .name = "scenario",
      .summary = "A load case. Besides these keys it holds overrides, such as `pump.P1.trip_at = \"1 s\"`.",
      .keys = {Key::text("description", "the load case in words, for the report").unlisted(because::only_shown),
               Key::flag("comparison", false,
                         "it is shown beside the design, but left out of the verdict and the studies")
                   .unlisted(because::plain_case)},
      .has_ids = true};
  return schema;
}

const Schema* find_schema(std::string_view name) {
  const std::span<const Schema> named = schemas().subspan(1);
  const auto schema = std::ranges::find(named, name, &Schema::name);
  return schema == named.end() ? nullptr : &*schema;
}

const Key* find_key(const Keys& keys, std::string_view name) {
  const auto key = std::ranges::find(keys, name, &Key::name);
  return key == keys.end() ? nullptr : &*key;
}

Diagnostic unknown_section(std::string_view name, const Location& where) {
  std::vector<std::string_view> names = names_of(schemas().front().keys);
  names.emplace_back("scenario");
  for (const Schema& schema : schemas().subspan(1)) names.push_back(schema.name);
  std::string remedy = where_it_belongs(name);
  if (to_lower(name).starts_with("junction")) remedy = "did you mean \"node\"?";
  if (same_ignoring_case(name, "tank")) remedy = R"(use "reservoir", or "surge_tank" if the surge moves its level)";
  return {where, fmt::format("{} is not a section or a kind of element", as_key(name)),
          remedy.empty() ? did_you_mean(name, names, "use " + listed(names)) : remedy};
}

Diagnostic unknown_key(std::string_view owner, const Keys& keys, std::string_view name, const Location& where) {
  const std::vector<std::string_view> names = names_of(keys);
  const std::string home = where_it_belongs(name);
  return {
      where, fmt::format("{}.{} is not a known key", owner, as_key(name)),
      did_you_mean(our_word_for(name, keys), names, home.empty() ? "the keys here are " + listed(names, "and") : home)};
}

}  // namespace surge
