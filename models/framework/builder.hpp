#pragma once

#include <memory>
#include <set>
#include <span>
#include <string_view>
#include <unordered_map>

#include "engine/core/notes.hpp"
#include "engine/network/network.hpp"
#include "models/framework/model.hpp"

namespace surge {

/// Whether air spreads along the pipes, or stays at the node where it enters.
enum class PocketModel { spreading, point };

/// The settings that bear on how elements are built.
struct Conventions {
  Fluid fluid;
  Interpolation interpolation = Interpolation::linear;
  LossConstants loss_constants = LossConstants::standard;
  DemandLaw demand_law = DemandLaw::orifice;
  PocketModel air_pockets = PocketModel::spreading;
  double wave_speed = unknown;  ///< for pipes that give neither their own nor a wall
  bool transient = true;        ///< false when only the steady state is wanted, which needs no wave speeds
};

/// Builds the network: nodes, then pipes, links, devices and controls. Errors are recorded in each item's fields; if
/// there are any, the network must not be used. Nodes and pipes keep the items' order.
Network assemble(std::span<Item> items, const Conventions& conventions, Notes& notes);

/// A curve whose x is the first column of the rows, and whose y is `y_column`.
Curve to_curve(const Rows& rows, Interpolation interpolation = Interpolation::linear, std::size_t y_column = 1);

/// A pipe that ends at or passes through a node, and the node's index in Pipe::nodes.
struct PipeAtNode {
  const Pipe* pipe;
  std::size_t pipe_node;
};

/// The interface through which a model's `build` reads the network and adds to it. It knows which item is being built.
class Builder {
 public:
  const Conventions& conventions() const { return conventions_; }
  const Fluid& fluid() const { return conventions_.fluid; }
  const Network& network() const { return network_; }
  const Item& item() const { return *item_; }
  std::span<const Item> items() const { return items_; }
  /// Null if the case has none.
  const Item* find_item(std::string_view kind, std::string_view id) const;

  /// The key's pressure as a head, m of the liquid.
  double head(std::string_view key) const { return item_->fields.number(key) / fluid().unit_weight(); }
  /// The key's schedule or curve, interpolated as the case's `interpolation` says.
  Curve curve(std::string_view key) const;
  /// r in loss = r Q |Q|, for K on the velocity in `diameter`.
  double resistance(double loss_coefficient, double diameter) const;

  /// The index of the node whose id the key gives.
  int node(std::string_view key) const;
  int node_named(std::string_view id) const { return nodes_.at(id); }
  /// The item's node: a node's own, a link's `from`, or where a device stands (a node is inserted for one along a
  /// pipe).
  int site() const { return site_of(*item_); }
  /// The same for any item; `none` for a device that is disabled or in error.
  int site_of(const Item& item) const;
  /// The links or the devices that are not taken out, whether or not they are built yet.
  const std::vector<const Item*>& working(Family family) const { return family == Family::link ? links_ : devices_; }
  /// Whether a device of the item's own kind stands at a node.
  bool has_its_kind_at(int node) const { return kinds_at_nodes_.contains({item_->model->kind, node}); }
  double elevation(int node) const { return network_.nodes[node].elevation; }
  /// The open pipes that end at a node or pass it, in the network's order.
  std::span<const PipeAtNode> pipes_at(int node) const { return pipes_at_[node]; }
  /// The widest open pipe at a node; null if there is none.
  const Pipe* pipe_at(int node) const;

  /// For a node kind: its node, to fill in.
  Node& own_node() { return network_.nodes[site()]; }
  /// For a node kind: its elevation if neither a key nor a profile gives one, and that place in words.
  void default_elevation(double elevation, std::string_view place) { default_elevations_[site()] = {elevation, place}; }
  /// For a pipe: gives its end nodes the elevations of its profile's ends, or checks that theirs agree.
  void fit_nodes_to_profile();
  /// For a pipe: itself, to fill in. It has its id and ends.
  Pipe& own_pipe() { return network_.pipes[pipes_.at(item_->id)]; }
  /// Puts the item's element in its place. For a node kind it is a part of the node; for a pipe, a part at its
  /// `from` end.
  void add(std::shared_ptr<const Element> element);
  /// Adds an element that records no series: a tee's second flow path, or a control at a node of its target's.
  void add_part(std::shared_ptr<const Element> element, int from, int to = none);

  /// For a value that the model works out. A fixed default is declared on its key instead: see Key::assumed.
  void assume(const Message& message);
  void warn(const Message& message);

 private:
  friend Network assemble(std::span<Item> items, const Conventions& conventions, Notes& notes);
  Builder(std::span<Item> items, const Conventions& conventions, Notes& notes);

  void declare_nodes_and_pipes();
  void find_commands();
  void build_family(Family family);
  void build_node_devices();
  void build_item();
  void resolve_elevations();
  void place_pipe_nodes();
  void find_working_items();
  void place_device(Item& device);
  void warn_about_profiles(int end, int other_end);
  /// `by_default` says of each node whether its elevation is the default one.
  void note_default_elevations(const std::vector<bool>& by_default);
  void warn_about_steep_pipes(const std::vector<bool>& by_default);
  int add_inner_node(const Pipe& pipe, double elevation);
  bool taken_out(const Item& item) const;

  struct DefaultElevation {
    double value = unknown;
    std::string_view place;
  };

  std::span<Item> items_;
  const Conventions& conventions_;
  Notes& notes_;
  Item* item_ = nullptr;
  Network network_;
  std::unordered_map<std::string_view, int> nodes_, pipes_;
  std::unordered_map<const Item*, int> device_nodes_;          ///< the node of each device along a pipe
  std::set<std::pair<std::string_view, int>> kinds_at_nodes_;  ///< of each device
  std::vector<std::vector<PipeAtNode>> pipes_at_;              ///< by node
  std::vector<DefaultElevation> default_elevations_;           ///< by node
  std::vector<Item*> node_items_;
  std::vector<const Item*> links_, devices_;
};

}  // namespace surge
