#include "models/machines/pump_rating.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "models/framework/builder.hpp"
#include "models/laws/residuals.hpp"
#include "models/machines/pump_blend.hpp"
#include "models/machines/suter_sets.hpp"

namespace surge {
namespace {

constexpr double assumed_speed = 1480;       // rpm: a four-pole motor at 50 Hz
constexpr double assumed_efficiency = 0.75;  // EPANET's default

Figure in_litres(double flow) { return {1e3 * flow, "L/s"}; }

/// Thorley's regressions for pump and motor, from the power of each in kW and the speed in rpm.
double estimated_inertia(double power, double motor_power, double speed) {
  return 1.5e7 * std::pow(power / (speed * speed * speed), 0.9556) + 118 * std::pow(motor_power / speed, 1.48);
}

/// Of the pipes at the link's ends; or of all, if it has only valves beside it. Low is above high if there is no pipe.
Range areas_of_pipes_beside(const Builder& builder) {
  Range areas = between(infinity, 0);
  const auto include = [&](const Pipe& pipe) {
    areas = between(std::min(areas.low, pipe.area()), std::max(areas.high, pipe.area()));
  };
  for (const char* end : {"from", "to"}) {
    for (const PipeAtNode& beside : builder.pipes_at(builder.node(end))) include(*beside.pipe);
  }
  if (areas.high == 0) std::ranges::for_each(builder.network().pipes, include);
  return areas;
}

}  // namespace

Keys PumpData::keys() {
  using enum Dimension;
  const Keys rated_point{
      Key::quantity("rated_flow", flow, above_zero(1e3), "of one pump, at best efficiency; default: from the curve")
          .assumed_by_model("best efficiency at"),
      Key::quantity("rated_head", length, above_zero(1e4), "the head at the rated flow; default: from the curve")
          .assumed_by_model("best efficiency at"),
      Key::quantity("rated_speed", rotation, between(10, 1e5),
                    "the speed at the rated point; with `curve` or `power` it may be left to an estimate")
          .assumed_by_model("rated speed"),
      Key::number("efficiency", between(least_pump_efficiency, 1),
                  "the best efficiency, at the rated point; with `curve` or `power` it may be left to an estimate")
          .assumed_by_model("efficiency 0.75"),
      Key::quantity("rated_torque", torque, above_zero(1e9), "the torque at the rated point, in place of `efficiency`")
          .assumed_by_model("efficiency 0.75"),
  };
  const Keys constant_power{Key::quantity("power", power, above_zero(1e10),
                                          "in place of a curve, a constant power given to the water in the steady "
                                          "state. Beside a curve or a rated_flow it is the `motor_power`")
                                .also_beside({"curve", "rated_flow"})
                                .unlisted(because::needed)};
  const Keys rotor{
      Key::quantity("inertia", inertia, above_zero(1e9), "of one pump and its motor; default: estimated")
          .assumed_by_model("Thorley's estimate"),
      Key::quantity("flywheel", inertia, between(0, 1e9), "inertia added to each pump")
          .by_default(0)
          .unlisted(because::no_such_thing),
      Key::quantity("motor_power", power, above_zero(1e10),
                    "the rating of one motor, for the estimate of its inertia and a warning of overload")
          .unlisted("the estimate of the inertia, which is listed, then takes the pump's rated power"),
  };
  return rated_point + makers_curve_keys() + constant_power + OwnQuadrants::keys() + rotor;
}

std::vector<Alternatives> PumpData::alternatives() {
  return {{{"efficiency"}, {"rated_torque"}, {"efficiency_curve"}},
          {{"curve", "curve_fit"}, {"power"}, {"table"}},
          {{"suter"}, {"table"}},
          {{"rated_flow", "rated_head"}, {"power"}}};
}

PumpData::PumpData(Fields& fields, Builder& builder)
    : unit_weight_(builder.fluid().unit_weight()),
      flow_(fields.number_or("rated_flow", unknown)),
      head_(fields.number_or("rated_head", unknown)),
      speed_(fields.number_or("rated_speed", unknown)),
      efficiency_(fields.number_or("efficiency", unknown)),
      torque_(fields.number_or("rated_torque", unknown)),
      inertia_(fields.number_or("inertia", unknown)),
      flywheel_(fields.number("flywheel")),
      power_(fields.number_or("power", 0)),
      motor_power_(fields.number_or("motor_power", unknown)),
      pipe_areas_(areas_of_pipes_beside(builder)),
      own_quadrants_(OwnQuadrants::read(fields)) {
  if (power_ > 0 && (fields.has("curve") || fields.has("rated_flow"))) take_power_as_motors(fields, builder);
  if (fields.has("curve")) {
    read_makers_curve(fields, builder);
  } else if (power_ == 0) {
    for (const char* key : {"rated_flow", "rated_head", "rated_speed"}) fields.need(key, "a pump with no curve");
    if (!fields.has("rated_torque")) fields.need("efficiency", "a pump with no curve");
    fields.forbid({"curve_fit", "efficiency_curve"}, "a pump with no curve");
  } else if (fields.has("efficiency_curve")) {
    efficiency_curve_ = to_curve(fields.rows("efficiency_curve"));
  }
}

void PumpData::take_power_as_motors(Fields& fields, Builder& builder) {
  if (fields.has("motor_power"))
    fields.reject_pair("power", "motor_power", "is the motor's rating here, which motor_power gives too", "keep one");
  motor_power_ = std::exchange(power_, 0);
  builder.assume({"its `power` of {:.4g} is the rating of one motor", Figure{motor_power_ / 1e3, "kW"}});
}

void PumpData::read_makers_curve(Fields& fields, Builder& builder) {
  makers_head_ = MakersHead::read(fields);
  if (!makers_head_) return;
  makers_power_ = MakersPower::read(fields, *makers_head_, builder);
  best_flow_is_guessed_ = std::isnan(flow_) && !makers_power_;
  if (std::isnan(flow_)) flow_ = makers_power_ ? makers_power_->best_flow() : makers_head_->likely_best_flow();

  const double given_head = head_, on_curve = makers_head_->at(flow_).value;
  if (std::isnan(head_) || (on_curve > 0 && within(flow_, makers_head_->flows()))) head_ = on_curve;
  if (flow_ <= 0 || head_ <= 0) return fields.reject("curve", "gives no head at the rated flow", "check its points");
  if (fields.has("rated_flow") && within(flow_, makers_head_->given_flows()) &&
      std::abs(on_curve / given_head - 1) > 0.25) {
    fields.reject_pair(
        "rated_head", "curve",
        {"is {:g}, but the curve gives {:.4g} at the rated flow", Figure{given_head, "m"}, Figure{on_curve, "m"}},
        "check their units, or remove rated_head");
  } else if (std::abs(head_ / given_head - 1) > 0.01) {
    builder.assume({"a rated head of {:.4g}, which its curve gives at the rated flow, in place of {:.4g}",
                    Figure{head_, "m"}, Figure{given_head, "m"}});
  }
}

void PumpData::rate_at(double flow, double head) {
  flow_ = flow;
  head_ = own_quadrants_ ? head / std::max(1e-3, own_quadrants_->curves()->at(1, 1).head.value) : head;
}

/// From the most exact source that the case has.
double PumpData::rated_efficiency(const PumpRating& rating, Remarks& remarks) const {
  const double water_power = unit_weight_ * flow_ * head_;
  const double stated = std::isnan(torque_) ? efficiency_ : water_power / (torque_ * rating.omega());
  if (makers_power_) {
    const double best = makers_power_->best_efficiency();
    const double rated = within(flow_, makers_power_->flows())
                             ? std::min(best, water_power / makers_power_->at(flow_, head_).value)
                             : best;
    if (std::abs(stated - rated) > 0.02) {
      remarks.warnings.emplace_back(
          "its curve gives an efficiency of {:.0f} % at the rated flow, and is used in place "
          "of the {:.0f} % of its `{}`",
          100 * rated, 100 * stated, std::isnan(torque_) ? "efficiency" : "rated_torque");
    }
    return rated;
  }
  if (stated > 1 || stated < least_pump_efficiency) {
    remarks.warnings.emplace_back(
        "its rated_torque makes its efficiency {:.0f} %{}; check the units of its rated "
        "torque, flow and head",
        100 * stated, stated > 1 ? ", so the torque for 100 % is used" : "");
  }
  if (!std::isnan(stated)) return std::min(stated, 1.0);
  if (!efficiency_curve_.empty() && efficiency_curve_.at(flow_) >= least_pump_efficiency)
    return efficiency_curve_.at(flow_);
  remarks.assumptions.emplace_back("efficiency {:g}", assumed_efficiency);
  return assumed_efficiency;
}

/// A pump's own quadrants may show it to be a better turbine than a pump; and, unless the case states the best
/// efficiency, to be better somewhere than at its rated point.
PumpEfficiencies PumpData::efficiencies(double rated) const {
  double best = rated;
  if (makers_power_) {
    best = makers_power_->best_efficiency();
  } else if (own_quadrants_ && !std::isnan(torque_)) {
    best = own_quadrants_->best_efficiency(rated);
  }
  return {rated, best, own_quadrants_ ? 1 : best};
}

SharedPumpCurves PumpData::published_curves(const PumpRating& rating, Use use, Remarks& remarks) const {
  const SuterSet& set = nearest_suter_set(rating.specific_speed());
  if (use != Use::runs_on || !makers_head_) {
    remarks.assumptions.emplace_back(
        "the published four-quadrant curves of {} {} pump (specific speed {:g}; this one's is {:.0f})",
        set.name.starts_with('a') ? "an" : "a", set.name, set.specific_speed, rating.specific_speed());
  } else {
    remarks.assumptions.emplace_back("beyond its curve, the published four-quadrant curves nearest in specific speed");
  }
  return suter_curves(set.head, set.torque);
}

SharedPumpCurves PumpData::curves(const PumpRating& rating, double efficiency, Use use, Remarks& remarks) const {
  const PumpEfficiencies limits = efficiencies(efficiency);
  if (own_quadrants_) {
    if (const std::optional<Message> breach = own_quadrants_->breach_of(limits)) remarks.warnings.push_back(*breach);
  }
  SharedPumpCurves quadrants =
      held_to_energy_rule(own_quadrants_ ? own_quadrants_->curves() : published_curves(rating, use, remarks), limits);
  if (!makers_head_) return quadrants;
  if (makers_head_->fit() == MakersHead::Fit::epanet && makers_head_->given_flows().low > 0) {
    remarks.assumptions.emplace_back(
        "below the first point of its curve the head is level, as in EPANET; a real "
        "shut-off head is higher, so add that point if the pump may be throttled");
  }
  MakersData makers{*makers_head_, makers_power_, flow_, head_, rating.torque * rating.omega()};
  if (!own_quadrants_) quadrants = stretched_to_meet(makers, std::move(quadrants));
  return held_to_energy_rule(blend(std::move(makers), std::move(quadrants), limits), limits);
}

/// A bare number is in m3/s, m or W, and one that was meant in another unit may still be within its key's range.
std::optional<Message> PumpData::doubt_about_units(const PumpRating& rating) const {
  constexpr double fastest = 30, slowest = 0.01;  // m/s
  constexpr double highest_specific_speed = 600;  // over twice that of the axial set
  const Figure flow{flow_, "m3/s"};
  if (pipe_areas_.high > 0 && flow_ > fastest * pipe_areas_.high && power_ == 0) {
    return Message(
        "is far too large for its pipes, where its flow would move at {:.0f}; check the unit of its rated "
        "flow, {:g}",
        Figure{flow_ / pipe_areas_.high, "m/s"}, flow);
  }
  if (pipe_areas_.high > 0 && flow_ < slowest * pipe_areas_.low && power_ < 1e3) {
    return Message("is far too small for its pipes, where its flow would move at {:.1g}; check the unit of its {}",
                   Figure{flow_ / pipe_areas_.low, "m/s"},
                   power_ > 0 ? Message("power, {:g}", Figure{power_ / 1e3, "kW"}) : Message("rated flow, {:g}", flow));
  }
  if (rating.specific_speed() <= highest_specific_speed || (power_ > 0 && std::isnan(speed_))) return std::nullopt;
  return Message(
      "has a specific speed of {:.0f}, beyond any real pump's; {}check the unit of its rated flow, {:g}, and "
      "of its head, {:g}",
      rating.specific_speed(), std::isnan(speed_) ? "give its rated_speed, and " : "", flow, Figure{head_, "m"});
}

PumpRating PumpData::rating(Use use, Remarks& remarks) const {
  PumpRating rating{flow_, head_, speed_, unknown, inertia_};
  if (best_flow_is_guessed_ && use != Use::runs_on) {
    remarks.assumptions.emplace_back("best efficiency at {:.4g} and {:.4g} on its curve", in_litres(flow_),
                                     Figure{head_, "m"});
  }
  if (std::isnan(speed_)) {
    rating.speed = assumed_speed;
    remarks.assumptions.emplace_back("rated speed {:g} rpm", assumed_speed);
  }
  if (const std::optional<Message> doubt = doubt_about_units(rating)) remarks.warnings.push_back(*doubt);
  const double efficiency = rated_efficiency(rating, remarks);
  rating.torque = unit_weight_ * flow_ * head_ / (efficiency * rating.omega());
  if (std::isnan(inertia_)) {
    const double power = rating.torque * rating.omega();
    rating.inertia =
        estimated_inertia(power / 1e3, (std::isnan(motor_power_) ? power : motor_power_) / 1e3, rating.speed);
    if (use == Use::turns_freely) {
      remarks.assumptions.emplace_back("inertia {:.3g}, by Thorley's estimate; ask the maker for the real figure",
                                       Figure{rating.inertia, "kg m2"});
    }
  }
  rating.inertia += flywheel_;
  rating.curves = curves(rating, efficiency, use, remarks);
  return rating;
}

void PumpData::warn_about_duty(const Iterate& steady, double flow, Log& log) const {
  if (!flows_forward(steady)) {
    log.warn("runs but delivers nothing in the steady state; unless its way is shut, its head is too low for the lift");
    return;
  }
  if (steady.drop().value > still_head)
    log.warn("runs but loses head in the steady state; check the levels, and that `from` is its suction side");
  if (!makers_head_) {
    if (own_quadrants_ || (flow > 0.25 * flow_ && flow < 1.5 * flow_)) return;
    log.warn(
        {"its duty is {:.0f} % of its rated flow, where its head is only an estimate; check the rated flow and "
         "head and their units, or give its curve",
         100 * flow / flow_});
    return;
  }
  const Range given = makers_head_->given_flows();
  const double margin = 0.005 * given.high;
  if (flow >= given.low - margin && flow <= given.high + margin) return;
  std::string_view epanet;
  if (makers_head_->fit() == MakersHead::Fit::epanet && flow < given.low) epanet = " (EPANET may shut such a pump)";
  if (makers_head_->fit() != MakersHead::Fit::linear && flow > makers_head_->flows().high)
    epanet = " (EPANET extends a curve further, and gives another flow)";
  log.warn(
      {"its duty is off the maker's curve: {:.4g} at rated speed, where the curve covers {:.4g} to {:.4g}. Its "
       "head there is an estimate{}; check the levels and units, or extend the curve",
       in_litres(flow), in_litres(given.low), in_litres(given.high), epanet});
}

}  // namespace surge
