#include "models/framework/builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "models/laws/residuals.hpp"
#include "models/pipes/survey_gaps.hpp"

namespace surge {
namespace {

constexpr double elevation_mismatch = 0.1;  // m
constexpr double same_chainage = 1e-6;      // m

/// What stands in for a link that is disabled (infinite resistance) or bypassed (none).
class StandIn : public Cloneable<StandIn> {
 public:
  StandIn(double resistance, double outlet_head) : resistance_(resistance), outlet_head_(outlet_head) {}

  Dual residual(const Iterate& iterate) const override {
    if (std::isnan(outlet_head_)) return orifice(iterate, iterate.drop(), resistance_);
    return forward_only(iterate, orifice(iterate, iterate.from - outlet_head_, resistance_));
  }

 private:
  double resistance_, outlet_head_;
};

bool usable(const Item& item) { return item.readable && item.fields.valid(); }

}  // namespace

Network assemble(std::span<Item> items, const Conventions& conventions, Notes& notes) {
  Builder builder(items, conventions, notes);
  builder.declare_nodes_and_pipes();
  builder.build_family(Family::node);
  builder.build_family(Family::pipe);
  warn_about_survey_gaps(items, builder.network_, notes);
  builder.resolve_elevations();
  builder.place_pipe_nodes();
  builder.find_working_items();
  builder.find_commands();
  builder.build_family(Family::link);
  builder.build_family(Family::device);
  builder.build_node_devices();
  builder.build_family(Family::control);
  return std::move(builder.network_);
}

Builder::Builder(std::span<Item> items, const Conventions& conventions, Notes& notes)
    : items_(items), conventions_(conventions), notes_(notes) {
  network_.fluid = conventions.fluid;
}

void Builder::declare_nodes_and_pipes() {
  nodes_.reserve(items_.size());
  pipes_.reserve(items_.size());
  for (Item& item : items_) {
    if (item.model->family != Family::node) continue;
    nodes_.emplace(item.id, static_cast<int>(network_.nodes.size()));
    node_items_.push_back(&item);
    network_.nodes.push_back({.kind = std::string(item.model->kind),
                              .id = item.id,
                              .x = item.fields.number_or("x", unknown),
                              .y = item.fields.number_or("y", unknown)});
  }
  default_elevations_.resize(network_.nodes.size());
  for (Item& item : items_) {
    if (item.model->family != Family::pipe) continue;
    item_ = &item;
    pipes_.emplace(item.id, static_cast<int>(network_.pipes.size()));
    network_.pipes.push_back({.id = item.id});
    if (!item.readable) continue;
    Pipe& pipe = network_.pipes.back();
    pipe.from = node("from");
    pipe.to = node("to");
    pipe.closed = taken_out(item);
  }
}

/// Whether the item is disabled, or is attached to a disabled node.
bool Builder::taken_out(const Item& item) const {
  if (!item.fields.flag("enabled")) return true;
  return std::ranges::any_of(std::array{"from", "to", "node"}, [&](const char* key) {
    return item.fields.has(key) && !node_items_[nodes_.at(item.fields.text(key))]->fields.flag("enabled");
  });
}

const Item* Builder::find_item(std::string_view kind, std::string_view id) const {
  const auto found =
      std::ranges::find_if(items_, [&](const Item& item) { return item.id == id && item.model->kind == kind; });
  return found == items_.end() ? nullptr : &*found;
}

/// A target must know before it is built that it is to wait for a trigger. A wrong name is reported later.
void Builder::find_commands() {
  for (const Item& control : items_) {
    if (control.model->family != Family::control || !control.fields.has("target")) continue;
    for (const std::string& address : control.fields.texts("target")) {
      const Address name = kind_and_id(address);
      const Item* target = find_item(name.kind, name.id);
      if (target == nullptr) continue;
      Commands& commands = items_[target - items_.data()].commands;
      if (control.fields.has("do")) commands.triggered.push_back(control.fields.choice<Command>("do"));
      if (control.fields.has("setpoint") && control.fields.flag("enabled")) ++commands.controllers;
    }
  }
}

void Builder::build_family(Family family) {
  for (Item& item : items_) {
    if (item.model->family != family || !usable(item)) continue;
    item_ = &item;
    build_item();
  }
}

void Builder::build_node_devices() {
  for (Item* item : node_items_) {
    item_ = item;
    if (item->model->build_device != nullptr && usable(*item)) item->model->build_device(item->fields, *this);
  }
}

void Builder::build_item() {
  Fields& fields = item_->fields;
  const Family family = item_->model->family;
  if (fields.has("from") && fields.has("to") && node("from") == node("to")) {
    return fields.reject_pair("to", "from", "is the same node as `from`", "join two different nodes");
  }
  if (family == Family::control && taken_out(*item_)) return;
  if (family == Family::device && (taken_out(*item_) || site() == none)) return;
  // The node has no elevation, and that error is reported at the node or at the pipe whose profile was to give it.
  if (family == Family::device && std::isnan(elevation(site()))) return;
  constexpr std::array timetable{"trip_at", "start_at", "start_time", "speed_schedule"};
  if (!fields.flag("enabled") && std::ranges::any_of(timetable, [&](const char* key) { return fields.has(key); }))
    warn("has enabled = false, so it neither trips nor starts; set enabled = true if it should");
  if (family == Family::link && (taken_out(*item_) || (fields.has("bypassed") && fields.flag("bypassed")))) {
    return add(
        std::make_shared<StandIn>(taken_out(*item_) ? infinity : 0, fields.has("to") ? unknown : elevation(site())));
  }
  if (family == Family::link && fields.has("to")) {
    warn_about_profiles(node("from"), node("to"));
    warn_about_profiles(node("to"), node("from"));
  }
  item_->model->build(fields, *this);
  item_->takes_part = family == Family::pipe ? !own_pipe().closed : !taken_out(*item_);
  if (family == Family::node && taken_out(*item_)) {
    Node& node = own_node();
    node.listed = false;
    node.level = node.imposed_demand = {};
    node.demand = 0;
    node.well_level = unknown;
  }
}

void Builder::fit_nodes_to_profile() {
  const Pipe& pipe = own_pipe();
  for (const auto& [end, point] : {std::pair{pipe.from, pipe.profile.front()}, {pipe.to, pipe.profile.back()}}) {
    Node& node = network_.nodes[end];
    if (std::isnan(node.elevation)) node.elevation = point.y;
    if (std::abs(node.elevation - point.y) <= elevation_mismatch + 1e-9) continue;
    const std::string pipe_address = address_of("pipe", pipe.id);
    if (Fields& given = node_items_[end]->fields; given.has("elevation")) {
      given.reject("elevation",
                   {"is {:g}, but the profile of {} ends there at {:g}", Figure{node.elevation, "m"}, pipe_address,
                    Figure{point.y, "m"}},
                   "remove it, so that the profile gives it; or check the profile and its profile_depth");
    } else {
      item_->fields.reject("profile",
                           {"reaches {} at {:g}, where another pipe's profile is at {:g}",
                            address_of(node.kind, node.id), Figure{point.y, "m"}, Figure{node.elevation, "m"}},
                           {"make the two profiles meet within {:g}", Figure{elevation_mismatch, "m"}});
    }
  }
}

void Builder::resolve_elevations() {
  // A pipe that is in error may have had the profile that a node relies on.
  const bool all_profiles_read =
      std::ranges::all_of(items_, [](const Item& item) { return item.model->family != Family::pipe || usable(item); });
  std::vector<bool> by_default(node_items_.size());
  for (std::size_t i = 0; i < node_items_.size(); ++i) {
    double& elevation = network_.nodes[i].elevation;
    by_default[i] = std::isnan(elevation);
    if (std::isnan(elevation)) elevation = default_elevations_[i].value;
    if (std::isnan(elevation) && all_profiles_read && usable(*node_items_[i])) {
      node_items_[i]->fields.reject("elevation", "is missing, and no pipe's profile ends here", "add its elevation");
    }
  }
  note_default_elevations(by_default);
  warn_about_steep_pipes(by_default);
}

/// A reservoir's elevation matters only to the pipes that end there.
void Builder::note_default_elevations(const std::vector<bool>& by_default) {
  std::set<int> ends;
  for (const Pipe& pipe : network_.pipes) {
    for (const int end : {pipe.from, pipe.to}) {
      if (end != none && by_default[end] && !pipe.closed) ends.insert(end);
    }
  }
  for (const int end : ends) {
    const Node& node = network_.nodes[end];
    notes_.assume(address_of(node.kind, node.id),
                  fmt::format("no elevation, so its pipes leave {}", default_elevations_[end].place));
  }
}

/// For pipes with no profile. One that leaves a reservoir at its surface has no true slope.
void Builder::warn_about_steep_pipes(const std::vector<bool>& by_default) {
  constexpr double survey_error = 1;  // m
  for (const Pipe& pipe : network_.pipes) {
    if (pipe.length == 0 || pipe.closed || !pipe.profile.empty() || by_default[pipe.from] || by_default[pipe.to])
      continue;
    const double rise = elevation(pipe.to) - elevation(pipe.from);
    if (std::abs(rise) <= 1.1 * pipe.length + survey_error) continue;
    notes_.warn(
        address_of("pipe", pipe.id),
        {"{} by {:.4g} in a length of {:.4g}, which no pipe can; check its length and the elevations of its ends",
         rise > 0 ? "rises" : "falls", Figure{std::abs(rise), "m"}, Figure{pipe.length, "m"}});
  }
}

void Builder::find_working_items() {
  for (const Item& item : items_) {
    const Family family = item.model->family;
    if ((family != Family::link && family != Family::device) || !usable(item) || taken_out(item)) continue;
    (family == Family::link ? links_ : devices_).push_back(&item);
  }
}

void Builder::place_pipe_nodes() {
  for (Pipe& pipe : network_.pipes) {
    if (pipe.length == 0) continue;
    if (pipe.profile.empty()) pipe.profile = Curve({{0, elevation(pipe.from)}, {pipe.length, elevation(pipe.to)}});
    const int first = pipe.nodes.empty() ? pipe.from : pipe.nodes.front().node;
    network_.nodes[first].elevation = elevation(pipe.from);
    pipe.nodes = {{pipe.profile.front().x, first}, {pipe.profile.back().x, pipe.to}};
  }
  for (Item& item : items_) {
    if (item.model->family != Family::device || !item.readable || !item.fields.flag("enabled")) continue;
    place_device(item);
    kinds_at_nodes_.emplace(item.model->kind, site_of(item));
  }
  pipes_at_.resize(network_.nodes.size());
  for (const Pipe& pipe : network_.pipes) {
    if (pipe.closed) continue;
    for (std::size_t i = 0; i < pipe.nodes.size(); ++i) pipes_at_[pipe.nodes[i].node].push_back({&pipe, i});
  }
}

/// A pump or a valve has no length, so its two ends are at about one level. If the level at one end comes from a
/// profile whose far end would fit much better, that profile is likely to be the wrong way round.
void Builder::warn_about_profiles(int end, int other_end) {
  constexpr double usual_step = 10;  // m
  const double step = std::abs(elevation(end) - elevation(other_end));
  if (step <= usual_step || node_items_[end]->fields.has("elevation") || !std::isnan(default_elevations_[end].value))
    return;
  for (const auto& [pipe, pipe_node] : pipes_at(end)) {
    const double far_level = (pipe_node == 0 ? pipe->profile.back() : pipe->profile.front()).y;
    if (!(std::abs(far_level - elevation(other_end)) < step / 4)) continue;
    notes_.warn(address_of("pipe", pipe->id),
                Message("its profile may be the wrong way round: it meets {} at {:g}, whose other end is at {:g}. "
                        "A profile runs from `from` to `to`",
                        address_of(item_->model->kind, item_->id), Figure{elevation(end), "m"},
                        Figure{elevation(other_end), "m"}));
  }
}

void Builder::place_device(Item& device) {
  Fields& fields = device.fields;
  if (fields.has("node")) {
    if (fields.has("pipe") || fields.has("chainage")) {
      fields.reject_pair(fields.has("pipe") ? "pipe" : "chainage", "node", "gives a second place beside `node`",
                         "keep either node, or pipe with chainage");
    }
    return;
  }
  if (!fields.has("pipe")) return fields.reject("", "has no place", "add node, or pipe with chainage");
  if (!fields.need("chainage", "a device along a pipe")) return;

  Pipe& pipe = network_.pipes[pipes_.at(fields.text("pipe"))];
  if (pipe.length == 0) return;
  const double chainage = fields.number("chainage"), first = pipe.profile.front().x, last = pipe.profile.back().x;
  if (chainage < first - same_chainage || chainage > last + same_chainage) {
    return fields.reject("chainage",
                         {"is {:g}, which is not on {}", Figure{chainage, "m"}, address_of("pipe", pipe.id)},
                         {"choose one from {:g} to {:g}", Figure{first, "m"}, Figure{last, "m"}});
  }
  if (pipe.closed)
    return notes_.warn(address_of(device.model->kind, device.id), "is left out, since its pipe is closed");

  auto pipe_node = std::ranges::lower_bound(pipe.nodes, chainage - same_chainage, {}, &PipeNode::chainage);
  if (pipe_node->chainage > chainage + same_chainage) {
    pipe_node = pipe.nodes.insert(pipe_node, {chainage, add_inner_node(pipe, pipe.profile.at(chainage))});
  }
  device_nodes_[&device] = pipe_node->node;
}

int Builder::add_inner_node(const Pipe& pipe, double elevation) {
  network_.nodes.push_back({.kind = "pipe", .id = pipe.id, .listed = false, .elevation = elevation});
  return static_cast<int>(network_.nodes.size()) - 1;
}

Curve Builder::curve(std::string_view key) const {
  return to_curve(item_->fields.rows(key), conventions_.interpolation);
}

double Builder::resistance(double loss_coefficient, double diameter) const {
  const double gravity = minor_loss_gravity(conventions_.loss_constants, fluid().gravity);
  return loss_coefficient / (2 * gravity * square(circle_area(diameter)));
}

int Builder::node(std::string_view key) const { return nodes_.at(item_->fields.text(key)); }

int Builder::site_of(const Item& item) const {
  if (item.model->family == Family::node) return nodes_.at(item.id);
  if (!item.readable || item.model->family == Family::control) return none;
  if (item.model->family != Family::device) return nodes_.at(item.fields.text("from"));
  if (item.fields.has("node")) return nodes_.at(item.fields.text("node"));
  const auto pipe_node = device_nodes_.find(&item);
  return pipe_node == device_nodes_.end() ? none : pipe_node->second;
}

const Pipe* Builder::pipe_at(int node) const {
  if (pipes_at(node).empty()) return nullptr;
  return std::ranges::max(pipes_at(node), {}, [](const PipeAtNode& at_node) { return at_node.pipe->diameter; }).pipe;
}

void Builder::add(std::shared_ptr<const Element> element) {
  PlacedElement placed{
      std::string(item_->model->kind), item_->id, PlacedElement::Role::part, site(), none, std::move(element)};
  switch (item_->model->family) {
    case Family::node:
      if (taken_out(*item_)) return;
      if (item_->model->build_device != nullptr) placed.role = PlacedElement::Role::device;
      break;
    case Family::pipe:
      placed.to = add_inner_node(own_pipe(), unknown);
      own_pipe().nodes = {{0, placed.to}};
      break;
    case Family::link:
      placed.role = PlacedElement::Role::link;
      if (item_->fields.has("to")) placed.to = node("to");
      break;
    case Family::device: placed.role = PlacedElement::Role::device; break;
    case Family::control: break;
  }
  network_.elements.push_back(std::move(placed));
}

void Builder::add_part(std::shared_ptr<const Element> element, int from, int to) {
  network_.elements.push_back(
      {std::string(item_->model->kind), item_->id, PlacedElement::Role::part, from, to, std::move(element)});
}

void Builder::assume(const Message& message) { notes_.assume(address_of(item_->model->kind, item_->id), message); }

void Builder::warn(const Message& message) { notes_.warn(address_of(item_->model->kind, item_->id), message); }

Curve to_curve(const Rows& rows, Interpolation interpolation, std::size_t y_column) {
  std::vector<Curve::Point> points;
  for (const auto& row : rows) points.push_back({row[0], row[y_column]});
  return Curve(std::move(points), interpolation);
}

}  // namespace surge
