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

/// What keeps the comparisons as they were, for one element or section, or for the whole case.
struct Corrections {
  Table back;   ///< overrides for the comparisons
  Table moved;  ///< keys that were taken out of the base case, for the other scenarios
};

/// Corrects one element or section that a study has changed from `old` to `now`.
Corrections correct_keys(const Schema& schema, const Table& old, Table& now) {
  Table back, moved;
  for (const Key& key : schema.keys) {
    const Value* added = old.find(key.name) == nullptr ? now.find(key.name) : nullptr;
    const auto is_displaced = [&](const Member& other) { return schema.are_alternatives(key.name, other.key, old); };
    if (added == nullptr || std::ranges::any_of(old.members(), is_displaced)) continue;
    if (key.fallback && key.type == Key::Type::quantity) {
      back.set(key.name, {in_own_unit(*key.fallback, key.dimension)});
    } else {
      moved.set(key.name, *added);
      now.erase(key.name);
    }
  }
  for (const Member& member : old.members()) {
    if (!is_unchanged(member.value, now.find(member.key))) back.set(member.key, member.value);
  }
  return {std::move(back), std::move(moved)};
}

Corrections correct_case(const Document& original, Document& changed) {
  Corrections all;
  const Table absent;
  for (const Schema& schema : schemas().subspan(1)) {
    const Table* old = table_in(&original, schema.name);
    Table* now = table_in(&changed, schema.name);
    if (now == nullptr) continue;
    if (!schema.has_ids) {
      auto [back, moved] = correct_keys(schema, old != nullptr ? *old : absent, *now);
      if (!back.empty()) all.back.table(schema.name) = std::move(back);
      if (!moved.empty()) all.moved.table(schema.name) = std::move(moved);
    } else if (schema.model != nullptr) {
      for (const Member& element : now->members()) {
        if (table_in(old, element.key) == nullptr) {
          all.back.table(schema.name).table(element.key).set("enabled", {false});
          continue;
        }
        auto [back, moved] = correct_keys(schema, *table_in(old, element.key), *table_in(now, element.key));
        if (!back.empty()) all.back.table(schema.name).table(element.key) = std::move(back);
        if (!moved.empty()) all.moved.table(schema.name).table(element.key) = std::move(moved);
      }
    }
  }
  return all;
}

/// Adds the overrides to a scenario. Its own keys win, and stay first.
void add_beneath(Table& scenario, Table overrides) {
  merge(overrides, scenario);
  merge(scenario, overrides);
}

/// A case may leave out a key that it needs, such as a closure time, for the study to find.
bool is_complete(const Document& document, const std::string& name) {
  try {
    build_scenario(document, name, Purpose::transient);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool is_marked_comparison(const Document& document, const std::string& name) {
  const Table* own = table_in(table_in(&document, "scenario"), name);
  const Value* mark = own != nullptr ? own->find("comparison") : nullptr;
  if (mark == nullptr) return false;
  if (const auto* text = mark->as<std::string>()) return same_ignoring_case(*text, "true");
  return mark->as<bool>() != nullptr && *mark->as<bool>();
}

}  // namespace

std::vector<std::string> design_scenarios(const Document& document) {
  std::vector<std::string> names = scenario_names(document);
  std::erase_if(names, [&](const std::string& name) { return is_marked_comparison(document, name); });
  return names.empty() ? scenario_names(document) : names;
}

Document keeping_comparisons(const Document& original, Document changed) {
  const std::vector<std::string> design = design_scenarios(original), names = scenario_names(original);
  if (design == names) return changed;
  const Corrections corrections = correct_case(original, changed);
  for (const std::string& name : names) {
    Table& scenario = changed.table("scenario").table(name);
    const bool is_comparison = std::ranges::count(design, name) == 0;
    if (is_comparison) {
      scenario = *table_in(table_in(&original, "scenario"), name);
      add_beneath(scenario, corrections.back);
    }
    if (!corrections.moved.empty() && (!is_comparison || !is_complete(original, name)))
      add_beneath(scenario, corrections.moved);
  }
  return changed;
}

}  // namespace surge
