#include "tools/case/sections.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "tools/case/overrides.hpp"
#include "tools/case/schema.hpp"
#include "tools/case/solver_scheme.hpp"
#include "tools/case/water.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

constexpr int most_nodes_all_recorded = 200;

struct Property {
  std::string_view key;
  double Fluid::*member;
  double shown_per;
  std::string_view shown_in;
};

constexpr std::array<Property, 4> liquid_properties{{{"density", &Fluid::density, 1, "kg/m3"},
                                                     {"viscosity", &Fluid::viscosity, 1e-6, "mm2/s"},
                                                     {"bulk_modulus", &Fluid::bulk_modulus, 1e9, "GPa"},
                                                     {"vapour_pressure", &Fluid::vapour_pressure, 1e3, "kPa"}}};

bool is_wholly_given(const Fields& fields) {
  return std::ranges::all_of(liquid_properties, [&](const Property& property) { return fields.has(property.key); });
}

/// The kind and the id in "node.J1". An id with a dot in it may go without its quotes.
Address recorded_address(std::string_view address) {
  try {
    const std::vector<std::string> parts = split_address(address);
    if (parts.size() == 2) return {parts[0], parts[1]};
  } catch (const InputError&) {
    // Not a valid address: the text is used as it was written.
  }
  return kind_and_id(address);
}

/// The elements that `record` names, each by its family and id.
using Recorded = std::set<std::pair<Family, std::string>>;

Recorded recorded_of(Fields& fields, const Ids& ids) {
  Recorded recorded;
  for (const std::string& address : fields.texts("record")) {
    const auto [kind, id] = recorded_address(address);
    const Model* model = find_model(kind);
    const Model* found = model != nullptr ? ids.find(model->family, id) : nullptr;
    if (found != nullptr && (found == model || kind == "node")) {
      recorded.emplace(model->family, id);
      continue;
    }
    const std::string meant = model != nullptr ? ids.similar(model->family, id) : "";
    fields.reject("record", fmt::format("names {}, which is not in the case", in_quotes(address)),
                  meant.empty() ? R"(write "all", or addresses such as ["node.J1", "pipe.main"])"
                                : fmt::format("did you mean {}?", meant));
  }
  return recorded;
}

void choose_records(Fields& fields, const Ids& ids, const Network& network, Settings& settings) {
  if (!fields.has("record")) {
    settings.record_all = std::ranges::count_if(network.nodes, &Node::listed) <= most_nodes_all_recorded;
    return;
  }
  settings.record_all = fields.texts("record").size() == 1 && same_ignoring_case(fields.texts("record")[0], "all");
  if (settings.record_all) return;
  const Recorded recorded = recorded_of(fields, ids);
  for (int i = 0; i < std::ssize(network.nodes); ++i) {
    const Node& node = network.nodes[i];
    if (node.listed && recorded.contains({Family::node, node.id})) settings.record_nodes.push_back(i);
  }
  for (int i = 0; i < std::ssize(network.pipes); ++i) {
    if (recorded.contains({Family::pipe, network.pipes[i].id})) settings.record_pipes.push_back(i);
  }
}

}  // namespace

Fluid fluid_of(Fields& fields, double gravity) {
  const double temperature = fields.number("temperature");
  const bool is_liquid = temperature >= liquid_water.low && temperature <= liquid_water.high;
  if (!is_liquid && !is_wholly_given(fields)) {
    fields.reject("temperature",
                  {"is outside {:g} to {:g}, where water's properties are known", Figure{liquid_water.low, "C"},
                   Figure{liquid_water.high, "C"}},
                  "for another liquid give density, viscosity, bulk_modulus and vapour_pressure");
  }
  Fluid fluid = is_liquid ? water_at(temperature) : Fluid();
  for (const Property& property : liquid_properties) {
    fluid.*property.member = fields.number_or(property.key, fluid.*property.member);
  }
  fluid.atmospheric_pressure = fields.number_or("atmospheric_pressure", standard_atmosphere(fields.number("altitude")));
  fluid.temperature = temperature;
  fluid.gravity = gravity;
  if (fluid.vapour_pressure >= fluid.atmospheric_pressure) {
    fields.reject(fields.has("vapour_pressure") ? "vapour_pressure" : "temperature",
                  {"makes the liquid boil in the open air, at {:.4g}", Figure{fluid.atmospheric_pressure / 1e3, "kPa"}},
                  "the vapour pressure must be below the atmosphere's; both are absolute");
  }
  return fluid;
}

