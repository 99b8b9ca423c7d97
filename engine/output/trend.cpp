#include "engine/output/trend.hpp"

#include <array>

namespace surge {
namespace {

/// A movement has ended once the series has not gone further for this share of its duration.
constexpr double wait_after_turn = 0.5;
/// A movement up to this many times as long as an earlier one in its direction belongs to the same oscillation. The
/// first swing from a state of equilibrium takes a quarter of a period, and the later ones take half.
constexpr double like_duration = 3;
/// A geometric series gives a quarter of what is left of a decay as 1 / t, which is how square-law friction acts.
constexpr double slow_decay = 4;

}  // namespace

Swing Trend::over(double from_share, double to_share) const {
  Swing swing;
  for (std::size_t i = 0; i < ends_.size(); ++i) {
    if (ends_[i] > from_share * ends_.back() && ends_[i] <= to_share * ends_.back()) swing.take(swings_[i]);
  }
  return swing;
}

/// It turns where it first comes within `noise` of the furthest that it ever goes from `first` on.
Trend::Movement Trend::movement_from(std::size_t first, int side, double noise) const {
  double furthest = -infinity;
  for (const Swing& swing : swings_.subspan(first)) furthest = std::max(furthest, swing.reach(side));
  std::size_t turn = first;
  while (swings_[turn].reach(side) < furthest - noise) ++turn;
  const double start = first > 0 ? ends_[first - 1] : 0;
  return {side, first, turn, start, ends_[turn] - start};
}

double Trend::reach_by(const Movement& movement, double time) const {
  double reach = -swings_[movement.first > 0 ? movement.first - 1 : 0].reach(-movement.side);
  for (std::size_t i = movement.first; i < ends_.size() && ends_[i] <= time; ++i)
    reach = std::max(reach, swings_[i].reach(movement.side));
  return reach;
}

/// How far out the movement may end, from its gains in the last two thirds of the time since it began.
double Trend::forecast(const Movement& movement, double noise, double horizon) const {
  const double now = ends_.back(), third = (now - movement.start) / 3;
  const double reach = reach_by(movement, now), before = reach_by(movement, now - third);
  const double gain = reach - before, earlier_gain = before - reach_by(movement, now - 2 * third);
  if (gain <= noise) return reach;
  const double at_this_rate = gain / third * horizon * now;
  if (gain >= earlier_gain) return reach + at_this_rate;
  return reach + std::min(at_this_rate, slow_decay * gain * gain / (earlier_gain - gain));
}

/// Walks from the series' furthest point to the furthest on the other side after that, and so on to the end. These
/// turning points close in on each other. With nothing to drive it, an oscillation loses energy and stays between its
/// last two, so only a movement that is still under way, and is slower than any before it, can lead outside.
int Trend::heading_out_of(const Swing& bounds, double noise, double horizon) const {
  std::array<double, 2> longest{};  // of the falls, and of the rises
  const Movement rise = movement_from(0, 1, noise), fall = movement_from(0, -1, noise);
  for (Movement movement = rise.turn < fall.turn ? rise : fall;;
       movement = movement_from(movement.turn + 1, -movement.side, noise)) {
    double& precedent = longest[movement.side > 0 ? 1 : 0];
    const bool ended = ends_.back() - ends_[movement.turn] >= wait_after_turn * movement.duration;
    if (!ended && movement.duration > like_duration * precedent &&
        forecast(movement, noise, horizon) > bounds.reach(movement.side))
      return movement.side;
    if (movement.turn + 1 == swings_.size()) return 0;
    precedent = std::max(precedent, movement.duration);
  }
}

}  // namespace surge
