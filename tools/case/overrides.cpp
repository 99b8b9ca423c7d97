#include "tools/case/overrides.hpp"

#include <fmt/core.h>

#include <span>

#include "tools/case/scenario.hpp"
#include "tools/case/schema.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

using Path = std::span<const std::string>;

/// Takes one part off the front of an address. Nothing if it is empty or its quote is not closed.
std::optional<std::string> take_part(std::string_view& rest) {
  rest = trim(rest);
  if (!rest.starts_with('"') && !rest.starts_with('\'')) {
    const std::string_view part = rest.substr(0, rest.find('.'));
    rest.remove_prefix(part.size());
    return part.empty() ? std::nullopt : std::optional(std::string(trim(part)));
  }
  std::string part;
  for (std::size_t i = 1; i < rest.size(); ++i) {
    if (rest[i] == rest.front()) {
      rest = trim(rest.substr(i + 1));
      return part;
    }
    if (rest[i] == '\\' && rest.front() == '"' && i + 1 < rest.size()) ++i;
    part += rest[i];
  }
  return std::nullopt;
}

/// The value at the longest prefix of the path that the table has, and the length of that prefix.
std::pair<const Value*, std::size_t> follow(const Table& top, Path path) {
  const Value* value = nullptr;
  std::size_t depth = 0;
  for (const Table* table = &top; table != nullptr && depth < path.size(); table = value->as<Table>()) {
    const Value* next = table->find(path[depth]);
    if (next == nullptr) break;
    value = next;
    ++depth;
  }
  return {value, depth};
}

bool has(const Table& table, Path path) { return follow(table, path).second == path.size(); }

/// Merges two tables with `merge_tables`. Any other value replaces the old one.
template <class Merge>
void merge_members(Table& base, const Table& overlay, Merge merge_tables) {
  for (const Member& member : overlay.members()) {
    Value* beneath = base.find(member.key);
    if (beneath != nullptr && beneath->as<Table>() != nullptr && member.value.as<Table>() != nullptr) {
      merge_tables(member.key, *beneath->as<Table>(), *member.value.as<Table>());
    } else {
      base.set(member.key, member.value, member.key_at);
    }
  }
}

void merge_plainly(std::string_view /*name*/, Table& base, const Table& overlay) {
  merge_members(base, overlay, merge_plainly);
}

void merge_keys(const Schema& schema, Table& base, const Table& overlay) {
  for (const Member& member : overlay.members()) {
    for (const Key& key : schema.keys) {
      if (base.find(key.name) != nullptr && schema.are_alternatives(member.key, key.name, base)) base.erase(key.name);
    }
  }
  merge_members(base, overlay, merge_plainly);
}

void merge_section(std::string_view name, Table& base, const Table& overlay) {
  const Schema* schema = find_schema(name);
  if (name == "scenario") {
    merge_members(base, overlay, [](std::string_view, Table& beneath, const Table& over) { merge(beneath, over); });
  } else if (schema == nullptr) {
    merge_plainly(name, base, overlay);
  } else if (schema->has_ids) {
    merge_members(base, overlay,
                  [&](std::string_view, Table& beneath, const Table& over) { merge_keys(*schema, beneath, over); });
  } else {
    merge_keys(*schema, base, overlay);
  }
}

void check_keys(std::string owner, const Keys& keys, Path path, const Location& where) {
  const Key* key = find_key(keys, path.front());
  if (key == nullptr) {
    Diagnostic error = unknown_key(owner, keys, path.front(), where);
    if (path.size() > 1 && find_key(keys, path.back()) != nullptr) {
      error.remedy = "an id with a dot in it needs quotes, as in pipe.\"P.1\".length";
    }
    throw InputError({error});
  }
  owner += '.' + path.front();
  if (path.size() == 1) return;
  if (key->type != Key::Type::group)
    throw InputError(where, owner + " has no keys of its own", "end the address there");
  check_keys(owner, key->members, path.subspan(1), where);
}

