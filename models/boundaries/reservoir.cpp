#include <algorithm>

#include "models/boundaries/boundary_schedule.hpp"
#include "models/framework/builder.hpp"

namespace surge {
namespace {

void build_reservoir(Fields& fields, Builder& builder) {
  if (!fields.has("level_schedule") && !fields.need("level", "a reservoir without a level_schedule")) return;
  const Curve level = fields.has("level") ? Curve::constant(fields.number("level")) : builder.curve("level_schedule");
  Node& node = builder.own_node();
  node.level = boundary_schedule(level, fields);
  node.elevation = fields.number_or("elevation", unknown);
  const double lowest = std::ranges::min(level.points(), {}, &Curve::Point::y).y;
  builder.default_elevation(lowest - fields.number_or("pulsation.amplitude", 0), "at the water's surface");
}

}  // namespace

Model reservoir_model() {
  using enum Dimension;
  const Keys keys{
      Key::quantity("level", length, plausible::level, "of the water surface").unlisted(because::needed),
      Key::schedule("level_schedule", {"level", length, plausible::level},
                    "the level against time, in place of `level`")
          .unlisted(because::needed),
      Key::quantity("elevation", length, plausible::level,
                    "of the pipe's mouth; default: the profile's end, else the lowest level")
          .assumed_by_model("no elevation"),
      pulsation_key(length, between(0, 1e3), "a sine added to the level"),
  };
  return {"reservoir",
          Family::node,
          "A water surface that the transient does not move.",
          keys + node_keys(),
          {{{"level"}, {"level_schedule"}}},
          build_reservoir,
          {"level = \"49 m\"\nelevation = \"0 m\""}};
}

}  // namespace surge
