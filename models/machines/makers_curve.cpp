#include "models/machines/makers_curve.hpp"

#include <algorithm>

#include "models/framework/builder.hpp"

namespace surge {
namespace {

using CurvePoints = std::vector<Curve::Point>;

constexpr std::size_t efficiency_column = 2, power_column = 3;

/// A power law and EPANET's lines end where the head has fallen to this share of the first point's.
constexpr double last_head_share = -0.25;

/// EPANET's pumps lift no more than at their first point, and go on along their last segment.
Curve extended_as_in_epanet(const Rows& rows) {
  CurvePoints points = to_curve(rows).points();
  const Curve::Point first = points.front(), before = points[points.size() - 2], last = points.back();
  const double last_head = last_head_share * first.y;
  if (last.y < before.y && last.y > last_head)
    points.push_back({last.x + (last_head - last.y) * (last.x - before.x) / (last.y - before.y), last_head});
  if (first.x > 0) points.insert(points.begin(), {0, first.y});
  return Curve(std::move(points));
}

/// A blank says nothing, and neither does a zero: it is the efficiency at shut-off, or stands for a blank.
CurvePoints filled_cells(const Rows& rows, std::size_t column) {
  CurvePoints points;
  for (const std::vector<double>& row : rows) {
    if (row[column] > 0) points.push_back({row[0], row[column]});
  }
  return points;
}

bool pumps_at(double flow, const MakersHead& head) {
  return flow > 0 && flow >= head.flows().low && flow <= head.flows().high && head.at(flow).value > 0;
}

/// An efficiency gives a shaft power only where the water gains some.
CurvePoints where_it_pumps(CurvePoints efficiencies, const MakersHead& head) {
  if (efficiencies.empty()) return {};
  const Curve given(efficiencies);
  if (const double first = head.flows().low; first > given.front().x && first < given.back().x)
    efficiencies.push_back({first, given.at(first)});
  std::erase_if(efficiencies, [&](const Curve::Point& point) { return !pumps_at(point.x, head); });
  std::ranges::sort(efficiencies, {}, &Curve::Point::x);
  if (efficiencies.empty() || efficiencies.back().x == given.back().x) return efficiencies;
  // Towards a point where the head has run out, follow them until it is down to a quarter, or its curve ends.
  double low = efficiencies.back().x, high = given.back().x;
  const double least_head = head.at(low).value / 4;
  for (int halving = 0; halving < 50; ++halving) {
    const double flow = (low + high) / 2;
    (pumps_at(flow, head) && head.at(flow).value >= least_head ? low : high) = flow;
  }
  efficiencies.push_back({low, given.at(low)});
  return efficiencies;
}

CurvePoints efficiencies_of(const CurvePoints& powers, const MakersHead& head, double unit_weight) {
  CurvePoints efficiencies;
  for (const auto& [flow, power] : powers) {
    if (pumps_at(flow, head)) efficiencies.push_back({flow, unit_weight * flow * head.at(flow).value / power});
  }
  return efficiencies;
}

Curve::Point best_of(const CurvePoints& efficiencies) {
  return efficiencies.empty() ? Curve::Point{0, 0} : std::ranges::max(efficiencies, {}, &Curve::Point::y);
}

/// The usable efficiencies among the keys.
CurvePoints read_efficiencies(const Fields& fields, const MakersHead& head, Builder& builder) {
  CurvePoints given = filled_cells(fields.rows("curve"), efficiency_column);
  if (fields.has("efficiency_curve")) {
    if (given.empty()) {
      given = filled_cells(fields.rows("efficiency_curve"), 1);
    } else {
      builder.warn("its efficiency_curve is not used, since its curve has efficiencies too; keep one of them");
    }
  } else if (given.empty()) {
    return {};
  }
  CurvePoints usable = where_it_pumps(std::move(given), head);
  if (best_of(usable).y >= least_pump_efficiency) return usable;
  builder.warn("its efficiencies are not used, since none reaches 5 % at a flow that its curve covers; check units");
  return {};
}

/// Whether the efficiencies that the powers imply are a pump's, and agree with any that are given.
bool check_powers(const CurvePoints& implied, const CurvePoints& given, Builder& builder) {
  if (const double best = best_of(implied).y; best < least_pump_efficiency || best > 1) {
    builder.warn(
        {"the shaft power in its curve is not used, since it would make the best efficiency {:.0f} %; check "
         "the units of the power, flow and head (a bare power is in W)",
         100 * best});
    return false;
  }
  constexpr double reading_error = 0.03;  // of an efficiency that is read off a chart
  for (const auto& [flow, efficiency] : implied) {
    const auto same_flow = std::ranges::find(given, flow, &Curve::Point::x);
    if (same_flow == given.end() || std::abs(efficiency - same_flow->y) <= reading_error) continue;
    builder.warn(
        {"the shaft power in its curve is not used, since at {:.4g} it makes the efficiency {:.0f} %, where "
         "{:.0f} % is given; it may be the motor's input",
         Figure{1e3 * flow, "L/s"}, 100 * efficiency, 100 * same_flow->y});
    return false;
  }
  return true;
}

}  // namespace

Keys makers_curve_keys() {
  const Column flow{"flow", Dimension::flow, between(0, 1e3)};
  return {
      Key::rows("curve",
                {flow,
                 {"head", Dimension::length, between(-1e4, 1e4)},
                 {.name = "efficiency", .range = plausible::fraction, .is_optional = true},
                 {.name = "power", .dimension = Dimension::power, .range = between(0, 1e10), .is_optional = true}},
                Key::Order::rising, "the maker's curve at rated speed; any power in it is that at the shaft")
          .assumed_by_model("published four-quadrant curves"),
      Key::choice("curve_fit", {"linear", "power", "epanet"},
                  "straight lines; or H0 - r Q^n through three points from zero flow; or straight lines that go on "
                  "beyond the points as EPANET's do")
          .first_by_default()
          .assumed("", when::given({"curve"})),
      Key::curve("efficiency_curve", flow, {"efficiency", Dimension::ratio, plausible::fraction},
                 "the maker's efficiency, if it is given at other flows than the head")
          .assumed_by_model("efficiency 0.75"),
  };
}

std::optional<MakersHead> MakersHead::read(Fields& fields) {
  const Rows& rows = fields.rows("curve");
  const Fit fit = fields.choice<Fit>("curve_fit");
  if (rows.size() < 2) {
    fields.reject("curve", "has one point", "give more, or use rated_flow and rated_head alone");
    return std::nullopt;
  }
  if (fit == Fit::power &&
      (rows.size() != 3 || rows[0][0] != 0 || rows[1][1] >= rows[0][1] || rows[2][1] >= rows[1][1])) {
    fields.reject_pair("curve", "curve_fit", "does not suit a power law",
                       "give three points with falling heads, the first at zero flow; or use \"linear\"");
    return std::nullopt;
  }
  return MakersHead(rows, fit);
}

MakersHead::MakersHead(const Rows& rows, Fit fit)
    : fit_(fit),
      given_flows_(between(rows.front()[0], rows.back()[0])),
      likely_best_flow_(std::ranges::max(rows, {}, [](const auto& row) { return row[0] * row[1]; })[0]) {
  if (fit != Fit::power) {
    // A line from shut-off to no head has its most power midway.
    if (likely_best_flow_ == 0) likely_best_flow_ = rows[1][0] / 2;
    points_ = fit == Fit::epanet ? extended_as_in_epanet(rows) : to_curve(rows);
    return;
  }
  const double shut_off = rows[0][1], middle_fall = shut_off - rows[1][1];
  exponent_ = std::log((shut_off - rows[2][1]) / middle_fall) / std::log(rows[2][0] / rows[1][0]);
  const double last_head = std::min(rows[2][1], last_head_share * shut_off);
  const double last_flow = rows[1][0] * std::pow((shut_off - last_head) / middle_fall, 1 / exponent_);
  points_ = Curve({{0, shut_off}, {last_flow, last_head}});
  likely_best_flow_ = rows[1][0];
}

Dual MakersHead::at(const Dual& flow) const {
  if (fit_ != Fit::power) return points_.at(flow);
  return points_.front().y - (points_.front().y - points_.back().y) * pow(flow / points_.back().x, exponent_);
}

std::optional<MakersPower> MakersPower::read(const Fields& fields, const MakersHead& head, Builder& builder) {
  const double unit_weight = builder.fluid().unit_weight();
  const CurvePoints efficiencies = read_efficiencies(fields, head, builder);
  const CurvePoints powers = filled_cells(fields.rows("curve"), power_column);
  const CurvePoints implied = efficiencies_of(powers, head, unit_weight);
  // The power is preferred, since it alone tells the torque at shut-off; but not if it has fewer points.
  if (!powers.empty() && check_powers(implied, efficiencies, builder) && powers.size() >= efficiencies.size())
    return MakersPower(Curve(powers), false, best_of(efficiencies.empty() ? implied : efficiencies), unit_weight);
  if (efficiencies.empty()) return std::nullopt;
  return MakersPower(Curve(efficiencies), true, best_of(efficiencies), unit_weight);
}

Dual MakersPower::at(const Dual& flow, const Dual& head) const {
  return of_efficiency_ ? unit_weight_ * flow * head / points_.at(flow) : points_.at(flow);
}

}  // namespace surge
