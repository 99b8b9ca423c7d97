#include "engine/air/initial_surfaces.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/core/errors.hpp"

namespace surge {
namespace {

constexpr double head_rounding = 1e-7;  // m

/// Away from the leg's site, m3/s; 0 for what is only the solver's rounding.
double steady_outflow(const Leg& leg, const SteadyState& steady) {
  const auto [span, side] = leg.pieces().front().near;
  const double flow = (side == 0 ? 1 : -1) * steady.span_flows[span];
  return std::abs(flow) < 1e-7 * circle_area(leg.diameter()) ? 0 : flow;
}

/// The air that a leg holds above a level. A trace of slope puts the points of a level pipe in order.
double air_above(const Leg& leg, double level) {
  constexpr double slope = 1e-9;
  double near = 0, far = leg.low_point();
  for (int i = 0; i < 60; ++i) {
    const double middle = (near + far) / 2;
    (leg.levels().at(middle) - level > slope * middle ? near : far) = middle;
  }
  return leg.volume_to(near);
}

class SurfaceFinder {
 public:
  SurfaceFinder(const System& system, const AirSites& sites, SteadyState& steady, Notes& notes)
      : system_(system), sites_(sites), steady_(steady), notes_(notes) {}

  void add_vent(const AirSite& site) {
    if (std::abs(steady_.heads[site.node] - site.elevation) > head_rounding) return;
    int spilling = 0;
    for (const SpanEnd& end : sites_.ends_at(site.node)) {
      if (steady_.span_heads[end.span][end.side] > site.elevation - head_rounding) continue;
      const Leg leg(system_, sites_, end);
      const std::optional<double> surface = where_grade_line_meets(leg);
      if (!surface && !leg.can_empty()) refuse_low_point(site, leg);
      add_air(leg, leg.volume_to(surface.value_or(leg.length())), 0, !surface);
      warn_about_flat_stretch(site, leg, surface.value_or(leg.length()));
      spilling += steady_outflow(leg, steady_) > 0 ? 1 : 0;
    }
    if (spilling < 2) return;
    notes_.warn(sites_.address(site),
                "spills into more than one part-full pipe. How the flow divides depends on the shape of the junction, "
                "which the model does not have, so the flows beyond it are uncertain");
  }

  void add_trapped(const AirSite& site, const std::vector<TrappedInLeg>& legs) {
    const double pressure_head = steady_.heads[site.node] - site.elevation;
    const std::string address = sites_.address(site);
    if (site.traits.vents) {
      throw Refusal(address, "has trapped air at the same node as an air valve or an outfall, which would let it out",
                    "remove one of the two; for a main that starts with air under its valve, give initial_water_level");
    }
    for (const auto& [leg, volume] : legs) {
      if (leg.can_empty() && volume >= leg.capacity()) {
        throw Refusal(address + ".volume", "reaches " + sites_.address(sites_.all()[leg.far_site()]),
                      "give less air; or, if that lets it out, give initial_water_level there instead");
      }
      if (steady_outflow(leg, steady_) < 0 && leg.surface_with(volume) > 0) {
        throw Refusal(address + ".volume", "takes more head than the flow has, so the main would be air-bound",
                      "give less air, or start the main at rest");
      }
      add_air(leg, volume, pressure_head, false);
    }
  }

  /// A level that is given must have had its effect.
  void check_initial_level(const AirSite& site) {
    const double level = site.traits.initial_water_level;
    const auto stands_there = [&](const SpanEnd& end) {
      Leg leg(system_, sites_, end);
      while (leg.can_empty() && sites_.all()[leg.far_site()].elevation > level + head_rounding) {
        const std::span<const SpanEnd> ends = sites_.ends_at(leg.pieces().back().far_node);
        const SpanEnd arrival = leg.pieces().back().near.other();
        if (ends.size() != 2 || leg.levels().back().y == leg.levels().front().y) break;
        leg = Leg(system_, sites_, ends[ends[0] == arrival ? 1 : 0]);
      }
      const auto [span, side] = leg.pieces().front().near;
      return std::abs(steady_.span_heads[span][side] - level) < 1e-3;
    };
    if (std::isnan(level) || std::ranges::any_of(sites_.ends_at(site.node), stands_there)) return;
    notes_.warn(sites_.address(site) + ".initial_water_level",
                "has no effect, since a flow, a reservoir or a lower crest sets the level there");
  }

 private:
  /// Of the pipe running full, at a distance along a leg.
  double grade_line(const Leg& leg, double distance) const {
    const auto [span, side] = leg.pieces().front().near;
    return steady_.span_heads[span][side] - leg.loss(0, distance, (side == 0 ? 1 : -1) * steady_.span_flows[span]);
  }