void note_fluid(const Fields& fields, const Fluid& fluid, Notes& notes) {
  Message supplied;
  for (const Property& property : liquid_properties) {
    if (fields.has(property.key)) continue;
    supplied += Message("{}{} {:.4g}", supplied.empty() ? "" : ", ", replace_all(property.key, "_", " "),
                        Figure{fluid.*property.member / property.shown_per, std::string(property.shown_in)});
  }
  if (!supplied.empty())
    notes.assume("fluid", Message("water at {:.4g} (IAPWS): {}", Figure{fluid.temperature, "C"}, supplied));
  if (fields.has("atmospheric_pressure")) return;
  notes.assume("fluid",
               Message("the standard atmosphere at an altitude of {:.0f}, {:.4g}",
                       Figure{fields.number("altitude"), "m"}, Figure{fluid.atmospheric_pressure / 1e3, "kPa"}));
}

Conventions conventions_of(const Fields& fields, const Fluid& fluid, bool transient) {
  return {.fluid = fluid,
          .interpolation = fields.choice<Interpolation>("interpolation"),
          .loss_constants = fields.choice<LossConstants>("loss_constants"),
          .demand_law = fields.choice<DemandLaw>("demand_law"),
          .air_pockets = transient && asks_for_whamo_scheme(fields) ? PocketModel::point
                                                                    : fields.choice<PocketModel>("air_pockets"),
          .wave_speed = fields.number_or("wave_speed", unknown),
          .transient = transient};
}

Settings settings_of(Fields& fields, const Ids& ids, const Network& network, Notes& notes) {
  Settings settings{.duration = fields.number_or("duration", 0),
                    .time_step = fields.optional("time_step"),
                    .output_interval = fields.optional("output_interval"),
                    .cavitation = fields.choice<Cavitation>("cavitation"),
                    .void_fraction = fields.number("void_fraction"),
                    .friction = fields.choice<FrictionModel>("friction"),
                    .allow_start_below_vapour = fields.flag("allow_start_below_vapour")};
  if (fields.has("reach_steps")) settings.reach_steps = static_cast<int>(fields.number("reach_steps"));
  if (fields.has("duration") && settings.time_step > settings.duration) {
    fields.reject_pair("time_step", "duration", "is longer than the duration",
                       "shorten it, or leave it to the program");
  }
  if (fields.has("void_fraction") && (settings.cavitation != Cavitation::gas || asks_for_whamo_scheme(fields))) {
    notes.warn("settings.void_fraction", "has no effect unless cavitation is \"gas\"");
  }
  choose_records(fields, ids, network, settings);
  return settings;
}

void check_top_level(Fields& fields) {
  if (fields.number("format") > case_format) {
    fields.reject("format",
                  fmt::format("is {}, and this version reads format {}", fields.number("format"), case_format),
                  "use a newer version of surgeline");
  }
}

void check_limits(Fields& fields) {
  if (fields.number_or("min_pressure", -infinity) >= fields.number_or("max_pressure", infinity)) {
    fields.reject_pair("min_pressure", "max_pressure", "is not below max_pressure", "change one of them");
  }
}

std::optional<FatigueDuty> fatigue_duty_of(const Fields& limits) {
  if (!limits.has("design_life") || limits.number_or("events_per_day", 0) == 0) return std::nullopt;
  return FatigueDuty{seconds_in_day / limits.number("events_per_day"),
                     seconds_in_day * days_in_year * limits.number("design_life")};
}

RouteRequest route_of(std::string name, Fields& fields, const Ids& ids, const Network& network) {
  RouteRequest route{std::move(name)};
  if (fields.texts("via").size() < 2) fields.reject("via", "needs two nodes or more", "list its first and last node");
  for (const std::string& id : fields.texts("via")) {
    if (!ids.has(Family::node, id)) {
      fields.reject("via", fmt::format("names {}, which is no node", in_quotes(id)), ids.advice(Family::node, id));
    }
    const auto node = std::ranges::find_if(network.nodes, [&](const Node& n) { return n.listed && n.id == id; });
    route.via.push_back(static_cast<int>(node - network.nodes.begin()));
  }
  return route;
}

}  // namespace surge
