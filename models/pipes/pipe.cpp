#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/framework/builder.hpp"
#include "models/laws/residuals.hpp"
#include "models/pipes/cross_section.hpp"
#include "models/pipes/materials.hpp"
#include "models/valves/slam.hpp"

namespace surge {
namespace {

/// In the order of FrictionFormula.
constexpr std::array<std::string_view, 5> friction_keys{"friction_factor", "roughness", "hazen_williams",
                                                        "modified_hazen_williams", "manning"};

constexpr double rock_roughness = 0.01, tunnel_bore = 2;  // m

enum class Restraint { joints, anchored, upstream };

class PipeCheckValve : public Cloneable<PipeCheckValve> {
 public:
  explicit PipeCheckValve(double area) : check_valve_events_(area) {}

  Dual residual(const Iterate& iterate) const override { return forward_only(iterate, iterate.drop()); }
  void start(const Iterate& steady, Log& /*log*/) override { check_valve_events_.start(steady); }
  void commit(const Iterate& solved, Log& log) override { check_valve_events_.commit(solved, log); }

 private:
  CheckValveEvents check_valve_events_;
};

/// Fills in a pipe from its fields.
class PipeReader {
 public:
  PipeReader(Fields& fields, Builder& builder) : fields_(fields), builder_(builder), pipe_(builder.own_pipe()) {
    if (fields.has("material")) material_ = &materials()[fields.choice<int>("material")];
  }

  void read() {
    read_length();
    if (!read_section()) return;
    read_moduli();
    read_friction();
    read_wave_speed();
    if (fields_.has("creep")) read_creep();
    note_moduli();
    read_fatigue_curve();
    pipe_.segments = {static_cast<int>(fields_.number_or("whamo_segments", 0)), fields_.number("whamo_area_ratio")};
    pipe_.closed = pipe_.closed || fields_.flag("closed");
    if (fields_.flag("check_valve") && !pipe_.closed) builder_.add(std::make_shared<PipeCheckValve>(pipe_.area()));
  }

 private:
  void read_length() {
    if (!fields_.has("profile")) {
      fields_.forbid({"profile_depth", "chainage_range", "chainage_column", "elevation_column"},
                     "a pipe with no profile");
      if (fields_.need("length", "a pipe with no profile")) pipe_.length = fields_.number("length");
      return;
    }
    fields_.forbid({"chainage_column", "elevation_column"}, "a profile that is not in a CSV file or a workbook");
    std::vector<Curve::Point> points = surveyed_points();
    if (points.empty()) return;
    for (Curve::Point& point : points) point.y -= fields_.number("profile_depth");
    const double surveyed = points.back().x - points.front().x;
    pipe_.profile = Curve(std::move(points));
    pipe_.length = fields_.number_or("length", surveyed);
    if (std::abs(pipe_.length / surveyed - 1) > 0.05) {
      builder_.warn(Message("its length is {:g} but its profile covers {:g}, and is stretched to fit",
                            Figure{pipe_.length, "m"}, Figure{surveyed, "m"}));
    }
    warn_about_steepness();
    builder_.fit_nodes_to_profile();
  }

  /// A pipe cannot rise by more than its length. One that seems to probably has a chainage in kilometres read as
  /// metres.
  void warn_about_steepness() {
    const std::vector<Curve::Point>& points = pipe_.profile.points();
    double climb = 0;
    for (std::size_t i = 1; i < points.size(); ++i) climb += std::abs(points[i].y - points[i - 1].y);
    if (climb <= 1.1 * pipe_.length) return;
    builder_.warn(
        Message("rises and falls by {:g} in a length of {:g}, which no pipe can; check the unit of "
                "its chainage, which is the distance along the pipe",
                Figure{climb, "m"}, Figure{pipe_.length, "m"}));
  }

  std::vector<Curve::Point> surveyed_points() {
    const Curve survey = to_curve(fields_.rows("profile"));
    const double first = survey.front().x, last = survey.back().x;
    if (last == first) {
      fields_.reject("profile", "covers no distance", "give at least two points at different chainages");
      return {};
    }
    if (!fields_.has("chainage_range")) return survey.points();

    const std::vector<double>& range = fields_.numbers("chainage_range");
    if (range.size() != 2 || range[0] >= range[1] || range[0] < first - 1e-6 || range[1] > last + 1e-6) {
      fields_.reject("chainage_range", "is not a stretch of the profile",
                     {"give [from, to], rising, between {:g} and {:g}", Figure{first, "m"}, Figure{last, "m"}});
      return {};
    }
    std::vector<Curve::Point> points{{range[0], survey.at(range[0])}};
    std::ranges::copy_if(survey.points(), std::back_inserter(points),
                         [&](const Curve::Point& point) { return point.x > range[0] && point.x < range[1]; });
    points.push_back({range[1], survey.at(range[1])});
    return points;
  }

