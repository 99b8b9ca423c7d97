#include "engine/output/settling.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/network/control.hpp"

namespace surge {
namespace {

using Measure = RunMonitor::Measure;
using Series = RunMonitor::Series;
using Finding = std::optional<Message>;

// What counts as a change: half of the 1 % of the surge that the default step aims at.
constexpr double head_share = 0.005, least_head = 0.005;  // of the surge; m
constexpr double series_share = 0.01;                     // of the range of any other series
constexpr double least_level = 1e-3, least_share = 1e-4;  // m; of the size of a speed or an opening
constexpr double noise_share = 0.1;                       // of that change
constexpr double repeat_share = 0.02;                     // likewise, from one period to the next
/// The peaks of a ringing differ by this share of its swing, from beats and from where the samples fall. Levels and
/// volumes are integrals, and so smoother.
constexpr double ripple_share = 0.2, stored_ripple_share = 0.05;

/// A drift of head or flow is carried on for this many times as long as it has been watched. Stored water or air that
/// drifts must end at a floor, a crest or a shut valve, however far off, so that is carried on for ever.
constexpr double drift_horizon = 5;

/// While waves ring, they may fall into step and reach higher than of late, by this share of their recent amplitude.
/// Cavities and air pockets that close make new fronts, and so more.
constexpr double beat_share = 0.25, slam_share = 1;
/// The share of the time, at its end, in which the envelope must not have widened: always; where waves that fall into
/// step could pass it; and where slams could.
constexpr double quiet_share = 0.4, quiet_share_ringing = 0.75, quiet_share_slamming = 0.9;

/// A series heads for a trigger if it may yet cover this share of the gap.
constexpr double least_approach = 0.01;
/// A trigger is still cycling until it has been quiet for this many of its last cycles.
constexpr double longest_cycle = 1.5;

class SettlingRules {
 public:
  explicit SettlingRules(const RunMonitor& monitor)
      : monitor_(monitor),
        system_(monitor.grid().system),
        head_change_(std::max(head_share * monitor.surge(), least_head)) {}

  Finding finding() const {
    if (cycles_repeat()) return {};
    if (monitor_.ends().empty()) return scheduled();
    if (Finding found = trigger_may_fire()) return found;
    if (repeats_itself()) return {};
    for (const auto rule :
         {&SettlingRules::storage_drifts, &SettlingRules::waves_under_way, &SettlingRules::envelope_widens,
          &SettlingRules::motion_drifts, &SettlingRules::ringing_may_pass}) {
      if (Finding found = (this->*rule)()) return found;
    }
    return {};
  }

  /// The last whole cycle, and no less than the usual share of the time, must have set no new extreme. In that time
  /// nothing may have happened by the clock, and no trigger may have fired for the first time.
  bool cycles_repeat() const {
    const double now = monitor_.time();
    double quiet_from = infinity, last_new_event = monitor_.timetable_ends();
    for (const int i : system_.controls) {
      const auto [first, last_but_one, last] = system_.elements[i]->control()->firings();
      last_new_event = std::fmax(last_new_event, first);
      if (now - last <= longest_cycle * (last - last_but_one)) quiet_from = std::min(quiet_from, last_but_one);
    }
    if (quiet_from == infinity) return false;
    quiet_from = std::min(quiet_from, now - quiet_share * (now - monitor_.timetable_ends()));
    const auto& checkpoints = monitor_.checkpoints();
    const auto after = std::ranges::upper_bound(checkpoints, quiet_from, {}, &RunMonitor::Checkpoint::time);
    return quiet_from > last_new_event && after != checkpoints.begin() && nothing_new_since(after[-1]);
  }

