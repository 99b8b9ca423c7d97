#include "models/pipes/cross_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engine/core/us_units.hpp"
#include "models/pipes/designation.hpp"
#include "models/pipes/standard_sizes.hpp"

namespace surge {
namespace {

/// One class goes by several figures: PN6 and PN6.3, or 235 psi and 16.2 bar.
constexpr double class_rounding = 0.07;
constexpr double least_ratio = 3;

/// The steps stop at the first that rejects a key.
class CrossSectionReader {
 public:
  CrossSectionReader(Fields& fields, Builder& builder, std::string_view material)
      : fields_(fields), builder_(builder), material_(material) {}

  std::optional<CrossSection> read() {
    section_.lining = fields_.number("lining");
    if (!(read_designation() && find_ratio() && find_outside_diameter() && find_wall() && find_bore())) return {};
    find_rating();
    if (fields_.has("nominal_size") || !wall_source_.empty() || !std::isnan(found_rating_)) list_what_was_taken();
    if (!wall_source_.empty()) fields_.set("thickness", section_.least_wall);
    if (!std::isnan(found_rating_)) fields_.set("rating", found_rating_);
    return section_;
  }

 private:
  using Type = PipeClass::Type;

  bool is_plastic() const { return material_ == "PVC" || material_ == "PE100" || material_ == "HDPE"; }
  bool is_ductile() const { return material_ == "ductile iron"; }

  bool refuse(std::string_view key, Message message, std::string remedy) {
    fields_.reject(key, std::move(message), std::move(remedy));
    return false;
  }

  bool read_designation() {
    if (fields_.has("nominal_size")) {
      size_ = parse_nominal_size(fields_.text("nominal_size"));
      if (!size_) return refuse("nominal_size", "is not a size", R"(write it as "DN300", "12 in" or "12 in IPS")");
    }
    if (!fields_.has("class")) return true;
    const std::optional<PipeClass> read = parse_pipe_class(fields_.text("class"));
    if (!read || (read->type == Type::ratio && read->number < least_ratio))
      return refuse("class", "is not a class",
                    R"(write it as "K9", "C40", "PN10", "350 psi", "DR18" or "schedule 40")");
    class_ = *read;
    const bool is_a_wall = std::isnan(class_.rating());
    for (const char* rival : {"thickness", "sdr"}) {
      if (!is_a_wall || !fields_.has(rival)) continue;
      fields_.reject_pair("class", rival, fmt::format("gives the wall, and so does {}", rival), "keep one");
      return false;
    }
    if (!fields_.need("material", "a pipe with a class")) return false;
    if ((class_.type == Type::k || class_.type == Type::c) && !is_ductile())
      return refuse("class", fmt::format("is one of ductile iron, not of {}", material_), "give sdr or thickness");
    return true;
  }

  bool has_metric_size() const {
    if (size_) return !size_->in_inches;
    return metric_plastic_sizes().of_outside(fields_.number_or("outside_diameter", 0)) != nullptr;
  }

  bool has_inch_size() const {
    if (size_) return size_->in_inches;
    const double outside = fields_.number_or("outside_diameter", 0);
    return !has_metric_size() &&
           (steel_sizes().of_outside(outside) != nullptr || inch_ductile_sizes().of_outside(outside) != nullptr);
  }

  /// Empty for HDPE, whose grade is not known, and for metric PVC, whose design stress differs between standards.
  std::span<const RatedRatio> rated_ratios() const {
    if (material_ == "PE100") return pe100_ratings();
    return material_ == "PVC" && has_inch_size() ? inch_pvc_ratings() : std::span<const RatedRatio>();
  }