  bool read_section() {
    WallProperties& wall = pipe_.wall;
    if (material_ != nullptr) wall.material = material_->name;
    const std::optional<CrossSection> section = read_cross_section(fields_, builder_, wall.material);
    if (!section) return false;
    pipe_.diameter = section->bore;
    thickness_ = section->wall;
    wall.thickness = section->least_wall;
    wall.lining = section->lining;
    wall.inside_diameter = section->bore + 2 * section->lining;
    if (section->wall > section->least_wall) wall.inside_diameter += 2 * (section->wall - section->least_wall);
    return true;
  }

  void read_moduli() {
    WallProperties& wall = pipe_.wall;
    if (material_ != nullptr) {
      wall.youngs_modulus = material_->youngs_modulus;
      wall.long_term_modulus = material_->long_term_modulus;
    }
    if (fields_.has("youngs_modulus")) {
      const bool creeps = material_ != nullptr && material_->long_term_modulus != material_->youngs_modulus;
      wall.youngs_modulus = fields_.number("youngs_modulus");
      if (!creeps) wall.long_term_modulus = wall.youngs_modulus;
    }
    wall.long_term_modulus = fields_.number_or("long_term_modulus", wall.long_term_modulus);
  }

  void read_friction() {
    const Conventions& conventions = builder_.conventions();
    FrictionLaw& law = pipe_.friction;
    law = {.minor_loss = fields_.number("minor_loss") / pipe_.length,
           .diameter = pipe_.diameter,
           .viscosity = conventions.fluid.viscosity,
           .gravity = conventions.fluid.gravity,
           .constants = conventions.loss_constants};
    const auto key = std::ranges::find_if(friction_keys, [&](std::string_view name) { return fields_.has(name); });
    if (key != friction_keys.end()) {
      law.formula = static_cast<FrictionFormula>(key - friction_keys.begin());
      law.coefficient = fields_.number(*key);
    } else if (material_ != nullptr) {
      law.formula = material_->formula;
      law.coefficient = material_->friction;
      builder_.assume(law.formula == FrictionFormula::colebrook_white
                          ? Message("roughness {:g}, for new {}", Figure{1e3 * law.coefficient, "mm"}, material_->name)
                          : Message("Hazen-Williams C {:g}, for new {}", law.coefficient, material_->name));
    } else {
      fields_.reject("", "has no friction law", "add material, roughness, hazen_williams, manning or friction_factor");
    }
    if (fields_.has("roughness") && law.coefficient > pipe_.diameter / 4) {
      if (fields_.may_be_odd("roughness")) {
        builder_.warn(
            "its roughness is over a quarter of its bore, and is used as it stands, as in EPANET; check it, "
            "and that it is not a Hazen-Williams C");
        return;
      }
      fields_.reject("roughness", fmt::format("is {:g} m, too much for this diameter", law.coefficient),
                     "give its unit, as in \"0.1 mm\"");
    } else if (fields_.has("roughness") && law.coefficient >= rock_roughness && pipe_.diameter < tunnel_bore) {
      builder_.warn({"has a roughness of {:g} or more, like bare rock; check its unit", Figure{10, "mm"}});
    }
  }

  /// a = sqrt((K / rho) / (1 + c K D / (E e)))
  void read_wave_speed() {
    const WallProperties& wall = pipe_.wall;
    const Fluid& fluid = builder_.fluid();
    if (fields_.has("wave_speed")) {
      pipe_.wave_speed = fields_.number("wave_speed");
    } else if (fields_.has("thickness") && !std::isnan(wall.youngs_modulus)) {
      const double yield =
          restraint_factor() * fluid.bulk_modulus * pipe_.diameter / (wall.youngs_modulus * thickness_);
      pipe_.wave_speed = std::sqrt(fluid.bulk_modulus / fluid.density / (1 + yield));
    } else if (fields_.has("thickness") && material_ != nullptr) {
      if (builder_.conventions().transient)
        fields_.need("youngs_modulus", fmt::format("a wall of {}", material_->name));
    } else {
      pipe_.wave_speed = builder_.conventions().wave_speed;
      if (std::isnan(pipe_.wave_speed) && builder_.conventions().transient) {
        fields_.reject("", "has no wave speed",
                       "add wave_speed, or thickness with material; or set settings.wave_speed");
      }
    }
  }

  /// The moduli set the wave speed, and the safety against buckling of a pipe with a `cover`.
  void note_moduli() {
    const WallProperties& wall = pipe_.wall;
    if (!fields_.has("thickness") || pipe_.closed || !builder_.conventions().transient) return;
    const bool in_use = !fields_.has("wave_speed") || fields_.has("cover");
    if (in_use && !fields_.has("youngs_modulus") && !std::isnan(wall.youngs_modulus))
      builder_.assume({"Young's modulus {:g}, for {}", Figure{wall.youngs_modulus / 1e9, "GPa"}, wall.material});
    if (fields_.number_or("cover", 0) > 0 && !fields_.has("long_term_modulus") && !std::isnan(wall.long_term_modulus))
      builder_.assume({"long-term modulus {:g}, under soil", Figure{wall.long_term_modulus / 1e9, "GPa"}});
  }

