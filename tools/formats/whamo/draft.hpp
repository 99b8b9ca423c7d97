#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tools/case/document.hpp"
#include "tools/formats/whamo/layout.hpp"

namespace surge::whamo {

/// The keys of one element of the case. Each value keeps its place in the deck.
class Entry {
 public:
  explicit Entry(Location where) : where_(std::move(where)) {}

  Entry& set(std::string_view key, Value value);
  Entry& set(std::string_view key, const Number& number, std::string_view unit = "");
  Entry& text(std::string_view key, std::string_view text) { return set(key, Value{std::string(text), where_}); }
  Entry& flag(std::string_view key, bool on) { return set(key, Value{on, where_}); }
  /// Sets the key if the command has the keyword.
  Entry& copy(std::string_view key, const Command& command, std::string_view keyword, std::string_view unit = "");

  const Table& keys() const { return keys_; }
  Value value() const { return {keys_, where_}; }

 private:
  Location where_;
  Table keys_;
};

/// A column of a table in the case.
struct Series {
  std::vector<Number> numbers;
  std::string_view unit;
};

/// The columns, which are of one length and not empty, as rows.
Value rows_of(const std::vector<Series>& columns);
std::vector<Number> scaled(std::vector<Number> numbers, double factor);

/// The case as it is being written.
class Draft {
 public:
  explicit Draft(const Layout& layout);

  /// Merges the entry into the node's keys, and adds the node if it is new.
  void set_node(std::string_view kind, const std::string& id, const Entry& entry);
  /// `length` is in the deck's unit.
  void add_link(std::string_view kind, const Placement& link, const Entry& entry, double length = 0);
  /// Records the distance between two nodes, for interpolating elevations. add_link calls it.
  void join(const std::string& a, const std::string& b, double length = 0);
  void add_device(std::string_view kind, const Placement& device, const Entry& entry);

  /// The addresses of all that stems from an element.
  std::vector<std::string> addresses_of(const std::string& element) const;
  /// The node's address, and that of its first link. Empty if there is no such node.
  std::vector<std::string> addresses_at(const std::string& node) const;

  /// How many values it holds so far.
  std::size_t values() const { return values_; }
  /// Adds the nodes, with the elevations that the deck omits, and then the elements.
  void write(Document& document, std::string_view length_unit, Notes& notes) const;

 private:
  struct Node {
    std::string id;
    std::string_view kind;
    Location where;
    std::optional<Number> elevation;
    bool of_deck = false;
    Table keys;
    std::string first_link;
  };
  struct Span {
    int to;
    double length;
  };

  int node_index(const std::string& id, const Location& where);
  void add(std::string_view kind, const Placement& placed, const Entry& head, const Entry& entry);
  std::vector<double> elevations() const;

  std::vector<Node> nodes_;
  std::vector<std::vector<Span>> spans_;  ///< by node
  std::map<std::string, int> node_indices_;
  Document elements_;
  std::map<std::string, std::vector<std::string>> addresses_;  ///< by the deck's element
  std::size_t values_ = 0;
};

}  // namespace surge::whamo
