#include <algorithm>

#include "models/framework/builder.hpp"
#include "models/laws/residuals.hpp"

namespace surge {
namespace {

/// The drops in head from `from` to `to` (run), and from `from` to the branch's node (branch).
struct Drops {
  Dual run, branch;
};

/// Gardel's losses in a right-angled tee, on the velocity head of the leg that carries the whole flow.
/// The terms in the area ratio for combining flow are unconfirmed: recalled, and seen in no source or run of WHAMO.
class TeeLaw {
 public:
  TeeLaw(const Fields& fields, double gravity)
      : from_bore_(fields.number("diameter")),
        to_bore_(fields.number_or("to_diameter", from_bore_)),
        branch_bore_(fields.number_or("branch_diameter", from_bore_)),
        fillet_(fields.number("fillet")),
        branch_coefficient_(fields.number("branch_coefficient")),
        gravity_(gravity) {}

  /// The flows are out of the tee at `to` and at `branch`.
  /// With a wide branch or a large fillet the formulas can make the tee gain energy. So both ways get a further loss,
  /// in proportion to their flows, wherever the tee would lose less than its through flow does alone.
  Drops drops(const Dual& run, const Dual& branch) const {
    const Drops by_formulas = gardel(run, branch);
    const Dual through = run.value * (run + branch).value > 0 ? min(abs(run), abs(run + branch)) : 0;
    const Dual least_power = 0.03 * per_flow_squared(std::max(from_bore_, to_bore_)) * through * through * through;
    const Dual shortfall = least_power - (run * by_formulas.run + branch * by_formulas.branch);
    if (shortfall.value <= 1e-100) return by_formulas;
    const Dual resistance = shortfall / (run * run + branch * branch);
    return {by_formulas.run + resistance * run, by_formulas.branch + resistance * branch};
  }

  bool has_even_bores() const { return branch_bore_ == from_bore_ && branch_bore_ == to_bore_; }

 private:
  Drops gardel(const Dual& run, const Dual& branch) const {
    const Dual inflow = run + branch;
    if (inflow.value * run.value >= 0)
      return inflow.value + run.value >= 0 ? forward(run, branch) : backward(run, branch);
    // The branch carries the whole flow, which Gardel's formulas do not cover. Interpolate between the two limits, in
    // which all of it passes through `from` or through `to`.
    const Drops by_from = branch.value > 0 ? forward(0, branch) : backward(0, branch);
    const Drops by_to = branch.value > 0 ? backward(-branch, branch) : forward(-branch, branch);
    const Dual share = inflow / branch;
    return {by_to.run + share * (by_from.run - by_to.run), by_to.branch + share * (by_from.branch - by_to.branch)};
  }

  Drops forward(const Dual& run, const Dual& branch) const { return along(run, branch, from_bore_, to_bore_); }

  Drops backward(const Dual& run, const Dual& branch) const {
    const Drops mirrored = along(-(run + branch), branch, to_bore_, from_bore_);
    return {-mirrored.run, mirrored.branch - mirrored.run};
  }

  /// The drops from the upstream end of the run, given the flows that leave downstream and by the branch.
  Drops along(const Dual& run, const Dual& branch, double upstream_bore, double downstream_bore) const {
    return branch.value >= 0 ? dividing(run, branch, upstream_bore) : combining(run + branch, -branch, downstream_bore);
  }

  // With whole flow Q, the through flow t is (1 - q) Q and the side flow s is q Q.
  Drops dividing(const Dual& t, const Dual& s, double bore) const {
    const double a = square(branch_bore_ / bore), rounding = 1 - 0.9 * std::sqrt(fillet_ / bore / a);
    const Dual run = 0.03 * t * t + 0.35 * s * s - 0.2 * s * t;
    const Dual side =
        branch_coefficient_ * t * t + (1 + (0.4 - 0.1 * a) / (a * a)) * rounding * s * s + 0.4 * (1 + 1 / a) * s * t;
    return {run * per_flow_squared(bore), side * per_flow_squared(bore)};
  }

  Drops combining(const Dual& t, const Dual& s, double bore) const {
    const double a = square(branch_bore_ / bore), rounding = std::sqrt(fillet_ / bore);
    const Dual run = 0.03 * t * t + (0.62 - rounding + 0.38 * (1 - a)) * s * s + (2 - a) * s * t;
    const Dual side =
        -(branch_coefficient_ - 0.03) * t * t + (1.2 - rounding + 0.8 * (1 / (a * a) - 1)) * s * s + (2 - a) * s * t;
    return {run * per_flow_squared(bore), (run - side) * per_flow_squared(bore)};
  }

