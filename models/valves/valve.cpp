#include <fmt/core.h>

#include <algorithm>

#include "models/controls/stroke.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/opening.hpp"
#include "models/laws/residuals.hpp"
#include "models/valves/valve_trim.hpp"

namespace surge {
namespace {

constexpr double kv_per_cv = 0.864978;  // m3/h at 1 bar, over US gpm at 1 psi
/// A K that is this much above the type's own is more than the valve's fittings and its jet could explain.
constexpr double most_extra_loss = 20;

/// The curve at x, extrapolated along its end segments.
Dual extended(const Curve& curve, const Dual& x) {
  const auto& points = curve.points();
  const auto b = std::ranges::lower_bound(points.begin() + 1, points.end() - 1, x.value, {}, &Curve::Point::x);
  return b->y + (x - b->x) * ((b->y - b[-1].y) / (b->x - b[-1].x));
}

Trim read_trim(Fields& fields, const Builder& builder, std::string_view key) {
  return fields.has(key) ? Trim(read_capacity(fields, builder, key)) : Trim(fields.choice<ValveType>("type"));
}

/// drop = r(opening) Q |Q|, between two nodes or from one to the air.
class Valve : public WithOpening<Valve> {
 public:
  Valve(Fields& fields, Builder& builder)
      : stroke_(fields, builder),
        trim_(read_trim(fields, builder, "curve")),
        reverse_trim_(fields.has("reverse_curve") ? read_trim(fields, builder, "reverse_curve") : trim_),
        outlet_head_(fields.has("to") ? unknown : builder.elevation(builder.site())),
        tight_(fields.flag("tight")),
        commanded_(builder.item().commands.any()) {
    if (fields.has("diameter")) resistance_per_k_ = builder.resistance(1, fields.number("diameter"));
    if (trim_.additive()) fields.need("diameter", "a valve of this type");
    read_open_loss(fields, builder);
    set_opening(stroke_.at(0));
  }

  [[gnu::flatten]] Dual residual(const Iterate& iterate) const override {
    if (sizing()) return fixed_flow(iterate, initial_flow_);
    if (is_shut()) return shut(iterate);
    const Dual law = loss_curve_.empty() ? orifice(iterate, drop(iterate), resistance_, reverse_resistance_)
                                         : along_loss_curve(iterate);
    return to_air() ? forward_only(iterate, law) : law;
  }

  double likely_flow() const override { return initial_flow_; }

  void start(const Iterate& steady, Log& log) override {
    if (sizing()) size_for(drop(steady).value, log);
  }

  void prepare(double time, double step, const Readings& /*last*/) override {
    last_opening_ = opening_;
    if (at_rest_) return;
    if (const double opening = stroke_.at(time); opening != opening_) set_opening(opening);
    at_rest_ = !commanded_ && time - step > stroke_.end();
  }

  void commit(const Iterate& /*solved*/, Log& log) override { log_seating(last_opening_, opening_, log); }

  std::optional<HeadRange> idle_heads() const override {
    return at_rest_ && last_opening_ == opening_ && is_shut() ? std::optional(HeadRange{}) : std::nullopt;
  }

  double opening() const { return opening_; }
  /// A gate, butterfly or ball valve stops most of the flow in the last tenth of its stroke.
  double time_scale() const override { return stroke_.time_scale() * (trim_.additive() ? 0.1 : 1); }
  bool disturbs() const override { return stroke_.moves(); }
  double acts_until() const override { return stroke_.end(); }
  Actuator* actuator() override { return &stroke_; }

 private:
  bool to_air() const { return !std::isnan(outlet_head_); }
  bool is_shut() const { return resistance_ == infinity && reverse_resistance_ == infinity; }
  bool sizing() const { return std::isnan(open_resistance_); }
  const Trim& initial_trim() const { return initial_flow_ < 0 ? reverse_trim_ : trim_; }
  Dual drop(const Iterate& iterate) const { return to_air() ? iterate.from - outlet_head_ : iterate.drop(); }