 private:
  bool nothing_new_since(const RunMonitor::Checkpoint& checkpoint) const {
    for (std::size_t i = 0; i < checkpoint.envelope.size(); ++i) {
      if (beyond(monitor_.envelopes().back()[i], checkpoint.envelope[i]) > head_change_) return false;
    }
    for (std::size_t i = 0; i < checkpoint.series.size(); ++i) {
      const Series& series = monitor_.series()[i];
      if (stores(series) && beyond(series.ever, checkpoint.series[i]) > least_change(series)) return false;
    }
    return true;
  }

  /// A series that sets no new extreme may still reach a trigger: by a drift, however slow, or by waves that fall into
  /// step. One that is beyond the threshold must come back first.
  Finding trigger_may_fire() const {
    for (const Series& series : monitor_.series()) {
      if (series.measure != Measure::watched) continue;
      const std::optional<Control::Threshold> armed = system_.elements[series.element]->control()->armed();
      if (!armed) continue;
      const Trend trend = monitor_.trend(series);
      const Swing recent = trend.over(1 - std::clamp(periods(1), 0.25, 1.0), 1);
      const double threshold = armed->side * armed->value, reach = recent.reach(armed->side), gap = threshold - reach;
      if (-recent.reach(-armed->side) > threshold) continue;
      const double onward = armed->side * (reach + least_approach * gap);
      const Swing bounds = armed->side > 0 ? Swing{-infinity, onward} : Swing{onward, infinity};
      const double noise = std::max(1e-3 * least_approach * gap, ripple_share * series.swings.back().width());
      if (gap > beat_share * recent.width() / 2 && trend.heading_out_of(bounds, noise, infinity) == 0) continue;
      const PlacedElement& placed = system_.network.elements[series.element];
      return address_of(placed.kind, placed.id) + " may still fire";
    }
    return {};
  }

  Finding scheduled() const {
    const LastAction& last = monitor_.last_scheduled();
    const std::string address = address_of(last.kind, last.id);
    if (last.time == infinity) return address + " has yet to finish acting";
    return Message("{} acts until {:g}", address, Figure{last.time, "s"});
  }

  /// Whether all has gone as it did a period earlier, for the time that a wave needs to cross the system and a little
  /// more. The state has then come round again, as on a line without friction, and will do so for ever.
  bool repeats_itself() const {
    const auto lag = static_cast<std::size_t>(monitor_.intervals_in_period());
    const std::size_t count = monitor_.ends().size(), compared = lag / 4 + 1;
    if (lag == 0 || count < lag + compared) return false;
    return std::ranges::all_of(monitor_.series(), [&](const Series& series) {
      for (std::size_t i = count - compared; i < count; ++i) {
        const Swing &now = series.swings[i], &then = series.swings[i - lag];
        // The last interval may have been cut short.
        const double change = std::max(beyond(now, then), i + 1 < count ? beyond(then, now) : 0);
        if (change > repeat_share * least_change(series)) return !matters(series);
      }
      return true;
    });
  }

  /// A vessel, a tank or a pocket makes the slowest cycle longer than that of the pipes alone.
  Finding waves_under_way() const {
    const bool stored = std::ranges::any_of(monitor_.series(), [&](const Series& series) {
      return stores(series) && series.ever.width() > least_change(series);
    });
    const double needed = (stored ? 2 : 1) * monitor_.period();
    if (monitor_.ends().back() >= needed * (1 - 1e-9) || monitor_.surge() < noise_share * least_head) return {};
    return Message("the waves need at least {:.3g} after the last event", Figure{needed, "s"});
  }

  Finding storage_drifts() const {
    for (const Series& series : monitor_.series()) {
      if (!stores(series)) continue;
      if (Finding found = drift_of(series)) return found;
      if (may_close(series)) return Message("{} is still changing, and its collapse may be to come", name_of(series));
    }
    return {};
  }

  Finding motion_drifts() const {
    for (const Series& series : monitor_.series()) {
      if (stores(series) || series.measure == Measure::watched || !matters(series)) continue;
      if (Finding found = drift_of(series)) return found;
    }
    return {};
  }

