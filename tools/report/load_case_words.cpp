#include "tools/report/load_case_words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "tools/case/schema.hpp"
#include "tools/report/given.hpp"
#include "tools/report/groups.hpp"

namespace surge::report {
namespace {

constexpr std::size_t most_sentences = 6, longest_value = 40;

/// "Trip of", the elements, "at 1 s".
struct Action {
  double time;
  std::string opening, kind, ending;

  bool operator==(const Action&) const = default;
};

using Actions = Groups<Action, std::string>;

/// The first row of a schedule's first change.
Rows::const_iterator first_change(const Rows& schedule) {
  return std::ranges::adjacent_find(schedule, [](const auto& a, const auto& b) { return a[1] != b[1]; });
}

/// ", by a trigger", if one that commands the machine fired just then.
std::string cause_of(const Event& event, const LoadCase& load_case) {
  const Item* item = load_case.item(event.kind, event.id);
  const bool fired = std::ranges::any_of(load_case.run().events, [&](const Event& other) {
    return other.type == EventType::trigger && std::abs(other.time - event.time) < 1.01 * load_case.run().time_step;
  });
  return fired && item != nullptr && !item->commands.triggered.empty() ? ", by a trigger" : "";
}

/// The first trip, stop and start of each machine. They are taken from the events, since a trigger may set them off.
void add_machine_events(const Page& page, const LoadCase& load_case, Actions& actions) {
  std::set<std::tuple<std::string_view, std::string_view, EventType>> seen;
  for (const Event& event : load_case.run().events) {
    const bool ramps = event.type == EventType::start || event.type == EventType::stop;
    if ((!ramps && event.type != EventType::trip) || !traits_of(event.kind).rotates) continue;
    if (!seen.emplace(event.kind, event.id, event.type).second) continue;
    const std::string name(name_of(event.type));
    const Item* item = load_case.item(event.kind, event.id);
    std::string ending = "at " + page.say.time(time_due(event, load_case));
    if (ramps && item != nullptr && item->fields.has(name + "_time") && !item->fields.has("motor_torque"))
      ending += ", over " + page.say.time(item->fields.number(name + "_time"));
    ending += cause_of(event, load_case);
    actions.add({event.time, capitalised(name) + " of", event.kind, ending}, event.id);
  }
}

void add_movements(const Page& page, const Item& item, Actions& actions) {
  const Fields& fields = item.fields;
  const auto add = [&](double time, std::string opening, const std::string& how) {
    actions.add({time, std::move(opening), std::string(item.model->kind),
                 how + (how.empty() ? "" : ", ") + "beginning at " + page.say.time(time)},
                item.id);
  };
  const auto pace = [&](double time) { return time > 0 ? "in " + page.say.time(time) : "at once"; };
  if (const auto closing = timed_closing(item); closing && !fields.has("schedule"))
    add(closing->start, "Closure of", pace(closing->duration));
  if (is_closable(item) && fields.has("opening_time") && (fields.has("open_at") || !item.commands.has(Command::open)))
    add(fields.number_or("open_at", 0), "Opening of", pace(fields.number("opening_time")));
  if (fields.has("pulsation")) add(fields.number_or("pulsation.start", 0), "Pulsation at", "");
  for (const Key& key : item.model->keys) {
    if (!key.name.ends_with("schedule") || !fields.has(key.name)) continue;
    const Rows& rows = fields.rows(key.name);
    const auto change = first_change(rows);
    if (change == rows.end()) continue;
    const Column& what = key.columns[1];
    if (what.dimension == Dimension::ratio)
      add((*change)[0], fmt::format("Change in the {} of", in_words(what.name)), ramp_in(page, rows));
    else
      add((*change)[0], fmt::format("Scheduled change in the {} of", in_words(what.name)), "");
  }
}

Html sentences(std::vector<Html> all) {
  if (const std::size_t count = all.size(); count > most_sentences) {
    all.resize(most_sentences - 1);
    all.emplace_back(fmt::format("And {} more", count - all.size()));
  }
  Html text;
  for (const Html& sentence : all) text += Html(text.empty() ? "" : " ") + sentence + ".";
  return text;
}

/// Such keys are not listed as changes: the actions describe them, and the appendix gives the duration.
bool is_timing(std::string_view key, const Model* model) {
  const bool moves = model != nullptr && (model->traits.closable || model->traits.rotates);
  return key == "duration" || key.ends_with("schedule") ||
         (moves && (key.ends_with("_at") || (key.ends_with("_time") && key != "stroke_time")));
}

std::string settings_in(const Page& page, std::string_view section, const Table& keys) {
  std::vector<std::string> parts;
  for (const Member& member : keys.members()) {
    if (is_timing(member.key, find_model(section))) continue;
    const std::string name = in_words(member.key), value = as_given(page, section, member);
    if (const bool* flag = member.value.as<bool>())
      parts.push_back(*flag ? name : (name.ends_with("ed") ? "not " : "no ") + name);
    else
      parts.push_back(value.size() > longest_value ? "its own " + name : name + " " + value);
  }
  return joined(parts);
}

void add_changes(const Page& page, const std::string& kind, const Table& elements, std::vector<Html>& changes) {
  Groups<std::string, std::string> alike;
  for (const Member& element : elements.members()) {
    const Table* keys = element.value.as<Table>();
    if (keys == nullptr) continue;
    const Value* enabled = keys->find("enabled");
    if (enabled != nullptr && enabled->as<bool>() != nullptr && !*enabled->as<bool>())
      alike.add("Without", element.key);
    else if (table_in(table_in(&page.inputs, kind), element.key) == nullptr ||
             (enabled != nullptr && keys->members().size() == 1))
      alike.add("With", element.key);
    else if (const std::string settings = settings_in(page, kind, *keys); !settings.empty())
      alike.add(": " + settings, element.key);
  }
  for (const auto& [words, ids] : alike) {
    changes.push_back(words.starts_with(':') ? named_together(capitalised(kind), ids) + words
                                             : words + " " + named_together(kind, ids));
  }
}

}  // namespace

double time_due(const Event& event, const LoadCase& load_case) {
  const Item* item = load_case.item(event.kind, event.id);
  for (const char* key : {"trip_at", "stop_at", "start_at", "restart_at"}) {
    const double due = item != nullptr ? item->fields.number_or(key, unknown) : unknown;
    if (std::abs(due - event.time) < 1.01 * load_case.run().time_step) return due;
  }
  return event.time;
}

std::optional<Closing> timed_closing(const Item& item) {
  return item.commands.has(Command::close) && !item.fields.has("close_at") ? std::nullopt : closing_of(item);
}

std::string ramp_in(const Page& page, const Rows& schedule) {
  const auto first = first_change(schedule);
  if (first == schedule.end()) return "not at all";
  const auto last = schedule.end() - 1 -
                    (std::adjacent_find(schedule.rbegin(), schedule.rend(),
                                        [](const auto& a, const auto& b) { return a[1] != b[1]; }) -
                     schedule.rbegin());
  const auto stage = [&](const auto& start, const auto& end) {
    return fmt::format("to {:.0f}\u00a0% in {}", 100 * end[1], page.say.time(end[0] - start[0]));
  };
  const std::string from = fmt::format("from {:.0f}\u00a0% ", 100 * (*first)[1]);
  constexpr int most_stages_told = 3;
  if (last - first > most_stages_told)
    return fmt::format("{}{}, in {} stages", from, stage(*first, *last), last - first);
  std::vector<std::string> stages;
  for (auto row = first; row != last; ++row) stages.push_back(stage(row[0], row[1]));
  return from + joined(stages, ", then ");
}

Html actions_in(const Page& page, const LoadCase& load_case) {
  Actions actions;
  add_machine_events(page, load_case, actions);
  for (const Item* item : load_case.items) add_movements(page, *item, actions);
  std::vector<Actions::Group> in_order(actions.begin(), actions.end());
  std::ranges::stable_sort(in_order, {}, [](const Actions::Group& one) { return one.key.time; });
  std::vector<Html> all;
  for (const auto& [action, ids] : in_order)
    all.push_back(action.opening + " " + named_together(action.kind, ids) + " " + action.ending);
  return sentences(std::move(all));
}

Html changes_in(const Page& page, const LoadCase& load_case) {
  const Table* overrides = table_in(table_in(&page.inputs, "scenario"), load_case.result->name);
  if (overrides == nullptr) return {};
  std::vector<Html> changes;
  for (const Member& section : overrides->members()) {
    const Schema* schema = find_schema(section.key);
    const Table* keys = section.value.as<Table>();
    if (schema == nullptr || keys == nullptr) continue;
    if (schema->has_ids)
      add_changes(page, section.key, *keys, changes);
    else if (const std::string settings = settings_in(page, section.key, *keys); !settings.empty())
      changes.emplace_back(capitalised(section.key) + ": " + settings);
  }
  return sentences(std::move(changes));
}

}  // namespace surge::report