  /// The factor c in the wave speed, for a thin wall with the case's axial restraint.
  double restraint_factor() {
    const auto restraint = fields_.choice<Restraint>("restraint");
    if (restraint == Restraint::joints) return 1;
    double poisson = fields_.number_or("poisson_ratio", unknown);
    if (std::isnan(poisson) && material_ != nullptr && !std::isnan(material_->poisson_ratio)) {
      poisson = material_->poisson_ratio;
      builder_.assume(fmt::format("Poisson's ratio {:g}, for {}", poisson, material_->name));
    }
    if (std::isnan(poisson)) fields_.need("poisson_ratio", "this restraint");
    return restraint == Restraint::anchored ? 1 - square(poisson) : 1 - poisson / 2;
  }

  /// The retarded strain tends to J rho g (H - H0) c D / 2e.
  void read_creep() {
    if (!fields_.need("thickness", "a wall that creeps")) return;
    const double stress_per_head =
        builder_.fluid().unit_weight() * restraint_factor() * pipe_.diameter / (2 * thickness_);
    for (const auto& row : fields_.rows("creep")) pipe_.creep.push_back({row[0] * stress_per_head, row[1]});
  }

  void read_fatigue_curve() {
    if (!fields_.has("fatigue_curve")) {
      if (pipe_.wall.material == "PVC") pipe_.wall.fatigue_curve = bowmans_curve();
      return;
    }
    std::vector<Curve::Point> points;
    for (const auto& row : fields_.rows("fatigue_curve")) points.push_back({row[0], row[1]});
    std::ranges::sort(points, {}, &Curve::Point::x);
    const auto is_wrong = [](const Curve::Point& a, const Curve::Point& b) { return b.x == a.x || b.y >= a.y; };
    if (points.size() < 2 || std::ranges::adjacent_find(points, is_wrong) != points.end()) {
      return fields_.reject("fatigue_curve", "needs two rows or more, with fewer cycles at each greater stress",
                            "write [range of hoop stress, cycles to failure] in each");
    }
    pipe_.wall.fatigue_curve = FatigueCurve(points);
  }