/// The number of parts that name the table which the key is in: 2 for `pump.P1`, 1 for `settings`, 0 for a title.
std::size_t check_path(Path path, const Location& where) {
  if (path.front() == "network") {
    throw InputError(where, "network cannot be overridden", "name the network in the case file");
  }
  if (path.size() == 1 && find_key(schemas().front().keys, path.front()) != nullptr) return 0;
  const Schema* schema = find_schema(path.front());
  if (schema == nullptr) throw InputError({unknown_section(path.front(), where)});
  const std::size_t depth = schema->has_ids ? 2 : 1;
  if (path.size() <= depth) {
    throw InputError(where, "the address is too short",
                     fmt::format("write {}.{}KEY", schema->name, schema->has_ids ? "ID." : ""));
  }
  check_keys(schema->has_ids ? address_of(path[0], path[1]) : path[0], schema->keys, path.subspan(depth), where);
  return depth;
}

Document document_with_only(Path path, Value value) {
  // Give the override a source of its own, by which Contents tells an element that it adds from the case's own.
  const Location where = value.where.source ? value.where : Location{std::make_shared<Source>(Source{"override", ""})};
  Document overlay;
  Table* table = &overlay;
  for (const std::string& part : path.first(path.size() - 1)) table = &table->table(part, where);
  table->set(path.back(), std::move(value));
  return overlay;
}

/// Sets the value in the base case, and in each scenario that has the same element or section, so that no scenario's
/// own keys override it.
void set_everywhere(Document& document, Path path, Value value) {
  const Path owner = path.first(check_path(path, value.where));
  const Document overlay = document_with_only(path, std::move(value));
  bool in_a_scenario = false;
  for (const std::string& name : scenario_names(document)) {
    std::vector<std::string> within{"scenario", name};
    within.insert(within.end(), owner.begin(), owner.end());
    if (owner.empty() || !has(document, within)) continue;
    merge(document.table("scenario").table(name), overlay);
    in_a_scenario = true;
  }
  if (owner.size() < 2 || has(document, owner) || !in_a_scenario) merge(document, overlay);
}

}  // namespace

std::vector<std::string> split_address(std::string_view address, const Location& where) {
  std::vector<std::string> parts;
  for (std::string_view rest = address;; rest.remove_prefix(1)) {
    std::optional<std::string> part = take_part(rest);
    if (!part || !(rest.empty() || rest.starts_with('.'))) {
      throw InputError(where, fmt::format("{} is not an address", in_quotes(address)),
                       "write kind.id.key, such as pump.P1.inertia or pipe.\"P.1\".length");
    }
    parts.push_back(std::move(*part));
    if (rest.empty()) return parts;
  }
}

std::size_t end_of_address(std::string_view setting) {
  bool quoted = false;
  for (std::size_t i = 0; i < setting.size(); ++i) {
    if (setting[i] == '=' && !quoted) return i;
    if (setting[i] == '"') quoted = !quoted;
    if (setting[i] == '\\' && quoted) ++i;
  }
  return setting.size();
}

const Value* find_address(const Document& document, std::string_view address) {
  const std::vector<std::string> path = split_address(address);
  const auto [value, depth] = follow(document, path);
  return depth == path.size() ? value : nullptr;
}

Location locate_address(const Document& document, std::string_view address) {
  const Value* value = address.empty() ? nullptr : follow(document, split_address(address)).first;
  return value != nullptr ? value->where : Location();
}

void merge(Document& base, const Document& overlay) { merge_members(base, overlay, merge_section); }

void set_address(Document& document, std::string_view address, Value value) {
  const std::vector<std::string> path = split_address(address, value.where);
  if (path.front() != "scenario") return set_everywhere(document, path, std::move(value));
  if (path.size() < 3) throw InputError(value.where, "the address is too short", "write scenario.NAME.KIND.ID.KEY");
  check_scenario_name(document, path[1], value.where);
  const Path within = Path(path).subspan(2);
  if (within.size() == 1 && find_key(scenario_schema().keys, within.front()) != nullptr)
    return merge(document, document_with_only(path, std::move(value)));
  check_path(within, value.where);
  merge(document, document_with_only(has(document, Path(path).first(2)) ? Path(path) : within, std::move(value)));
}

}  // namespace surge
