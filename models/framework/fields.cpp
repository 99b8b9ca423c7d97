#include "models/framework/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace surge {
namespace {

const Key& declared_in(const Keys& keys, std::string_view name) {
  const std::size_t dot = name.find('.');
  const auto key = std::ranges::find(keys, name.substr(0, dot), &Key::name);
  if (key == keys.end()) throw std::logic_error(fmt::format("the key {} is not declared", name));
  return dot == std::string_view::npos ? *key : declared_in(key->members, name.substr(dot + 1));
}

[[noreturn]] void missing(std::string_view key) { throw std::logic_error(fmt::format("the key {} has no value", key)); }

}  // namespace

void Fields::set(std::string_view key, Entry entry) { entries_.emplace_back(key, std::move(entry)); }

const Fields::Entry* Fields::find(std::string_view key) const {
  for (const auto& [name, entry] : entries_) {
    if (name == key) return &entry;
  }
  return nullptr;
}

const Fields::Entry& Fields::given(std::string_view key) const {
  const Entry* entry = find(key);
  if (entry == nullptr) missing(key);
  return *entry;
}

const Key& Fields::declared(std::string_view key) const { return declared_in(*keys_, key); }

bool Fields::has(std::string_view key) const { return find(key) != nullptr; }

std::optional<double> Fields::optional(std::string_view key) const {
  const Entry* entry = find(key);
  return entry != nullptr ? std::get<double>(*entry) : declared(key).fallback;
}

double Fields::number(std::string_view key) const {
  const std::optional<double> value = optional(key);
  if (!value) missing(key);
  return *value;
}

std::string_view Fields::text(std::string_view key) const {
  if (const Entry* entry = find(key)) return std::get<std::string>(*entry);
  return declared(key).choices.at(static_cast<std::size_t>(number(key)));
}

int Fields::choice_index(std::string_view key) const {
  const auto& choices = declared(key).choices;
  return static_cast<int>(std::ranges::find(choices, text(key)) - choices.begin());
}

const std::vector<std::string>& Fields::texts(std::string_view key) const {
  return std::get<std::vector<std::string>>(given(key));
}

const std::vector<double>& Fields::numbers(std::string_view key) const {
  return std::get<std::vector<double>>(given(key));
}

const Rows& Fields::rows(std::string_view key) const { return std::get<Rows>(given(key)); }

bool Fields::may_be_odd(std::string_view key) const { return std::ranges::count(odd_keys_, key) > 0; }

void Fields::reject(std::string_view key, Message message, Message remedy) {
  reject_pair(key, "", std::move(message), std::move(remedy));
}

void Fields::reject_pair(std::string_view key, std::string_view other_key, Message message, Message remedy) {
  complaints_.push_back({std::string(key), std::string(other_key), std::move(message), std::move(remedy)});
}

void Fields::reject_name(std::string_view key, std::string_view name, std::string message,
                         std::vector<std::string> known, std::string remedy) {
  complaints_.push_back(
      {std::string(key), "", std::move(message), std::move(remedy), std::string(name), std::move(known)});
}

bool Fields::need(std::string_view key, std::string_view who) {
  if (has(key)) return true;
  reject(key, fmt::format("is missing, and {} needs it", who), fmt::format("add {}: {}", key, declared(key).meaning));
  return false;
}

void Fields::forbid(std::initializer_list<std::string_view> keys, std::string_view who) {
  for (const std::string_view key : keys) {
    if (has(key)) reject(key, fmt::format("has no effect on {}", who), "remove it");
  }
}

}  // namespace surge