  Fields& fields_;
  Builder& builder_;
  Pipe& pipe_;
  const Material* material_ = nullptr;
  double thickness_ = unknown;  ///< m, of the wall that the waves stretch
};

Keys pipe_keys() {
  using enum Dimension;
  std::vector<std::string_view> names;
  for (const Material& material : materials()) names.push_back(material.name);
  const Range chainages = between(-1e8, 1e8), moduli = between(1e6, 2e12), ratings = above_zero(2e8);
  const Keys own_length{
      Key::quantity("length", length, between(1e-4, 1e7), "default: from the profile").unlisted(because::needed)};
  const Keys others{
      Key::rows("profile", {{"chainage", length, chainages}, {"elevation", length, plausible::level}},
                Key::Order::never_falling, "the long section, from `from` to `to`; default: a straight line")
          .assumed("it runs straight between its ends"),
      Key::quantity("profile_depth", length, between(-100, 100), "from the profile's levels down to the pipe's centre")
          .by_default(0)
          .assumed("the profile is its centre line", when::given({"profile"})),
      Key::text("chainage_column", "the profile file's column of chainages, by header or number")
          .unlisted("the column is found by its heading, and a doubtful one is refused"),
      Key::text("elevation_column", "the profile file's column of levels, by header or number")
          .unlisted("the column is found by its heading, and a doubtful one is refused"),
      Key::text("line", "the line of a [route file](tables.md#routes), by name or number")
          .unlisted("a line is taken only if no other can be meant, and is then listed"),
      Key::numbers("chainage_range", length, chainages,
                   "`[from, to]`: the stretch of the profile that this pipe covers")
          .unlisted("the pipe covers all of the profile that it is given"),
      Key::number("friction_factor", between(0, 10), "Darcy's f, constant").assumed_by_model(", for new "),
      Key::quantity("roughness", length, between(0, 0.5), "the wall's roughness, for Colebrook-White")
          .assumed_by_model(", for new "),
      Key::number("hazen_williams", between(1, 1e3), "Hazen-Williams C").assumed_by_model(", for new "),
      Key::number("modified_hazen_williams", between(0.1, 1.5), "modified Hazen-Williams CR")
          .assumed_by_model(", for new "),
      Key::number("manning", between(0, 0.5), "Manning's n. Give one law of friction, or none to take the material's")
          .assumed_by_model(", for new "),
      Key::number("minor_loss", plausible::loss_coefficient, "sum of K, spread along the pipe").by_default(0).assumed(),
      Key::quantity("wave_speed", velocity, between(10, 6000),
                    "default: calculated from the wall, or else `settings.wave_speed`")
          .unlisted(because::derived),
      Key::choice("material", std::move(names), "gives the moduli and the roughness of new pipe")
          .unlisted(because::needed),
      Key::quantity("youngs_modulus", modulus, moduli, "default: the material's").assumed_by_model("Young's modulus"),
      Key::quantity("long_term_modulus", modulus, moduli,
                    "for buckling under soil; default: the material's, but PE and GRP need the maker's")
          .assumed_by_model("long-term modulus"),
      Key::number("poisson_ratio", between(0, 0.5), "default: the material's").assumed_by_model("Poisson's ratio"),
      Key::choice("restraint", {"joints", "anchored", "upstream"},
                  "expansion joints throughout, anchored throughout, or anchored at the upstream end alone")
          .first_by_default()
          .assumed("", when::transient && when::given({"thickness"}) && when::given({"material", "youngs_modulus"}) &&
                           !when::given({"wave_speed"}))
          .assumed("", when::transient && when::given({"creep"}) && when::given({"wave_speed"})),
      Key::rows("creep", {{"compliance", compliance, between(0, 1e-7)}, {"retardation time", time, above_zero(1e7)}},
                Key::Order::any,
                "Kelvin-Voigt elements of a plastic wall; the wave speed is then the instantaneous one")
          .assumed("its plastic wall damps no waves",
                   when::transient && when::chosen("material", {"PVC", "PE100", "HDPE"})),
      Key::integer("whamo_segments", between(1, 1e6), "a deck's NUMSEG, used only with `settings.scheme = \"whamo\"`")
          .unlisted("that scheme chooses them for its step, and says so"),
      Key::number("whamo_area_ratio", above_zero(infinity),
                  "for WHAMO's scheme: the area that WHAMO gives a part of a taper, divided by this pipe's")
          .by_default(1)
          .unlisted("it only imitates an approximation of WHAMO's"),
      Key::flag("closed", false, "true: it carries no flow and no waves").unlisted(because::plain_case),
      Key::flag("check_valve", false, "true puts an ideal check valve at its start").unlisted(because::plain_case),
      Key::quantity("rating", pressure, ratings,
                    R"(its pressure class, such as "10 bar" or "PN10"; default: from `sdr` or `class`)")
          .unlisted(because::check_not_made),
      Key::quantity("test_pressure", pressure, ratings, "the pressure that it was tested to")
          .unlisted(because::check_not_made),
      Key::quantity("yield_stress", modulus, between(1e6, 5e9), "of the wall").unlisted(because::check_not_made),
      Key::rows("fatigue_curve",
                {{"stress range", modulus, between(1e4, 1e10)}, {"cycles", ratio, between(0.25, 1e30)}},
                Key::Order::any,
                "cycles to failure against the range of hoop stress, straight on log axes; for PVC, default: Bowman's")
          .unlisted("the fatigue_life check lists Bowman's equation, or else is reported as not made"),
      Key::quantity("cover", length, between(0, 100), "depth of soil above it").unlisted(because::check_not_made),
      Key::quantity("min_pressure", pressure, plausible::pressure,
                    "the lowest pressure allowed in this pipe, in place of the case's limit")
          .unlisted("the limit of the case holds"),
      Key::quantity("max_pressure", pressure, plausible::pressure,
                    "the highest pressure allowed in this pipe, in place of the case's limit")
          .unlisted("the limit of the case holds"),
  };
  return own_length + cross_section_keys() + others;
}

void build_pipe(Fields& fields, Builder& builder) { PipeReader(fields, builder).read(); }

}  // namespace

Model pipe_model() {
  Alternatives friction;
  for (const std::string_view key : friction_keys) friction.push_back({key});
  std::vector<Alternatives> alternatives = cross_section_alternatives();
  alternatives.push_back(friction);
  return {"pipe",
          Family::pipe,
          "A full pipe of one bore, which carries the waves.",
          link_keys() + pipe_keys(),
          std::move(alternatives),
          build_pipe,
          {"length = \"500 m\"\ndiameter = \"300 mm\"\nmaterial = \"ductile iron\"\nthickness = \"7.2 mm\"",
           "length = \"200 m\"\nnominal_size = \"DN355\"\nmaterial = \"PE100\"\nsdr = 17",
           "length = \"0.3 m\"\ndiameter = \"250 mm\"\nhazen_williams = 120\nwave_speed = \"1100 m/s\"\ncheck_valve = "
           "true"},
          Traits{.one_way = has_check_valve}};
}

}  // namespace surge