  /// A plastic pipe that is given by its size and its pressure class has the ratio of that class.
  bool find_ratio() {
    ratio_ = class_.type == Type::ratio ? class_.number : fields_.number_or("sdr", unknown);
    const double rating = std::isnan(class_.rating()) ? fields_.number_or("rating", unknown) : class_.rating();
    const bool has_wall = !std::isnan(ratio_) || fields_.has("thickness") || class_.type == Type::schedule;
    if (has_wall || !is_plastic() || std::isnan(rating) || fields_.has("diameter")) return true;
    const std::string_view key = fields_.has("class") ? "class" : "rating";
    const std::span<const RatedRatio> known = rated_ratios();
    const auto miss = [&](const RatedRatio& one) { return std::abs(rating / one.rating - 1); };
    const auto nearest = std::ranges::min_element(known, {}, miss);
    if (nearest == known.end() || miss(*nearest) > class_rounding) {
      return refuse(key,
                    fmt::format("gives no wall, being no class that the program knows for this {} pipe", material_),
                    "add sdr or thickness");
    }
    ratio_ = nearest->ratio;
    return true;
  }

  /// Without a word on its series, PVC is taken to be a water main to AWWA C900 if that has such a pipe.
  bool has_iron_outside_diameter() const {
    if (size_->series != NominalSize::Series::unstated) return size_->series == NominalSize::Series::iron;
    if (material_ != "PVC" || class_.type == Type::schedule || size_->number < 4) return false;
    constexpr std::array<double, 6> in_all_sizes{14, 17, 18, 21, 25, 27.5};
    constexpr std::array<double, 3> from_14_inches{32.5, 41, 51};
    return std::isnan(ratio_) || std::ranges::count(in_all_sizes, ratio_) > 0 ||
           (size_->number >= 14 && std::ranges::count(from_14_inches, ratio_) > 0);
  }

  const SizeTable& table_of_size() const {
    if (is_ductile()) return size_->in_inches ? inch_ductile_sizes() : metric_ductile_sizes();
    if (size_->in_inches) return has_iron_outside_diameter() ? inch_ductile_sizes() : steel_sizes();
    return is_plastic() && class_.type != Type::schedule ? metric_plastic_sizes() : steel_sizes();
  }

  bool find_outside_diameter() {
    section_.outside_diameter = fields_.number_or("outside_diameter", unknown);
    if (!size_)
      return fields_.has("outside_diameter") ||
             fields_.need("diameter", "a pipe with no outside_diameter or nominal_size");
    if (!fields_.need("material", "a pipe with a nominal_size")) return false;
    if (!is_plastic() && !is_ductile() && material_ != "steel") {
      return refuse("nominal_size", fmt::format("gives no dimensions for {}", material_),
                    "give its diameter; the program has sizes for steel, ductile iron, PE and PVC");
    }
    const SizeTable& table = table_of_size();
    const bool is_steel_size = &table == &steel_sizes(), dn_for_nps = is_steel_size && !size_->in_inches;
    const double nominal = dn_for_nps ? nps_of(size_->number) : size_->number;
    if (const SizeTable::Size* size = table.of_nominal(nominal)) {
      section_.outside_diameter = size->outside * table.outside_unit;
      if (is_plastic() && size_->in_inches) series_ = is_steel_size ? " (IPS)" : " (CIOD)";
      return true;
    }
    const double nearest = std::ranges::min(table.sizes, {}, [&](const SizeTable::Size& size) {
                             return std::abs(size.nominal - nominal);
                           }).nominal;
    return refuse("nominal_size", fmt::format("is not among the program's sizes of {}", material_),
                  fmt::format("the nearest is {}; or give outside_diameter", size_->in_inches || dn_for_nps
                                                                                 ? fmt::format("\"{} in\"", nearest)
                                                                                 : fmt::format("\"DN{}\"", nearest)));
  }

  bool find_wall() {
    if (fields_.has("thickness")) return take_wall(fields_.number("thickness"), "");
    if (!std::isnan(ratio_)) return find_wall_of_ratio();
    switch (class_.type) {
      case Type::k:
      case Type::c: return find_metric_ductile_wall();
      case Type::schedule: return find_wall_of_schedule();
      case Type::in_psi:
        if (is_ductile()) return find_listed_wall(inch_ductile_sizes(), fmt::format("{}", class_.number), "nominal");
        break;
      default: break;
    }
    if (fields_.has("diameter")) return true;
    return refuse(
        "thickness",
        fmt::format("is missing, and a pipe with {} needs it", size_ ? "a nominal_size" : "an outside_diameter"),
        R"(add thickness, or sdr, or a class that gives the wall, such as "K9", "C40" or "schedule 40")");
  }

