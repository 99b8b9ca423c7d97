#include "tools/workbench/editing/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/case/comparison.hpp"
#include "tools/case/presentation.hpp"
#include "tools/case/quantities.hpp"
#include "tools/protection/catalogue.hpp"
#include "tools/protection/protect.hpp"
#include "tools/studies/variable.hpp"
#include "tools/workbench/editing/changes.hpp"

namespace surge::workbench {
namespace {

constexpr double vessel_air_share = 0.4;
/// `protect` searches from a small vessel, whose air would take one round trip of the flow. Most need several.
constexpr double vessel_round_trips = 3;

Proposal::Quantity& quantity_in(Proposal& proposal, std::string_view key) {
  return *std::ranges::find(proposal.quantities, key, &Proposal::Quantity::key);
}

/// `protect` gives a vessel a charge of free air. With a share of air instead, the volume alone sets the surge.
void give_share_of_air(Proposal& vessel, const Site& site, const Fluid& fluid) {
  const double compression = 1 + std::max(site.most_pressure, 0.0) / fluid.atmospheric_head();
  const double air = quantity_in(vessel, "free_air_volume").number / compression;
  quantity_in(vessel, "volume").number = rounded(vessel_round_trips * air / vessel_air_share, 1);
  quantity_in(vessel, "free_air_volume") = {"air_fraction", vessel_air_share};
}

Proposal first_guess(std::string_view device, const Site& site, const Catalogue& catalogue, const Scenario& scenario) {
  const bool open_tank = device == "open_tank", gauge = device == "gauge";
  const Measure measure = open_tank || gauge ? Measure::vessel : parse_measures(device).front();
  Proposal proposal = catalogue.proposals({{{measure, site}}}).at(0);
  if (open_tank || gauge) {
    std::erase_if(proposal.quantities, [](const Proposal::Quantity& one) { return one.key != "chainage"; });
    proposal.kind = gauge ? "gauge" : "surge_tank";
    proposal.id = gauge ? "gauge" : "tank";
    const Unit length = usual_unit(Dimension::length, scenario.units.system);
    if (open_tank) proposal.quantities.push_back({"diameter", rounded(4 * site.bore / length.factor, 1), length});
    return proposal;
  }
  if (measure == Measure::vessel) give_share_of_air(proposal, site, scenario.network.fluid);
  proposal.id.erase(proposal.id.rfind('_'));
  // Where there is no guess, the form asks for the value.
  std::erase_if(proposal.quantities, [](const Proposal::Quantity& one) { return !std::isfinite(one.number); });
  return proposal;
}

bool is_level(const Key& key) {
  return key.type == Key::Type::quantity && key.dimension == Dimension::length &&
         key.range.low == plausible::level.low && key.range.high == plausible::level.high;
}

std::optional<Value> raised(const Value& level, double rise) {
  const std::optional<Written> written = written_in(level);
  const std::optional<Unit> unit =
      written ? find_unit(written->unit.empty() ? "m" : written->unit, Dimension::length) : std::nullopt;
  if (!unit) return std::nullopt;
  return Value{fmt::format("{:.2f} {}", written->number + rise / unit->factor, unit->symbol)};
}

}  // namespace

PlacedDevice with_device(const OpenCase& open, std::string_view device, const std::string& pipe, double chainage) {
  const Document document = resolve(open.read());
  const std::vector<Scenario> scenarios = build_scenarios(document, design_scenarios(document), Purpose::steady);
  const Sites sites(scenarios);
  const Site site = sites.at(pipe, chainage);
  if (site.bore == 0)
    throw InputError({}, address_of("pipe", pipe) + " carries no flow in any scenario", "choose a pipe that is open");
  Proposal proposal = first_guess(device, site, Catalogue(scenarios, sites), scenarios.front());
  proposal.id = unused_id(document, proposal.id);
  return {with_differences(open.text, document, keeping_comparisons(document, with_proposals(document, {proposal}))),
          {proposal.kind, proposal.id}};
}

std::string with_device_moved(const OpenCase& open, const std::string& scenario, const KeyPath& owner,
                              const Destination& to) {
  const Document document = open.read().document;
  const auto path_of = [&](std::string_view key) {
    return path_in_force(document, scenario, owner, {std::string(key)});
  };
  std::string text = open.text;
  if (to.node.empty()) {
    const Unit unit = usual_unit(Dimension::length, units_in(document).system);
    text = with_key(text, path_of("pipe"), {to.pipe});
    text = with_key(text, path_of("chainage"), {fmt::format("{:.1f} {}", to.chainage / unit.factor, unit.symbol)});
  } else {
    text = with_key(text, path_of("node"), {to.node});
  }
  for (const Key& key : schema_of(owner).keys) {
    const Value* level = is_level(key) ? value_at(document, path_of(key.name)) : nullptr;
    if (const auto moved = level != nullptr ? raised(*level, to.rise) : std::nullopt)
      text = with_value(text, path_of(key.name), *moved);
  }
  return text;
}

}  // namespace surge::workbench
