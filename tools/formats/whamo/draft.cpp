#include "tools/formats/whamo/draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/core/basics.hpp"
#include "tools/case/size_limits.hpp"

namespace surge::whamo {
namespace {

Value value_of(const Number& number, std::string_view unit) {
  if (unit.empty()) return {number.value, number.where};
  return {fmt::format("{} {}", number.value, unit), number.where};
}

void lay_over(Table& keys, const Table& further) {
  for (const Member& member : further.members()) keys.set(member.key, member.value);
}

}  // namespace

Entry& Entry::set(std::string_view key, Value value) {
  keys_.set(key, std::move(value));
  return *this;
}

Entry& Entry::set(std::string_view key, const Number& number, std::string_view unit) {
  return set(key, value_of(number, unit));
}

Entry& Entry::copy(std::string_view key, const Command& command, std::string_view keyword, std::string_view unit) {
  return command.has(keyword) ? set(key, command.number(keyword), unit) : *this;
}

Value rows_of(const std::vector<Series>& columns) {
  Array rows;
  for (std::size_t i = 0; i < columns.front().numbers.size(); ++i) {
    Array row;
    for (const Series& column : columns) row.push_back(value_of(column.numbers[i], column.unit));
    rows.push_back({std::move(row), columns.back().numbers[i].where});
  }
  return {std::move(rows), columns.front().numbers.front().where};
}

std::vector<Number> scaled(std::vector<Number> numbers, double factor) {
  for (Number& number : numbers) number = number.as(factor * number.value);
  return numbers;
}

Draft::Draft(const Layout& layout) {
  for (const auto& [id, given] : layout.nodes) {
    Node& node = nodes_[node_index(id, given.where)];
    node.elevation = given.elevation;
    node.of_deck = true;
  }
}

int Draft::node_index(const std::string& id, const Location& where) {
  const auto [entry, fresh] = node_indices_.emplace(id, static_cast<int>(nodes_.size()));
  if (fresh) nodes_.push_back({id, "node", where});
  return entry->second;
}

void Draft::set_node(std::string_view kind, const std::string& id, const Entry& entry) {
  Node& node = nodes_[node_index(id, entry.value().where)];
  node.kind = kind;
  lay_over(node.keys, entry.keys());
  values_ += count_values(entry.value());
}

void Draft::add(std::string_view kind, const Placement& placed, const Entry& head, const Entry& entry) {
  Value value = head.value();
  lay_over(*value.as<Table>(), entry.keys());
  values_ += count_values(value);
  elements_.table(kind, placed.where).set(placed.id, std::move(value));
  addresses_[placed.element->id].push_back(address_of(kind, placed.id));
}

void Draft::add_link(std::string_view kind, const Placement& link, const Entry& entry, double length) {
  add(kind, link, Entry(link.where).text("from", link.from).text("to", link.to), entry);
  for (const std::string& end : {link.from, link.to}) {
    Node& node = nodes_[node_index(end, link.where)];
    if (node.first_link.empty()) node.first_link = address_of(kind, link.id);
  }
  join(link.from, link.to, length);
}

void Draft::join(const std::string& a, const std::string& b, double length) {
  const int i = node_indices_.at(a), j = node_indices_.at(b);
  if (!nodes_[j].elevation) arcs_.push_back({i, {.node = j, .length = length}});
  if (!nodes_[i].elevation) arcs_.push_back({j, {.node = i, .length = length}});
}

void Draft::add_device(std::string_view kind, const Placement& device, const Entry& entry) {
  add(kind, device, Entry(device.where).text("node", device.from), entry);
}

std::vector<std::string> Draft::addresses_of(const std::string& element) const {
  const auto found = addresses_.find(element);
  return found != addresses_.end() ? found->second : std::vector<std::string>();
}

std::vector<std::string> Draft::addresses_at(const std::string& node) const {
  const auto found = node_indices_.find(node);
  if (found == node_indices_.end()) return {};
  return {address_of(nodes_[found->second].kind, node), nodes_[found->second].first_link};
}

/// By node, for those whose elevation the deck omits. It is interpolated by distance between the two nearest nodes that
/// have one. If only one such node is connected it takes that elevation, and if none is, 0.
std::vector<double> Draft::elevations() const {
  std::set<int> given;
  for (const Paths::Arc& arc : arcs_) {
    if (nodes_[arc.from].elevation) given.insert(arc.from);
  }
  struct Neighbour {
    double distance = infinity, elevation = 0;
  };
  std::vector<std::pair<Neighbour, Neighbour>> nearest(nodes_.size());
  const Paths paths(static_cast<int>(nodes_.size()), arcs_);
  for (const int root : given) {
    const Paths::Tree tree = paths.from(root);
    for (const int node : tree.order) {
      const Neighbour found{tree.distance[node], nodes_[root].elevation->value};
      auto& [first, second] = nearest[node];
      if (found.distance < second.distance) second = found;
      if (second.distance < first.distance) std::swap(first, second);
    }
  }
  std::vector<double> levels;
  for (const auto& [first, second] : nearest) {
    const bool lies_between = first.distance > 0 && second.distance < infinity;
    const double share = lies_between ? first.distance / (first.distance + second.distance) : 0;
    levels.push_back(std::lerp(first.elevation, second.elevation, share));
  }
  return levels;
}

void Draft::write(Document& document, std::string_view length_unit, Notes& notes) const {
  const std::vector<double> levels = elevations();
  const bool any_given = std::ranges::any_of(nodes_, [](const Node& node) { return node.elevation.has_value(); });
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    const Node& node = nodes_[i];
    Table keys = node.keys;
    keys.set("elevation", value_of(node.elevation.value_or(Number{0, node.where}.as(levels[i])), length_unit));
    document.table(node.kind, node.where).set(node.id, {std::move(keys), node.where});
    if (node.elevation || !node.of_deck) continue;
    notes.assume(address_of(node.kind, node.id),
                 any_given ? "an elevation in line with the nearest nodes that have one; the pressures depend on it"
                           : "elevation 0, since the deck gives none: the pressures are heads above the datum");
  }
  lay_over(document, elements_);
}

}  // namespace surge::whamo
