#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "engine/core/message.hpp"
#include "models/framework/key.hpp"

namespace surge {

using Rows = std::vector<std::vector<double>>;

/// The keys of one element or section, parsed, in SI and within their ranges; and what its model finds wrong with them.
/// Asking for a key that has neither a value nor a default is a fault in the program: std::logic_error.
class Fields {
 public:
  /// A quantity, integer or flag; a text, choice (as the key spells it) or id; texts; numbers; rows.
  using Entry = std::variant<double, std::string, std::vector<std::string>, std::vector<double>, Rows>;

  struct Complaint {
    std::string key;        ///< empty for the element as a whole
    std::string other_key;  ///< a second key, whose line is shown as well; may be empty
    Message message, remedy;
    std::string name;                ///< one that names nothing; the message follows it
    std::vector<std::string> known;  ///< the nearest of these, if any is near it, is offered in place of the remedy
  };

  explicit Fields(const Keys& keys) : keys_(&keys) {}

  /// For a group, set its own key to 1 and each member as "group.member".
  void set(std::string_view key, Entry entry);

  /// Whether the case gives it; a default does not count.
  bool has(std::string_view key) const;
  double number(std::string_view key) const;
  double number_or(std::string_view key, double otherwise) const { return has(key) ? number(key) : otherwise; }
  std::optional<double> optional(std::string_view key) const;
  bool flag(std::string_view key) const { return number(key) != 0; }
  std::string_view text(std::string_view key) const;
  /// A choice as an enum whose values are in the order of the key's choices.
  template <class Enum>
  Enum choice(std::string_view key) const {
    return static_cast<Enum>(choice_index(key));
  }
  const std::vector<std::string>& texts(std::string_view key) const;
  const std::vector<double>& numbers(std::string_view key) const;
  const Rows& rows(std::string_view key) const;

  /// Lets the key have a value that no real system has: see tools/case/odd_values.hpp.
  void allow_odd(std::string_view key) { odd_keys_.emplace_back(key); }
  bool may_be_odd(std::string_view key) const;

  /// Records an error. The message is printed after the key's address: reject("top", "is below the bottom", "raise
  /// it").
  void reject(std::string_view key, Message message, Message remedy);
  void reject_pair(std::string_view key, std::string_view other_key, Message message, Message remedy);
  /// Rejects a name that is none of those `known`: reject_name("target", "pump.P9", "is no element", ...).
  void reject_name(std::string_view key, std::string_view name, std::string message, std::vector<std::string> known,
                   std::string remedy);
  /// Rejects the key if it is missing: need("level", "a one-way tank"). Returns whether it is there.
  bool need(std::string_view key, std::string_view who);
  /// Rejects those of the keys that are given, since they would be ignored: forbid({"level"}, "a simple tank").
  void forbid(std::initializer_list<std::string_view> keys, std::string_view who);

  bool valid() const { return complaints_.empty(); }
  const std::vector<Complaint>& complaints() const { return complaints_; }

 private:
  const Entry* find(std::string_view key) const;
  const Entry& given(std::string_view key) const;
  const Key& declared(std::string_view key) const;
  int choice_index(std::string_view key) const;

  const Keys* keys_;
  std::vector<std::pair<std::string, Entry>> entries_;
  std::vector<Complaint> complaints_;
  std::vector<std::string> odd_keys_;
};

}  // namespace surge