  void set_opening(double opening) {
    opening_ = opening;
    resistance_ = reverse_resistance_ = infinity;
    if (opening <= 0 && tight_) return;
    resistance_ = trim_.resistance(opening, open_resistance_, resistance_per_k_);
    reverse_resistance_ = reverse_trim_.resistance(opening, open_resistance_, resistance_per_k_);
  }

  /// The residual from `head_loss_curve`, whose flows are scaled by the relative Kv. If the curve has a loss at zero
  /// flow, nothing passes until the drop exceeds it.
  Dual along_loss_curve(const Iterate& iterate) const {
    const auto loss = [&](const Dual& flow, double resistance) {
      return resistance == infinity ? infinity : extended(loss_curve_, max(flow, 0) * std::sqrt(resistance));
    };
    return max(drop(iterate) - loss(iterate.flow, resistance_),
               min(shut(iterate), drop(iterate) + loss(-iterate.flow, reverse_resistance_)));
  }

  void read_open_loss(Fields& fields, Builder& builder) {
    if (fields.has("initial_flow")) {
      initial_flow_ = fields.number("initial_flow");
      const double opening = stroke_.at(0);
      if (initial_flow_ == 0 || opening == 0 || initial_trim().resistance(opening, 1, 1) == infinity) {
        fields.reject("initial_flow", "cannot size a valve that starts with no flow",
                      "give loss_coefficient or kv instead");
      }
    } else if (fields.has("head_loss_curve")) {
      read_loss_curve(fields, builder);
    } else if (fields.has("kv") || fields.has("cv")) {
      // Kv m3/h of water at 1000 kg/m3 lose 1 bar.
      const double kv = fields.has("kv") ? fields.number("kv") : kv_per_cv * fields.number("cv");
      open_resistance_ = 1e5 / (1000 * builder.fluid().gravity) / square(kv / 3600);
    } else {
      read_loss_coefficient(fields, builder);
    }
  }

  void read_loss_curve(Fields& fields, Builder& builder) {
    loss_curve_ = builder.curve("head_loss_curve");
    open_resistance_ = 1;
    if (loss_curve_.points().size() < 2) fields.reject("head_loss_curve", "has one point", "give at least two");
    if (trim_.additive())
      fields.reject_pair("type", "head_loss_curve", "does not go with a head_loss_curve", "use \"linear\" or a curve");
  }

  void read_loss_coefficient(Fields& fields, Builder& builder) {
    const double k = fields.number_or("loss_coefficient", trim_.open_loss());
    if (std::isnan(k)) {
      return fields.reject("", "has no loss when open",
                           "add loss_coefficient, kv, cv or initial_flow; or a type such as \"gate\"");
    }
    if (!fields.has("loss_coefficient"))
      builder.assume(fmt::format("K = {:g} fully open, for a {} valve", k, fields.text("type")));
    if (k > 0 && !trim_.additive() && !fields.need("diameter", "a loss coefficient")) return;
    open_resistance_ = k * resistance_per_k_;
    const double opening = stroke_.at(0);
    if (k == 0 && !trim_.additive() &&
        (stroke_.moves() || builder.item().commands.any() || (opening > 0 && opening < 1))) {
      fields.reject("loss_coefficient", "is 0, so the valve would do nothing until it is shut",
                    "give its loss when open, or a type with a table of its own, such as \"gate\" or \"butterfly\"");
    }
    if (to_air() && k < 1)
      builder.warn("K is under 1, but a valve to the air also loses its jet's velocity head, which K must include");
  }

