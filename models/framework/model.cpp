#include "models/framework/model.hpp"

namespace surge {
namespace {

Key enabled_key() { return Key::flag("enabled", true, "false takes it out").unlisted(because::plain_case); }

}  // namespace

Keys node_keys() {
  return {
      Key::number("x", {}, "easting on the plan, in any unit").unlisted(because::only_shown),
      Key::number("y", {}, "northing on the plan").unlisted(because::only_shown),
      Key::flag("enabled", true, "false takes it out, with the links and devices at it").unlisted(because::plain_case)};
}

Keys link_keys(bool may_discharge_to_air) {
  return {Key::node("from", "the node at its start").required(),
          may_discharge_to_air ? Key::node("to", "the node at its end; without one it discharges to the air")
                                     .assumed("it discharges to the air")
                               : Key::node("to", "the node at its end").required(),
          enabled_key()};
}

Keys device_keys() {
  return {Key::node("node", "the node where it stands").unlisted(because::needed),
          Key::pipe("pipe", "the pipe that it stands on, in place of `node`").unlisted(because::needed),
          Key::quantity("chainage", Dimension::length, between(-1e8, 1e8), "its place on that pipe")
              .unlisted(because::needed),
          enabled_key()};
}

Keys control_keys() { return {enabled_key()}; }

Key bypassed_key() {
  return Key::flag("bypassed", false, "true makes it an open connection with no loss").unlisted(because::plain_case);
}

}  // namespace surge
