#include "models/tanks/tank_shape.hpp"

#include <algorithm>
#include <cmath>

#include "models/framework/builder.hpp"

namespace surge {
namespace {

/// The mean of area^-power where the area goes linearly from a to b.
double mean_inverse_power(double a, double b, double power) {
  if (std::abs(b - a) < 1e-6 * a) return power == 1 ? 1 / a : std::pow(a, -power);
  if (power == 1) return std::log(b / a) / (b - a);
  return (std::pow(b, 1 - power) - std::pow(a, 1 - power)) / ((1 - power) * (b - a));
}

}  // namespace

TankShape::TankShape(const Rows& rows, double bottom) {
  const Curve areas = to_curve(rows);
  sections_.push_back({bottom, areas.at(bottom), 0, 0});
  for (const auto& [level, area] : areas.points()) {
    Section& last = sections_.back();
    const double height = level - last.level;
    if (level < bottom) continue;
    if (height == 0) {
      last.area = area;
    } else {
      last.flare = (area - last.area) / height;
      sections_.push_back({level, area, 0, last.volume + height * (last.area + area) / 2});
    }
  }
}

TankShape TankShape::lying_cylinder(double bottom, double diameter, double volume) {
  constexpr int slices = 64;
  Rows rows;
  for (int i = 0; i <= slices; ++i) {
    const double angle = pi * i / slices;
    const double chord = std::max(std::sin(angle), 0.01);  // a trace of width keeps the ends' slope finite
    rows.push_back({bottom + diameter / 2 * (1 - std::cos(angle)), chord});
  }
  const double scale = volume / TankShape(rows, bottom).volume(bottom + diameter);
  for (auto& row : rows) row[1] *= scale;
  return {rows, bottom};
}

Key TankShape::key() {
  return Key::rows("shape",
                   {{"elevation", Dimension::length, plausible::level}, {"area", Dimension::area, above_zero(1e9)}},
                   Key::Order::never_falling, "plan area against elevation; two rows at one elevation make a step")
      .unlisted("it is an alternative to `diameter`, which is needed or listed");
}

void TankShape::need_size(Fields& fields) {
  if (!fields.has("area") && !fields.has("diameter") && !fields.has("shape"))
    fields.reject("", "has no size", "add area, diameter or shape");
}

double TankShape::read_bottom(const Fields& fields, double usual_bottom) {
  return fields.number_or("bottom", fields.has("shape") ? fields.rows("shape").front()[0] : usual_bottom);
}

TankShape TankShape::read(const Fields& fields, double usual_bottom) {
  const double bottom = read_bottom(fields, usual_bottom);
  if (fields.has("shape")) return {fields.rows("shape"), bottom};
  return prism(bottom, fields.has("area") ? fields.number("area") : circle_area(fields.number("diameter")));
}

TankShape TankShape::around(double area) const {
  TankShape rest = *this;
  for (Section& section : rest.sections_) {
    section.area -= area;
    section.volume -= area * (section.level - bottom());
  }
  return rest;
}

double TankShape::least_area() const {
  double least = sections_.front().area;
  for (std::size_t i = 1; i < sections_.size(); ++i) {
    const Section& below = sections_[i - 1];
    least = std::min({least, sections_[i].area, below.area + below.flare * (sections_[i].level - below.level)});
  }
  return least;
}

double TankShape::area(double level) const {
  const Section& section = section_below(level, &Section::level);
  return section.area + section.flare * (level - section.level);
}

double TankShape::volume(double level) const {
  const Section& section = section_below(level, &Section::level);
  const double height = level - section.level;
  return section.volume + height * (section.area + section.flare * height / 2);
}

double TankShape::column_integral(double level, double power) const {
  double sum = 0;
  for (std::size_t i = 0; i < sections_.size() && sections_[i].level < level; ++i) {
    const Section& section = sections_[i];
    const double height = (i + 1 < sections_.size() ? std::min(level, sections_[i + 1].level) : level) - section.level;
    sum += height * mean_inverse_power(section.area, section.area + section.flare * height, power);
  }
  return sum;
}

}  // namespace surge