  /// The first distance at which the water would stand above the pipe; or the low point, if it just reaches that.
  std::optional<double> where_grade_line_meets(const Leg& leg) const {
    std::vector<double> distances;
    for (const Curve::Point& point : leg.levels().points()) distances.push_back(point.x);
    for (const Leg::Piece& piece : leg.pieces()) distances.push_back(std::min(piece.end, leg.low_point()));
    std::ranges::sort(distances);
    const auto height = [&](double distance) { return leg.levels().at(distance) - grade_line(leg, distance); };
    double last_height = height(0);
    for (std::size_t i = 1; i < distances.size(); ++i) {
      const double here = height(distances[i]);
      if (here < -head_rounding)
        return std::lerp(distances[i - 1], distances[i], std::max(0.0, last_height) / (last_height - here));
      last_height = here;
    }
    if (!leg.can_empty() && last_height <= head_rounding) return leg.low_point();
    return std::nullopt;
  }

  [[noreturn]] void refuse_low_point(const AirSite& site, const Leg& leg) const {
    const double low = leg.low_point();
    const Message depth("{:.3g}", Figure{leg.levels().back().y - grade_line(leg, low), "m"});
    const bool at_end = low == leg.length();
    const std::string remedy = std::abs(grade_line(leg, 0) - site.traits.initial_water_level) < 1e-3
                                   ? "raise initial_water_level until water stands there"
                               : at_end ? "add an air valve there, or raise the head so that water stands there"
                                        : "add an air valve at the next summit, or move this one to it";
    throw Refusal(sites_.address(site),
                  Message("is above the steady grade line, and the air that it lets in would pass {} {}, which is {} "
                          "above that line. The model cannot follow air there",
                          at_end    ? "the end of"
                          : low > 0 ? "the low point in"
                                    : "up",
                          leg.describe(low), depth),
                  remedy);
  }

  /// The model passes any flow down a dry stretch, but a flat one would fill and back the water up.
  void warn_about_flat_stretch(const AirSite& site, const Leg& leg, double surface) {
    double greatest_height = -infinity;  // of the pipe over the full-bore grade line, further down
    const std::vector<Curve::Point>& levels = leg.levels().points();
    for (auto point = levels.rbegin(); point != levels.rend(); ++point) {
      if (point->x > surface) continue;
      const double height = point->y - grade_line(leg, point->x);
      greatest_height = std::max(greatest_height, height);
      if (point->x > 0 || greatest_height - height < leg.diameter()) continue;
      notes_.warn(sites_.address(site),
                  {"the pipe beyond it falls too gently to carry the flow part full, so the head here may be up to "
                   "{:.2g} higher. An air valve where the fall steepens makes the model follow that",
                   Figure{greatest_height - height, "m"}});
    }
  }

  void add_air(const Leg& leg, double volume, double pressure_head, bool emptied) {
    const auto [first_span, side] = leg.pieces().front().near;
    steady_.air.push_back({first_span, side, volume, emptied});
    const double surface = emptied ? leg.length() : leg.surface_with(volume);
    leg.add_dry_stretches(surface, pressure_head, steady_.dry);
    for (const Leg::Piece& piece : leg.pieces()) {
      if (piece.end <= surface && piece.end < leg.length())
        steady_.heads[piece.far_node] = system_.network.nodes[piece.far_node].elevation + pressure_head;
    }
  }

  const System& system_;
  const AirSites& sites_;
  SteadyState& steady_;
  Notes& notes_;
};

}  // namespace

std::vector<TrappedInLeg> share_trapped_air(const System& system, const AirSites& sites, const AirSite& site,
                                            const SteadyState& steady) {
  std::vector<TrappedInLeg> legs;
  for (const SpanEnd& end : sites.ends_at(site.node)) legs.push_back({Leg(system, sites, end), 0});
  const auto flows = [&](const TrappedInLeg& air) { return steady_outflow(air.leg, steady) != 0; };
  if (std::ranges::any_of(legs, flows))
    std::erase_if(legs, [&](const TrappedInLeg& air) { return steady_outflow(air.leg, steady) <= 0; });
  if (legs.empty()) return legs;

  const auto fill_to = [&](double level) {
    double sum = 0;
    for (TrappedInLeg& air : legs) sum += air.volume = air_above(air.leg, level);
    return sum;
  };
  double high = site.elevation, low = high - 1e4;
  for (int i = 0; i < 80; ++i) (fill_to((low + high) / 2) > site.air() ? low : high) = (low + high) / 2;
  // What is left over is rounding, or air that the legs have no room for.
  const double left_over = site.air() - fill_to(high);
  std::ranges::max_element(legs, {}, &TrappedInLeg::volume)->volume += left_over;
  return legs;
}

void find_initial_surfaces(const System& system, const AirSites& sites, const std::vector<bool>& open,
                           const std::vector<std::vector<TrappedInLeg>>& trapped, SteadyState& steady, Notes& notes) {
  SurfaceFinder finder(system, sites, steady, notes);
  for (std::size_t i = 0; i < open.size(); ++i) {
    const AirSite& site = sites.all()[i];
    if (site.air() > 0) finder.add_trapped(site, trapped[i]);
    if (open[i]) finder.add_vent(site);
    finder.check_initial_level(site);
  }
}

}  // namespace surge
