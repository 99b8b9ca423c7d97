#include "tools/case/comparison.hpp"

#include <algorithm>

#include "tools/case/overrides.hpp"
#include "tools/case/quantities.hpp"
#include "tools/case/scenario.hpp"
#include "tools/case/schema.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

/// An override has a source of its own, so a value that a study has set never has the source of the old one.
bool is_unchanged(const Value& old, const Value* now) {
  if (now == nullptr || now->where.source != old.where.source) return false;
  const Table* group = old.as<Table>();
  if (group == nullptr) return as_written(old) == as_written(*now);
  return now->as<Table>() != nullptr && std::ranges::all_of(group->members(), [&](const Member& member) {
           return is_unchanged(member.value, now->as<Table>()->find(member.key));
         });
}

/// The overrides that turn one element or section back from `now` to `old`.
Table keys_back(const Schema& schema, const Table& old, const Table& now) {
  Table back;
  for (const Member& member : now.members()) {
    const Key* key = find_key(schema.keys, member.key);
    if (old.find(member.key) != nullptr || key == nullptr || !key->fallback) continue;
    const bool displaced_another = std::ranges::any_of(
        old.members(), [&](const Member& other) { return schema.are_alternatives(member.key, other.key); });
    if (key->type == Key::Type::quantity && !displaced_another)
      back.set(member.key, {in_own_unit(*key->fallback, key->dimension)});
  }
  for (const Member& member : old.members()) {
    if (!is_unchanged(member.value, now.find(member.key))) back.set(member.key, member.value);
  }
  return back;
}

Table overrides_back(const Document& original, const Document& changed) {
  Table back;
  const Table absent;
  for (const Schema& schema : schemas().subspan(1)) {
    const Table *now = table_in(&changed, schema.name), *old = table_in(&original, schema.name);
    if (now == nullptr) continue;
    if (!schema.has_ids) {
      Table keys = keys_back(schema, old != nullptr ? *old : absent, *now);
      if (!keys.empty()) back.table(schema.name) = std::move(keys);
    } else if (schema.model != nullptr) {
      for (const Member& element : now->members()) {
        Table keys;
        if (table_in(old, element.key) == nullptr) {
          keys.set("enabled", {false});
        } else {
          keys = keys_back(schema, *table_in(old, element.key), *element.value.as<Table>());
        }
        if (!keys.empty()) back.table(schema.name).table(element.key) = std::move(keys);
      }
    }
  }
  return back;
}

}  // namespace

bool is_marked_comparison(const Document& document, const std::string& name) {
  const Table* own = table_in(table_in(&document, "scenario"), name);
  const Value* mark = own != nullptr ? own->find("comparison") : nullptr;
  if (mark == nullptr) return false;
  if (const auto* text = mark->as<std::string>()) return same_ignoring_case(*text, "true");
  return mark->as<bool>() != nullptr && *mark->as<bool>();
}

std::vector<std::string> design_scenarios(const Document& document) {
  std::vector<std::string> names = scenario_names(document);
  std::erase_if(names, [&](const std::string& name) { return is_marked_comparison(document, name); });
  return names.empty() ? scenario_names(document) : names;
}

Document keeping_comparisons(const Document& original, Document changed) {
  const std::vector<std::string> design = design_scenarios(original);
  for (const std::string& name : scenario_names(original)) {
    if (std::ranges::count(design, name) > 0) continue;
    Table own = *table_in(table_in(&original, "scenario"), name), both = overrides_back(original, changed);
    merge(both, own);
    merge(own, both);  // the scenario's own keys win, and stay first
    changed.table("scenario").table(name) = std::move(own);
  }
  return changed;
}

}  // namespace surge