  bool take_wall(double thickness, Message source) {
    section_.wall = section_.least_wall = thickness;
    wall_source_ = std::move(source);
    return true;
  }

  bool find_wall_of_ratio() {
    const double outside = section_.outside_diameter;
    if (is_plastic() && has_metric_size()) {
      const double wall = metric_plastic_wall(outside, ratio_);
      if (!std::isnan(wall)) return take_wall(wall, {"the least for SDR {:g} in the ISO series", ratio_});
    }
    const double inside = fields_.number_or("diameter", unknown) + 2 * section_.lining;
    return take_wall(std::isnan(outside) ? inside / (ratio_ - 2) : outside / ratio_,
                     {"the outside diameter over {:g}", ratio_});
  }

  /// Null, with the class rejected, if the standard has no such size.
  const SizeTable::Size* size_in(const SizeTable& table) {
    const SizeTable::Size* size = table.of_outside(section_.outside_diameter);
    if (size != nullptr) return size;
    refuse("class", fmt::format("is one of {}, and the pipe has no size of that standard", table.standard),
           fmt::format("give a nominal_size such as {}, or give thickness",
                       table.outside_unit == inch ? "\"12 in\"" : "\"DN300\""));
    return nullptr;
  }

  bool find_listed_wall(const SizeTable& table, const std::string& name, std::string_view sort) {
    const SizeTable::Size* size = size_in(table);
    if (size == nullptr) return false;
    if (const double wall = table.wall(*size, name); wall > 0)
      return take_wall(wall, {"{}, by {}", sort, table.standard});
    std::vector<std::string_view> listed = table.classes;
    std::erase_if(listed, [&](std::string_view other) { return table.wall(*size, other) == 0; });
    return refuse(
        "class", fmt::format("is not in the program's table of {} for this size", table.standard),
        listed.empty() ? "give thickness" : fmt::format("it has {}; or give thickness", fmt::join(listed, ", ")));
  }

  bool find_metric_ductile_wall() {
    const SizeTable::Size* size = size_in(metric_ductile_sizes());
    if (size == nullptr) return false;
    if (class_.type == Type::k) {
      if (class_.number < 7 || class_.number > 14) return refuse("class", "is no K class", "they run from K7 to K14");
      return take_wall(k_class_wall(class_.number, size->nominal), {"nominal, for class K{:g}", class_.number});
    }
    if (!find_listed_wall(metric_ductile_sizes(), fmt::format("C{}", class_.number), "least")) return false;
    section_.wall += casting_allowance(size->nominal);
    wall_source_ = {"nominal; for strength the least of EN 545, {:.3g}", in_millimetres(section_.least_wall)};
    return true;
  }

  bool find_wall_of_schedule() {
    if (material_ == "steel" || (material_ == "PVC" && (class_.number == 40 || class_.number == 80)))
      return find_listed_wall(steel_sizes(), class_.schedule, "nominal");
    return refuse("class", fmt::format("is no schedule that the program has for {}", material_), "give thickness");
  }

  bool find_bore() {
    const double around = 2 * (section_.wall + section_.lining);
    section_.bore = fields_.number_or("diameter", section_.outside_diameter - around);
    section_.outside_diameter = section_.bore + around;
    if (section_.bore > 0 && !(section_.wall > 2 * section_.bore) && section_.lining < section_.bore) return true;
    const bool is_lining = section_.lining > 0 && !(section_.wall > section_.lining);
    return refuse(
        is_lining ? "lining" : "thickness",
        Message("is {:g}, too much for this diameter", Figure{is_lining ? section_.lining : section_.wall, "m"}),
        "give its unit, as in \"8 mm\"");
  }

