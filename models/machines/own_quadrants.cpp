#include "models/machines/own_quadrants.hpp"

#include <algorithm>

#include "models/framework/builder.hpp"

namespace surge {
namespace {

bool closes_the_circle(const Rows& suter) {
  const std::vector<double>&first = suter.front(), &last = suter.back();
  return first[0] <= 1e-6 && last[0] >= 360 - 1e-6 &&
         std::abs(first[1] - last[1]) + std::abs(first[2] - last[2]) <= 1e-6;
}

}  // namespace

Keys OwnQuadrants::keys() {
  using enum Dimension;
  const Range suter_values = between(-50, 50);
  return {
      Key::rows("suter", {{"x", angle, between(0, 360)}, {"WH", ratio, suter_values}, {"WB", ratio, suter_values}},
                Key::Order::rising, "its four-quadrant curves; default: the published set nearest in specific speed")
          .assumed_by_model("published four-quadrant curves"),
      Key::rows("table",
                {{"speed", ratio, between(-10, 10)},
                 {"flow", ratio, between(-10, 10)},
                 {"head", ratio, between(-500, 500)},
                 {"torque", ratio, between(-500, 500)}},
                Key::Order::any,
                "in place of `suter`: a row for each speed at each flow, with every value relative to rated")
          .assumed_by_model("published four-quadrant curves"),
  };
}

std::optional<OwnQuadrants> OwnQuadrants::read(Fields& fields) {
  OwnQuadrants own;
  own.key_ = fields.has("suter") ? "suter" : "table";
  if (!fields.has(own.key_)) return std::nullopt;
  const Rows& rows = fields.rows(own.key_);
  if (own.key_ == "table") {
    if (!Table2D::is_grid(fields, "table")) return std::nullopt;
    own.curves_ = tabled_curves({rows, 2}, {rows, 3});
    for (const std::vector<double>& row : rows) own.add_sample(row[0], row[1]);
    return own;
  }
  if (!closes_the_circle(rows)) {
    fields.reject("suter", "does not close the circle", "run x from 0 to 360 degrees, with the same WH and WB at both");
    return std::nullopt;
  }
  own.curves_ = suter_curves(to_curve(rows), to_curve(rows, Interpolation::linear, 2));
  for (int x = 0; x < 360; ++x) own.add_sample(-std::cos(x * pi / 180), -std::sin(x * pi / 180));
  return own;
}

void OwnQuadrants::add_sample(double speed, double flow) {
  const auto [head, torque] = curves_->at(speed, flow);
  samples_.push_back({speed, flow, head.value * flow, torque.value * speed});
}

double OwnQuadrants::best_efficiency(double rated_efficiency) const {
  double best = rated_efficiency;
  for (const Sample& sample : samples_) {
    const double gained = rated_efficiency * sample.water_power;
    if (sample.speed > 0 && gained > 0 && gained <= sample.shaft_power)
      best = std::max(best, gained / sample.shaft_power);
  }
  return best;
}

std::optional<Message> OwnQuadrants::breach_of(const PumpEfficiencies& efficiencies) const {
  // The most power that the shaft lacks at any sample, on the scale of WB; and that sample.
  const auto worst = [&](const PumpEfficiencies& rule) {
    const auto lack = [&](const Sample& sample) {
      const double radius = std::max(0.25, std::hypot(sample.speed, sample.flow));
      return (rule.least_shaft_power(sample.water_power).value - sample.shaft_power) / std::pow(radius, 3);
    };
    const Sample sample = std::ranges::max(samples_, {}, lack);
    return std::pair{lack(sample), sample};
  };
  const auto place = [&](const Sample& sample) {
    return key_ == "suter" ? Message("x = {:.0f} degrees", suter_angle(sample.speed, sample.flow).value)
                           : Message("speed {:g} and flow {:g}", sample.speed, sample.flow);
  };
  constexpr double rounding = 0.005, test_scatter = 0.02;
  if (const auto [lack, sample] = worst({efficiencies.rated, 1, 1}); lack > rounding) {
    return Message(
        "its `{}` creates energy, most at {}: the shaft gives less power than the water gains. Its torque or "
        "head is corrected wherever that is so; check its figures and signs",
        key_, place(sample));
  }
  if (const auto [lack, sample] = worst(efficiencies); lack > test_scatter) {
    return Message(
        "its `{}` gives an efficiency of {:.0f} % at {}, above its best of {:.0f} %. Its torque is raised "
        "wherever that is so; check that the rated point is that of best efficiency",
        key_, 100 * efficiencies.rated * sample.water_power / sample.shaft_power, place(sample),
        100 * efficiencies.pumping);
  }
  return std::nullopt;
}

}  // namespace surge
