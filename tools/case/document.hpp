#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "tools/case/diagnostics.hpp"

namespace surge {

struct Value;
struct Member;
using Array = std::vector<Value>;

/// Named values, in the order that they were added. Adding one may move the others.
class Table {
 public:
  const Value* find(std::string_view key) const;
  Value* find(std::string_view key);
  /// The same, with its key.
  const Member* member(std::string_view key) const;
  /// Adds or replaces. `key_at` is where the key was written; without it, the value's place serves.
  Value& set(std::string_view key, Value value, Location key_at = {});
  /// The table under `key`, added if it is not there.
  Table& table(std::string_view key, const Location& where = {});
  void erase(std::string_view key);
  void reserve(std::size_t count);

  const std::vector<Member>& members() const { return members_; }
  bool empty() const;

 private:
  int position(std::string_view key) const;
  std::size_t slot_of(std::string_view key) const;
  void reindex();

  std::vector<Member> members_;
  std::vector<int> slots_;  ///< positions in members_ by hash, once the table is large
};

/// A value as TOML has it, and where it was written. A quantity is a bare number or a text such as "600 mm".
struct Value {
  std::variant<bool, double, std::string, Array, Table> data;
  Location where;

  /// Null if it is of another type.
  template <class T>
  const T* as() const {
    return std::get_if<T>(&data);
  }
  template <class T>
  T* as() {
    return std::get_if<T>(&data);
  }
};

struct Member {
  std::string key;
  Location key_at;
  Value value;
};

/// A case as it was written, whatever file it came from: kind -> id -> key -> value.
using Document = Table;

/// The table under `key`. Null if there is none, or if `outer` is null, so that calls can be nested.
const Table* table_in(const Table* outer, std::string_view key);
Table* table_in(Table* outer, std::string_view key);

}  // namespace surge