  Finding drift_of(const Series& series) const {
    const double change = least_change(series);
    const Swing seen = series.measure == Measure::head ? monitor_.extremes(series.place) : series.ever;
    const Swing bounds{seen.lowest - change, seen.highest + change};
    const double ripple = stores(series) ? stored_ripple_share * series.swings.back().width()
                                         : ripple_share * monitor_.trend(series).over(1 - periods(1), 1).width();
    const double noise = std::max(noise_share * change, ripple);
    const int side = monitor_.trend(series).heading_out_of(bounds, noise, stores(series) ? infinity : drift_horizon);
    if (side == 0) return {};
    const auto way =
        series.measure == Measure::volume ? std::array{"shrinking", "growing"} : std::array{"falling", "rising"};
    return Message("{} is still {}", name_of(series), way[side > 0 ? 1 : 0]);
  }

  Finding envelope_widens() const { return widening_in(quiet_share); }

  /// Of a head's extremes, or those of a level or a volume, in this share of the time at its end.
  Finding widening_in(double share) const {
    const std::vector<double>& ends = monitor_.ends();
    const auto then = std::ranges::upper_bound(ends, (1 - share) * ends.back()) - ends.begin();
    const Figure lately{ends.back() - (then > 0 ? ends[then - 1] : 0), "s"};
    const std::vector<Swing>&now = monitor_.envelopes().back(), &before = monitor_.envelopes()[then];
    const auto growth = [&](std::size_t point) { return beyond(now[point], before[point]); };
    std::size_t worst = 0;
    for (std::size_t point = 1; point < now.size(); ++point) {
      if (growth(point) > growth(worst)) worst = point;
    }
    if (growth(worst) > head_change_) {
      return Message("the envelope {} widened by {:.2g} in the last {:.3g}",
                     place_of(monitor_.envelope_points()[worst].place), Figure{growth(worst), "m"}, lately);
    }
    for (const Series& series : monitor_.series()) {
      if (!stores(series) || series.element == none) continue;
      Swing earlier = series.before;
      earlier.take(monitor_.trend(series).over(0, 1 - share));
      if (beyond(series.ever, earlier) > least_change(series))
        return Message("{} reached a new extreme in the last {:.3g}", name_of(series), lately);
    }
    return {};
  }

  /// Ringing that comes close to the envelope must have stayed inside it for longer.
  Finding ringing_may_pass() const {
    const bool slams = closes_pockets();
    // Of late is the last quarter, or more to hold two periods.
    const double lately = std::clamp(periods(2), 0.25, 0.5);
    for (const Series& series : monitor_.series()) {
      if (series.measure != Measure::head) continue;
      const Swing recent = monitor_.trend(series).over(1 - lately, 1);
      const double more = slams ? slam_share * recent.width() / 2
                                : beat_share * std::min(recent.width() / 2, quickest_swing(series, lately));
      if (beyond({recent.lowest - more, recent.highest + more}, monitor_.extremes(series.place)) <= head_change_)
        continue;
      if (!widening_in(slams ? quiet_share_slamming : quiet_share_ringing)) return {};
      return Message("{} still swings by {:.3g}, close to its extremes{}", name_of(series), Figure{recent.width(), "m"},
                     slams ? ", while cavities or air pockets open and close" : "");
    }
    return {};
  }

  /// The widest swing within one interval of late. It has the whole of a wave's front, but little of a slow
  /// oscillation.
  double quickest_swing(const Series& series, double share) const {
    const std::vector<double>& ends = monitor_.ends();
    double widest = 0;
    for (std::size_t i = 0; i < ends.size(); ++i) {
      if (ends[i] > (1 - share) * ends.back()) widest = std::max(widest, series.swings[i].width());
    }
    return widest;
  }