  void size_for(double head_drop, Log& log) {
    const double resistance = head_drop / (initial_flow_ * std::abs(initial_flow_));
    open_resistance_ = initial_trim().open_resistance(opening_, resistance, resistance_per_k_);
    if (resistance <= 0 || open_resistance_ < 0 || (to_air() && initial_flow_ < 0)) {
      log.refuse("initial_flow",
                 Message("is more than the system can pass: it leaves {:.3g} of head across the valve",
                         Figure{head_drop, "m"}),
                 "lower it, or give loss_coefficient instead");
    }
    set_opening(opening_);
    if (resistance_per_k_ == 0) return;
    const double k = open_resistance_ / resistance_per_k_;
    std::string note = fmt::format("K = {:.4g} fully open, to pass initial_flow", k);
    if (stroke_.moves() && k > trim_.open_loss() + most_extra_loss) {
      note += fmt::format(
          ". Its type has {:.2g}, and the rest acts as a fixed orifice, so the flow falls only late in the stroke. If "
          "the valve is throttled, give its opening in place of initial_flow",
          trim_.open_loss());
    }
    log.assume(note);
  }

  Stroke stroke_;
  Trim trim_, reverse_trim_;
  Curve loss_curve_;
  double outlet_head_;  ///< `unknown` for a valve in line
  bool tight_;
  bool commanded_;        ///< by a trigger or a controller
  bool at_rest_ = false;  ///< it will never move again
  double initial_flow_ = 0;
  double resistance_per_k_ = 0;
  double open_resistance_ = unknown;  ///< until the steady state gives it, for a valve with an initial_flow

  double opening_ = 1, last_opening_ = 1;
  double resistance_ = 0, reverse_resistance_ = 0;
};

void build_valve(Fields& fields, Builder& builder) { builder.add(std::make_shared<Valve>(fields, builder)); }

}  // namespace

Model valve_model() {
  using enum Dimension;
  const Keys keys{
      Key::quantity("diameter", length, plausible::bore, "the bore in which K is measured").unlisted(because::needed),
      Key::number("loss_coefficient", plausible::loss_coefficient, "K fully open; default: the type's, if it has one")
          .assumed_by_model("fully open, for a"),
      Key::number("kv", above_zero(1e8), "m3/h at 1 bar when fully open, in place of K").unlisted(because::needed),
      Key::number("cv", above_zero(1e8), "US gpm at 1 psi when fully open, in place of K").unlisted(because::needed),
      Key::quantity("initial_flow", flow, plausible::flow, "its steady flow, from which K is found")
          .unlisted(because::needed),
      Key::curve("head_loss_curve", {"flow", flow, between(0, 1e4)}, {"head loss", length, between(0, 1e4)},
                 "its loss when fully open, in place of K; the end segments go on straight")
          .unlisted(because::needed),
      Key::choice("type", {"linear", "gate", "butterfly", "globe", "ball", "cone", "fixed_cone", "equal_percentage"},
                  "how the loss grows as it closes")
          .first_by_default()
          .assumed("Kv in proportion to the opening",
                   when::given({"opening", "closure_time", "opening_time", "schedule"})),
      capacity_key("curve", "the maker's Kv / Kv fully open against the opening, in place of `type`")
          .unlisted("the type gives it"),
      capacity_key("reverse_curve", "the `curve` for reverse flow, if it differs")
          .assumed("its curve holds both ways", when::given({"curve"})),
      Key::flag("tight", true, "false lets it leak when shut, as its curve says").unlisted(because::plain_case),
      bypassed_key(),
  };
  return {"valve",
          Family::link,
          "A valve that stays as it is or is moved by the clock, a trigger or a controller, in line or discharging to "
          "the air.",
          link_keys(true) + keys + Stroke::keys(),
          {{{"loss_coefficient"}, {"kv"}, {"cv"}, {"initial_flow"}, {"head_loss_curve"}},
           {{"type"}, {"curve", "reverse_curve"}},
           Stroke::alternatives()},
          build_valve,
          {"diameter = \"300 mm\"\ntype = \"butterfly\"\nopening = 0.6", "kv = 900\ntype = \"equal_percentage\"",
           "head_loss_curve = [[0, 0], [\"50 L/s\", \"1 m\"], [\"100 L/s\", \"3 m\"]]"},
          Traits{.closable = true,
                 .adjustable = true,
                 .prominence = Traits::Prominence::medium,
                 .specified_by = {"closure_time", "closure_exponent", "opening_time", "schedule"}}};
}

}  // namespace surge
