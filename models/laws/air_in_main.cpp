#include "models/laws/air_in_main.hpp"

#include <algorithm>
#include <cmath>

#include "models/framework/builder.hpp"

namespace surge {
namespace {

/// The length from a chainage to the next low point, towards higher chainages (`way` 1) or lower ones (-1).
double length_to_low_point(const Curve& profile, double chainage, int way) {
  const auto& points = profile.points();
  double reached = chainage, level = infinity;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Curve::Point& point = points[way > 0 ? i : points.size() - 1 - i];
    if (way * (point.x - chainage) <= 0) continue;
    if (point.y > level && level < profile.at(chainage)) break;
    reached = point.x;
    level = point.y;
  }
  return std::abs(reached - chainage);
}

double room_at(const Pipe& pipe, double chainage) {
  const double span = pipe.profile.back().x - pipe.profile.front().x;
  double share = 0;
  for (const int way : {-1, 1}) share += std::min(length_to_low_point(pipe.profile, chainage, way) / span, 0.1);
  return share * pipe.length * pipe.area();
}

}  // namespace

Key initial_water_level_key() {
  return Key::quantity("initial_water_level", Dimension::length, plausible::level,
                       "where water stands at the start in the pipes that fall from it, if nothing else sets that")
      .unlisted("the main stands as full as its crests leave it, and the result shows where it has air");
}

double read_initial_water_level(Fields& fields, const Builder& builder) {
  if (!fields.has("initial_water_level")) return unknown;
  const double level = fields.number("initial_water_level"), elevation = builder.elevation(builder.site());
  if (builder.conventions().air_pockets == PocketModel::point) {
    fields.reject("initial_water_level", "needs air that spreads along the pipe",
                  "remove it, or remove settings.air_pockets = \"point\"");
  } else if (level > elevation) {
    fields.reject("initial_water_level", Message("is above its own elevation, {:g}", Figure{elevation, "m"}).text(),
                  "give the level of the water in the pipe below it, above the datum");
  }
  return level;
}

PocketSizeWarning::PocketSizeWarning(const Builder& builder) {
  if (builder.conventions().air_pockets == PocketModel::spreading) room_ = infinity;
  for (const auto& [pipe, pipe_node] : builder.pipes_at(builder.site()))
    room_ += room_at(*pipe, pipe->nodes[pipe_node].chainage);
}

void PocketSizeWarning::check(double air_volume, Log& log) {
  if (air_volume <= room_) return;
  log.warn(
      Message("the air outgrows the {:.3g} of pipe around it. The run holds it at one point, where real air "
              "would spread along the main, so later heads are uncertain",
              Figure{room_, "m3"}));
  room_ = infinity;
}

}  // namespace surge
