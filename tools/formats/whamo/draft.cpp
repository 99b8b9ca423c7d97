#include "tools/formats/whamo/draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>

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
  if (fresh) {
    nodes_.push_back({id, "node", where});
    spans_.emplace_back();
  }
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
  spans_[node_indices_.at(a)].push_back({node_indices_.at(b), length});
  spans_[node_indices_.at(b)].push_back({node_indices_.at(a), length});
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

/// Each node's elevation. One that the deck omits is interpolated by distance between the two nearest nodes that have
/// one. If only one such node is connected it takes that elevation, and if none is, 0.
/// `Paths` finds only the nearest, and a search from each known node would take a time that grows as the square.
std::vector<double> Draft::elevations() const {
  struct Reach {
    double distance;
    int source;
  };
  std::vector<std::vector<Reach>> nearest(nodes_.size());
  using Arrival = std::tuple<double, int, int>;  // distance, source, node
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> arrivals;
  for (int i = 0; i < std::ssize(nodes_); ++i) {
    if (nodes_[i].elevation) arrivals.emplace(0, i, i);
  }
  while (!arrivals.empty()) {
    const auto [distance, source, node] = arrivals.top();
    arrivals.pop();
    std::vector<Reach>& found = nearest[node];
    if (found.size() == 2 || (found.size() == 1 && found[0].source == source)) continue;
    found.push_back({distance, source});
    for (const Span& span : spans_[node]) {
      if (!nodes_[span.to].elevation) arrivals.emplace(distance + span.length, source, span.to);
    }
  }
  std::vector<double> levels;
  for (const std::vector<Reach>& found : nearest) {
    if (found.empty()) {
      levels.push_back(0);
      continue;
    }
    const Reach &a = found.front(), &b = found.back();
    const double share = a.distance > 0 ? a.distance / (a.distance + b.distance) : 0;
    levels.push_back(std::lerp(nodes_[a.source].elevation->value, nodes_[b.source].elevation->value, share));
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