  double per_flow_squared(double bore) const { return 1 / (2 * gravity_ * square(circle_area(bore))); }

  double from_bore_, to_bore_, branch_bore_, fillet_, branch_coefficient_, gravity_;
};

/// One of the two flow paths through a tee. It takes the other path's flow from the last solution. That lag is
/// harmless, since the tee's loss has only about V / a times the effect on the flow that the pipes' impedance has.
template <class Derived>
class TeePath : public Cloneable<Derived> {
 public:
  TeePath(const TeeLaw& law, int other) : law_(law), other_(other) {}

  bool revise(const Iterate& steady, const Readings& solved) override {
    const double change = solved.element_flow(other_) - other_flow_;
    other_flow_ += change;
    return std::abs(change) * steady.impedance > still_head;
  }
  void prepare(double /*time*/, double /*step*/, const Readings& last) override {
    other_flow_ = last.element_flow(other_);
  }

 protected:
  TeeLaw law_;
  int other_;
  double other_flow_ = 0;
};

class Branch : public TeePath<Branch> {
 public:
  using TeePath::TeePath;

  Dual residual(const Iterate& iterate) const override {
    return iterate.drop() - law_.drops(other_flow_, iterate.flow).branch;
  }
};

class TeeRun : public TeePath<TeeRun> {
 public:
  using TeePath::TeePath;

  Dual residual(const Iterate& iterate) const override {
    return iterate.drop() - law_.drops(iterate.flow, other_flow_).run;
  }

  void start(const Iterate& steady, Log& log) override { commit(steady, log); }

  void commit(const Iterate& solved, Log& log) override {
    constexpr double noticeable = 0.03;  // m
    const double run = solved.flow.value;
    const bool into_branch = run * (run + other_flow_) < 0;
    if (warned_ || (!into_branch && (other_flow_ >= 0 || law_.has_even_bores()))) return;
    warned_ = std::abs(law_.drops(run, other_flow_).branch.value) > noticeable;
    if (warned_) {
      log.warn(
          "at times its branch carries the whole flow, or feeds a run of another bore. Its losses have been "
          "checked for neither");
    }
  }

  std::vector<Quantity> quantities() const override { return {{"flow", "m3/s"}, {"branch_flow", "m3/s"}}; }
  void read(double flow, const Readings& now, std::span<double> values) const override {
    values[0] = flow;
    values[1] = now.element_flow(other_);
  }

 private:
  bool warned_ = false;
};

void build_tee(Fields& fields, Builder& builder) {
  const int branch = builder.node("branch");
  if (branch == builder.node("from") || branch == builder.node("to"))
    return fields.reject("branch", "is also an end of the run", "give the tee three different nodes");
  if (fields.number("fillet") > fields.number_or("branch_diameter", fields.number("diameter")) / 2)
    return fields.reject("fillet", "is more than the branch's radius", "check its unit");
  const TeeLaw law(fields, builder.fluid().gravity);
  const int run = static_cast<int>(builder.network().elements.size());
  builder.add(std::make_shared<TeeRun>(law, run + 1));
  builder.add_part(std::make_shared<Branch>(law, run), builder.site(), branch);
}

}  // namespace

Model tee_model() {
  using enum Dimension;
  const Keys keys{
      Key::node("branch", "the node at the start of its side branch").required(),
      Key::quantity("diameter", length, plausible::bore, "of the run").required(),
      Key::quantity("to_diameter", length, plausible::bore, "of the run at `to`, if it differs")
          .unlisted(because::plain_case),
      Key::quantity("branch_diameter", length, plausible::bore, "default: the run's")
          .assumed("the branch has the run's bore"),
      Key::quantity("fillet", length, between(0, 15), "radius of the branch's edge").by_default(0).assumed(),
      Key::number("branch_coefficient", between(0, 2), "K into the branch as its flow tends to nothing")
          .by_default(0.95)
          .assumed(),
  };
  return {"tee",
          Family::link,
          "A right-angled tee whose losses follow the split of the flow. Its run goes from `from` to `to`.",
          link_keys() + keys,
          {},
          build_tee,
          {"branch = \"side\"\ndiameter = \"300 mm\"\nbranch_diameter = \"200 mm\"",
           "branch = \"side\"\ndiameter = \"200 mm\"\nbranch_diameter = \"300 mm\""}};
}

}  // namespace surge
