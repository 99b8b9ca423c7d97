#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/core/dual.hpp"
#include "models/framework/fields.hpp"

namespace surge {

/// The inside of a tank or a vessel: its plan area is linear in the level between sections, and constant above the
/// last.
class TankShape {
 public:
  /// From [elevation, area] rows, cut off or carried down to `bottom`.
  TankShape(const Rows& rows, double bottom);
  static TankShape prism(double bottom, double area) { return {{{bottom, area}}, bottom}; }
  static TankShape lying_cylinder(double bottom, double diameter, double volume);
  /// The key `shape`.
  static Key key();
  /// Rejects an item that has no `shape`, `area` or `diameter`.
  static void need_size(Fields& fields);
  /// `bottom`, or else the first elevation of `shape`, or else the usual one.
  static double read_bottom(const Fields& fields, double usual_bottom = unknown);
  /// From `shape`, or else a prism of `area` or `diameter`. Its bottom is that of `read_bottom`.
  static TankShape read(const Fields& fields, double usual_bottom = unknown);

  /// The shape that remains around a riser of this plan area.
  TankShape around(double area) const;

  double bottom() const { return sections_.front().level; }
  double least_area() const;
  double area(double level) const;
  /// The volume between the bottom and this level.
  double volume(double level) const;
  /// The level at which it holds this volume; the bottom if the volume is negative.
  Dual level(const Dual& volume) const;
  /// The integral of dz / area^power from the bottom to this level.
  double column_integral(double level, double power) const;

 private:
  struct Section {
    double level, area;
    double flare;   ///< d(area)/d(level) above it
    double volume;  ///< below it
  };
  const Section& section_below(double value, double Section::*measure) const;

  std::vector<Section> sections_;
};

inline const TankShape::Section& TankShape::section_below(double value, double Section::*measure) const {
  return std::partition_point(sections_.begin() + 1, sections_.end(),
                              [&](const Section& section) { return section.*measure <= value; })[-1];
}

inline Dual TankShape::level(const Dual& volume) const {
  if (volume.value < 0) return bottom();
  const Section& section = section_below(volume.value, &Section::volume);
  const double above = volume.value - section.volume;
  if (section.flare == 0) return section.level + (volume - section.volume) / section.area;
  const double surface = std::sqrt(square(section.area) + 2 * section.flare * above);
  return chain(volume, section.level + 2 * above / (section.area + surface), 1 / surface);
}

}  // namespace surge