  /// Whether a cavity has been open, or an air pocket both open and shut, in the later half of the time.
  bool closes_pockets() const {
    if (monitor_.time_since_parted() < monitor_.ends().back() / 2) return true;
    return std::ranges::any_of(monitor_.series(), [&](const Series& series) {
      const Swing recent = monitor_.trend(series).over(0.5, 1);
      return series.measure == Measure::volume && recent.lowest <= 0 && recent.highest > least_volume(series);
    });
  }

  /// A pocket that began at nothing ends with a slam, however small it has become beside its largest size. One that
  /// has been open of late must neither be shrinking, nor swing by so much that it could close.
  bool may_close(const Series& series) const {
    if (series.measure != Measure::volume || series.ever.lowest > series_share * series.ever.highest) return false;
    const Trend trend = monitor_.trend(series);
    const Swing late = trend.over(0.75, 1);
    if (late.lowest <= least_volume(series)) return false;
    return trend.over(0.5, 0.75).lowest - late.lowest > series_share * late.lowest || late.width() > late.lowest / 2;
  }

  /// As a share of the time that has been watched.
  double periods(double count) const { return count * monitor_.period() / monitor_.ends().back(); }

  static bool stores(const Series& series) {
    return series.measure == Measure::level || series.measure == Measure::volume;
  }

  /// Forces and powers follow from the heads and flows. A speed or an opening acts only through a flow, so a pump may
  /// coast on behind its shut check valve.
  bool matters(const Series& series) const {
    if (series.measure != Measure::other) return true;
    if (series.quantity.unit.starts_with('N') || series.quantity.unit == "W") return false;
    for (const Series* flow = &series; flow >= monitor_.series().data() && flow->element == series.element; --flow) {
      if (flow->measure != Measure::flow) continue;
      const Swing recent = monitor_.trend(*flow).over(0.75, 1);
      return std::max(recent.highest, -recent.lowest) > least_flow(*flow);
    }
    return true;
  }

  /// The flow whose stopping would just change a head, by Joukowsky's law.
  double least_flow(const Series& series) const {
    if (series.place.node == none) return 0;
    return head_change_ / system_.node_impedance[series.place.node];
  }
  /// What that flow moves in a step.
  double least_volume(const Series& series) const { return least_flow(series) * monitor_.grid().step; }

  double least_change(const Series& series) const {
    const double own = series_share * series.ever.width();
    switch (series.measure) {
      case Measure::head: return head_change_;
      case Measure::flow: return std::max(own, least_flow(series));
      case Measure::level: return std::max(own, least_level);
      case Measure::volume: return std::max(own, least_flow(series) * monitor_.period());
      default: return std::max(own, least_share * std::max(series.ever.highest, -series.ever.lowest));
    }
  }

  static double beyond(const Swing& swing, const Swing& bounds) {
    return std::max(swing.highest - bounds.highest, bounds.lowest - swing.lowest);
  }

  Message place_of(const GridPoint& at) const {
    if (at.node != none) {
      const Node& node = system_.network.nodes[at.node];
      return (node.listed ? "at " : "in ") + address_of(node.kind, node.id);
    }
    return {"in {} at chainage {:.0f}", address_of("pipe", monitor_.grid().pipe(at.span).id),
            Figure{monitor_.grid().chainage(at.span, at.point), "m"}};
  }

  Message name_of(const Series& series) const {
    if (&series == &monitor_.series().back()) return "a vapour cavity";
    if (series.element == none) return {"the {} {}", series.quantity.name, place_of(series.place)};
    const PlacedElement& placed = system_.network.elements[series.element];
    return {"the {} of {}", series.quantity.name, address_of(placed.kind, placed.id)};
  }

  const RunMonitor& monitor_;
  const System& system_;
  double head_change_;  ///< the least that counts, m
};

}  // namespace

std::optional<Message> still_changing(const RunMonitor& monitor) { return SettlingRules(monitor).finding(); }

bool cycles_repeat(const RunMonitor& monitor) { return SettlingRules(monitor).cycles_repeat(); }

}  // namespace surge
