#include "tools/case/document.hpp"

#include <bit>
#include <functional>
#include <utility>

#include "engine/core/basics.hpp"

namespace surge {
namespace {

constexpr std::size_t largest_unindexed = 16;

}  // namespace

/// The slot that holds the key, or the free one where it belongs.
std::size_t Table::slot_of(std::string_view key) const {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = std::hash<std::string_view>()(key) & mask;
  while (slots_[slot] != none && members_[slots_[slot]].key != key) slot = (slot + 1) & mask;
  return slot;
}

int Table::position(std::string_view key) const {
  if (!slots_.empty()) return slots_[slot_of(key)];
  for (int i = 0; i < std::ssize(members_); ++i) {
    if (members_[i].key == key) return i;
  }
  return none;
}

void Table::reindex() {
  slots_.clear();
  if (members_.size() <= largest_unindexed) return;
  slots_.resize(std::bit_ceil(3 * members_.size()), none);
  for (int i = 0; i < std::ssize(members_); ++i) slots_[slot_of(members_[i].key)] = i;
}

const Value* Table::find(std::string_view key) const {
  const int at = position(key);
  return at == none ? nullptr : &members_[at].value;
}

const Member* Table::member(std::string_view key) const {
  const int at = position(key);
  return at == none ? nullptr : &members_[at];
}

Value* Table::find(std::string_view key) { return const_cast<Value*>(std::as_const(*this).find(key)); }

Value& Table::set(std::string_view key, Value value, Location key_at) {
  if (!key_at.source) key_at = value.where;
  if (const int at = position(key); at != none) {
    members_[at].key_at = std::move(key_at);
    return members_[at].value = std::move(value);
  }
  members_.push_back({std::string(key), std::move(key_at), std::move(value)});
  if (2 * members_.size() > slots_.size()) {
    reindex();
  } else {
    slots_[slot_of(members_.back().key)] = static_cast<int>(members_.size()) - 1;
  }
  return members_.back().value;
}

Table& Table::table(std::string_view key, const Location& where) {
  Value* value = find(key);
  if (value == nullptr || value->as<Table>() == nullptr) value = &set(key, {Table(), where});
  return *value->as<Table>();
}

void Table::erase(std::string_view key) {
  const int at = position(key);
  if (at == none) return;
  members_.erase(members_.begin() + at);
  reindex();
}

void Table::reserve(std::size_t count) { members_.reserve(count); }

bool Table::empty() const { return members_.empty(); }

const Table* table_in(const Table* outer, std::string_view key) {
  const Value* value = outer != nullptr ? outer->find(key) : nullptr;
  return value != nullptr ? value->as<Table>() : nullptr;
}

Table* table_in(Table* outer, std::string_view key) {
  return const_cast<Table*>(table_in(static_cast<const Table*>(outer), key));
}

}  // namespace surge