  void find_rating() {
    const std::span<const RatedRatio> known = rated_ratios();
    const auto listed = std::ranges::find(known, ratio_, &RatedRatio::ratio);
    const double of_ratio = listed != known.end() ? listed->rating : unknown;
    const double standard = std::isnan(class_.rating()) ? of_ratio : class_.rating();
    if (!fields_.has("rating")) found_rating_ = standard;
    const double used = fields_.number_or("rating", standard), allowed = std::fmin(of_ratio, standard);
    if (!(used > (1 + class_rounding) * allowed)) return;
    builder_.warn({"is checked against a rating of {:.4g}, but its {} is rated {:.4g}; one of them is probably wrong",
                   Figure{used / 1e5, "bar"}, allowed == of_ratio ? "SDR" : "class", Figure{allowed / 1e5, "bar"}});
  }

  static Figure in_millimetres(double metres) { return {1e3 * metres, "mm"}; }

  void list_what_was_taken() {
    Message words;
    if (!std::isnan(section_.wall)) {
      words = {"outside diameter {:.5g}{}, wall {:.4g}", in_millimetres(section_.outside_diameter), series_,
               in_millimetres(section_.wall)};
      words += wall_source_.empty() ? Message(", ") : Message(" ({}), ", wall_source_);
    }
    if (section_.lining > 0) {
      words += Message("lining {:.3g}", in_millimetres(section_.lining));
    } else {
      const bool is_usually_lined = is_ductile() && !fields_.has("lining") && !fields_.has("diameter");
      words += is_usually_lined ? "no lining (most such pipe has cement mortar: give `lining`)" : "no lining";
    }
    words += Message(", bore {:.5g}", in_millimetres(section_.bore));
    if (!std::isnan(found_rating_)) {
      words += Message(", rating {:.4g}", Figure{found_rating_ / 1e5, "bar"});
    } else if (!fields_.has("rating")) {
      words += "; this gives no rating, so add one to have it checked";
    }
    builder_.assume(words);
  }

  Fields& fields_;
  Builder& builder_;
  std::string_view material_;
  std::optional<NominalSize> size_;
  PipeClass class_;
  double ratio_ = unknown;
  CrossSection section_;
  std::string_view series_;
  Message wall_source_;            ///< empty if the case gives the wall, or none
  double found_rating_ = unknown;  ///< Pa, if the case gives none
};

}  // namespace

Keys cross_section_keys() {
  using enum Dimension;
  return {
      Key::quantity("diameter", length, plausible::bore, "inside").unlisted(because::needed),
      Key::quantity("outside_diameter", length, plausible::bore,
                    "the outside diameter, in place of `diameter`; it needs the wall too")
          .unlisted(because::needed),
      Key::text("nominal_size",
                R"(in place of a diameter, a [standard size](pipes.md) of its `material`: "DN300", "12 in")")
          .unlisted(because::needed),
      Key::quantity("thickness", length, between(1e-5, 3), "of the wall").unlisted(because::needed),
      Key::number("sdr", between(least_ratio, 500),
                  "the outside diameter divided by the wall's thickness, also called DR")
          .unlisted(because::needed),
      Key::text("class", R"(gives the wall, the rating or both: "K9", "C40", "PN10", "350 psi", "DR18", "schedule 40")")
          .unlisted(because::needed),
      Key::quantity("lining", length, between(0, 0.5),
                    "the lining's thickness; it narrows the bore and adds no strength")
          .by_default(0)
          .assumed_by_model("no lining"),
  };
}

std::vector<Alternatives> cross_section_alternatives() {
  return {{{"diameter"}, {"outside_diameter"}, {"nominal_size"}}, {{"thickness"}, {"sdr"}}};
}

std::optional<CrossSection> read_cross_section(Fields& fields, Builder& builder, std::string_view material) {
  return CrossSectionReader(fields, builder, material).read();
}

}  // namespace surge
