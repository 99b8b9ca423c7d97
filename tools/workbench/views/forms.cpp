#include "tools/workbench/views/forms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "tools/case/comparison.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/presentation.hpp"
#include "tools/case/quantities.hpp"
#include "tools/case/scenario.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/toml/writer.hpp"
#include "tools/report/page.hpp"
#include "tools/studies/variable.hpp"
#include "tools/workbench/views/slider.hpp"

namespace surge::workbench {
namespace {

/// A form shows these even when they are blank, beside the keys that are required or given.
constexpr std::array<std::string_view, 11> usual_in_elements{"enabled",      "node",     "pipe",      "chainage",
                                                             "inertia",      "flywheel", "trip_at",   "close_at",
                                                             "closure_time", "rating",   "wave_speed"};
constexpr std::array<std::string_view, 10> usual_in_sections{
    "duration",      "time_step",     "cavitation",   "friction",
    "wave_speed",    "max_pressure",  "min_pressure", "allow_column_separation",
    "rating_factor", "vessel_reserve"};
constexpr std::size_t short_form = 8, most_sizable = 300;

bool has_part(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

/// The registry's words are written for the manual. A link keeps its text, and a key's name gets quotes.
std::string without_markdown(std::string_view words) {
  std::string text = replace_all(words, "`", "\"");
  for (std::size_t at = text.find("]("); at != std::string::npos; at = text.find("](")) {
    text.erase(at, text.find(')', at) - at + 1);
    text.erase(text.rfind('[', at), 1);
  }
  return report::capitalised(text);
}

std::string plain_text(const Value& value) {
  if (const auto* text = value.as<std::string>()) return *text;
  const Array* list = value.as<Array>();
  if (list == nullptr) return value_text(value);
  std::vector<std::string> items;
  for (const Value& item : *list) items.push_back(plain_text(item));
  return joined(items);
}

/// The unit that a bare number is given when it is typed in a blank field.
std::string_view likely_unit_of(const Key& key, const DisplayUnits& units) {
  if (!key.dimension_key.empty() || key.dimension == Dimension::ratio) return "";
  const bool is_bore =
      key.dimension == Dimension::length && key.range.low >= 0 && key.range.high <= plausible::bore.high;
  return is_bore ? bore_unit(units).symbol : display_unit(key.dimension, units).symbol;
}

/// A value's number, and its unit as written or implied; nothing if it is not a quantity.
std::optional<Written> written_with_unit(const Value& value, const Key& key) {
  std::optional<Written> written = written_in(value);
  if (written && written->unit.empty() && key.dimension_key.empty() && !needs_unit(key.dimension))
    written->unit = own_unit(key.dimension);
  return written;
}

std::string with_unit(double number, std::string_view unit) {
  return with_symbol(fmt::format("{:.10g}", number), unit);
}

void add_quantity(Json& field, const Key& key, const Value* value) {
  if (key.dimension_key.empty()) {
    std::vector<std::string_view> symbols;
    for (const Unit& unit : units_of(key.dimension)) symbols.push_back(unit.symbol);
    field["range"] = describe(key.range, key.dimension);
    if (key.dimension != Dimension::ratio) field["units"] = listed(symbols);
    if (key.fallback) field["fallback"] = in_own_unit(*key.fallback, key.dimension);
  }
  const std::optional<Written> written = value != nullptr ? written_with_unit(*value, key) : std::nullopt;
  if (!written) return;
  const std::optional<Unit> unit = written->unit.empty() ? Unit() : find_unit(written->unit, key.dimension);
  if (!unit && key.dimension_key.empty()) return;
  if (!written->unit.empty() || !needs_unit(key.dimension)) field["unit"] = written->unit;
  field["value"] = with_unit(written->number, written->unit);
  if (!unit || !key.dimension_key.empty() || key.name == "x" || key.name == "y") return;
  for (const double stop : slider_stops(key, written->number, *unit))
    field["stops"].push_back(with_unit(stop, written->unit));
}

void add_rows(Json& field, const Key& key, const Value* value) {
  const Array* rows = value != nullptr ? value->as<Array>() : nullptr;
  if (rows != nullptr) field["value"] = report::counted(rows->size(), "row");
  field["cells"] = cells_of(key, rows != nullptr ? *rows : Array());
}

std::string_view type_word(Key::Type type) {
  switch (type) {
    case Key::Type::flag: return "flag";
    case Key::Type::choice: return "choice";
    case Key::Type::node: return "node";
    case Key::Type::pipe: return "pipe";
    case Key::Type::rows: return "rows";
    default: return "text";
  }
}

/// The owner's keys with the scenario's overrides merged in.
Table keys_in_force(const Document& document, const KeyPath& owner, const std::string& scenario) {
  if (owner.empty()) return document;
  std::array<Document, 2> layers;
  for (const bool overrides : {false, true}) {
    Table* table = &layers.at(overrides);
    for (const std::string& part : owner) table = &table->table(part);
    if (const Table* given = table_at(document, overrides ? KeyPath{"scenario", scenario} + owner : owner))
      *table = *given;
  }
  merge(layers[0], layers[1]);
  return *table_at(layers[0], owner);
}

bool is_usual(const Schema& schema, const Key& key, const Table& given) {
  if (given.find(key.name) != nullptr || key.is_required) return true;
  const auto displaces = [&](const Member& member) { return schema.are_alternatives(key.name, member.key, given); };
  if (std::ranges::any_of(given.members(), displaces)) return false;
  if (schema.model != nullptr) return std::ranges::count(usual_in_elements, key.name) > 0;
  return schema.keys.size() <= short_form || std::ranges::count(usual_in_sections, key.name) > 0;
}

Json overrides_of(const Table& scenario, const KeyPath& owner) {
  Json list = Json::array();
  for (const auto& [path, value] : leaves_of(scenario, owner)) {
    const KeyPlace place = place_of(path);
    if (place.layer.empty()) continue;
    const Array* rows = place.key != nullptr && place.key->type == Key::Type::rows ? value->as<Array>() : nullptr;
    list.push_back({{"path", path},
                    {"owner", place.owner},
                    {"address", dotted(path, 2)},
                    {"value", rows != nullptr ? report::counted(rows->size(), "row") : plain_text(*value)}});
  }
  return list;
}

/// The ids of one kind: the base case's, then those that scenarios add.
std::vector<std::string> ids_of(const Document& document, const std::string& kind) {
  std::vector<std::string> ids;
  std::set<std::string_view> seen;
  const auto add = [&](const Table* all) {
    if (all == nullptr) return;
    for (const Member& member : all->members()) {
      if (seen.insert(member.key).second) ids.push_back(member.key);
    }
  };
  add(table_at(document, {kind}));
  for (const std::string& name : scenario_names(document)) add(table_at(document, {"scenario", name, kind}));
  return ids;
}

/// A device's sizes and a pump's flywheel, each with a range to search.
void add_sizable(Json& list, const Document& document, const Schema& schema, const KeyPath& owner) {
  Table given;
  for (const std::string& name : design_scenarios(document)) {
    if (given.empty()) given = keys_in_force(document, owner, name);
  }
  for (const Key& key : schema.keys) {
    const bool flywheel = key.name == "flywheel";
    if (key.type != Key::Type::quantity || key.range.low < 0 || key.dimension == Dimension::ratio) continue;
    if (!flywheel && schema.model->family != Family::device) continue;
    const Value* value = given.find(flywheel ? "inertia" : key.name);
    std::optional<Written> written = value != nullptr ? written_with_unit(*value, key) : std::nullopt;
    if (flywheel && !written) written = Written{5, own_unit(key.dimension)};
    if (!written || written->number <= 0) continue;
    const double widest = key.dimension == Dimension::length ? 4 : 20;
    list.push_back({{"owner", owner},
                    {"address", dotted(owner + KeyPath{std::string(key.name)})},
                    {"label", fmt::format("{} of {} {}", label_of(key.name), report::in_words(owner[0]), owner[1])},
                    {"low", with_unit(flywheel ? 0 : rounded(written->number / widest, 1), written->unit)},
                    {"high", with_unit(rounded(written->number * widest, 1), written->unit)}});
  }
}

std::string_view family_word(const Schema& schema) {
  constexpr std::array<std::string_view, 5> words{"node", "pipe", "link", "device", "control"};
  return schema.model != nullptr ? words.at(static_cast<std::size_t>(schema.model->family)) : "";
}

/// The address that a message begins with; empty if it begins with none.
KeyPath address_in(std::string_view message) {
  bool quoted = false;
  std::size_t end = 0;
  for (; end < message.size() && (quoted || !has_part(" :,", message.substr(end, 1))); ++end) {
    if (message[end] == '"') quoted = !quoted;
    if (message[end] == '\\' && quoted) ++end;
  }
  try {
    KeyPath path = split_address(message.substr(0, end));
    const bool known = path[0] == "scenario" || find_schema(path[0]) || find_key(schemas().front().keys, path[0]);
    return known ? path : KeyPath();
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

std::string label_of(std::string_view name) { return report::capitalised(report::in_words(name)); }

Json field_of(const KeyPath& path, const Value* value, const DisplayUnits& units) {
  const KeyPlace place = place_of(path);
  const Key& key = *place.key;
  const KeyPath address(path.begin() + std::ssize(place.layer), path.end());
  Json field{{"path", path},
             {"address", address},
             {"label", label_of(replace_all(dotted(address, place.owner.size()), ".", " "))},
             {"meaning", without_markdown(key.meaning)},
             {"type", type_word(key.type)},
             {"required", key.is_required},
             {"choices", key.choices},
             {"unit", likely_unit_of(key, units)},
             {"value", value != nullptr ? plain_text(*value) : ""}};
  if (key.type == Key::Type::quantity || key.type == Key::Type::integer) add_quantity(field, key, value);
  if (key.type == Key::Type::rows) add_rows(field, key, value);
  if (key.type == Key::Type::flag) field["fallback"] = key.fallback.value_or(0) != 0 ? "true" : "false";
  if (key.type == Key::Type::choice && key.fallback)
    field["fallback"] = key.choices.at(static_cast<std::size_t>(*key.fallback));
  return field;
}

Json form_of(const Document& document, const KeyPath& owner, const std::string& scenario, bool only_here) {
  const Schema& schema = schema_of(owner);
  const bool of_scenario = schema.name == "scenario", may_differ = !owner.empty() && !of_scenario;
  const Table given = keys_in_force(document, owner, scenario);
  const DisplayUnits units = units_in(document);
  Json fields = Json::array();
  const auto add = [&](const KeyPath& key, bool usual) {
    const KeyPath in_force = path_in_force(document, scenario, owner, key);
    const KeyPath path = only_here && may_differ ? KeyPath{"scenario", scenario} + owner + key : in_force;
    Json& field = fields.emplace_back(field_of(path, value_at(given, key), units));
    field["usual"] = usual;
    field["overridden"] = in_force != owner + key && value_at(given, key) != nullptr;
  };
  for (const Key& key : schema.keys) {
    const std::string name(key.name);
    if (owner.empty() && name == "format") continue;
    if (key.type != Key::Type::group)
      add({name}, is_usual(schema, key, given) && (name != "network" || given.find(name)));
    for (const Key& member : key.members) add({name, std::string(member.name)}, given.find(name) != nullptr);
  }
  return {{"owner", owner},
          {"kind", owner.empty() ? "Case" : label_of(owner[0])},
          {"summary", of_scenario     ? "A load case: the base case with some values changed."
                      : owner.empty() ? "The title, and the units of the results."
                                      : without_markdown(schema.summary)},
          {"may_differ", may_differ && table_at(document, {"scenario", scenario}) != nullptr},
          {"fields", fields},
          {"overrides", of_scenario ? overrides_of(given, owner) : Json()}};
}

Json outline_of(const Document& document) {
  Json sections = Json::array(), kinds = Json::array(), sizable = Json::array();
  for (const Schema& schema : schemas().subspan(1)) {
    const std::string name(schema.name);
    if (!schema.has_ids) {
      sections.push_back({{"name", name}, {"label", label_of(name)}});
      continue;
    }
    const std::vector<std::string> ids = ids_of(document, name);
    kinds.push_back({{"name", name},
                     {"label", label_of(name)},
                     {"family", family_word(schema)},
                     {"closable", traits_of(name).closable},
                     {"ids", ids}});
    const bool has_sizes = family_word(schema) == "device" || traits_of(name).adds_head;
    for (const std::string& id : ids) {
      if (has_sizes && sizable.size() < most_sizable) add_sizable(sizable, document, schema, {name, id});
    }
  }
  return {{"title", title_in(document)},
          {"scenarios", scenario_names(document)},
          {"has_scenarios", table_at(document, {"scenario"}) != nullptr},
          {"sections", sections},
          {"kinds", kinds},
          {"sizable", sizable}};
}

std::string cells_of(const Key& key, const Array& rows) {
  std::size_t width = std::ranges::count(key.columns, false, &Column::is_optional);
  std::string body;
  for (const Value& row : rows) {
    if (row.as<Array>() == nullptr) continue;
    std::vector<std::string> cells;
    for (const Value& cell : *row.as<Array>()) cells.push_back(plain_text(cell));
    width = std::max(width, cells.size());
    body += joined(cells, "\t") + '\n';
  }
  std::vector<std::string> headings;
  for (const Column& column : key.columns) {
    const std::string_view unit = own_unit(column.dimension);
    if (headings.size() < width)
      headings.push_back(unit.empty() ? std::string(column.name) : fmt::format("{} ({})", column.name, unit));
  }
  return joined(headings, "\t") + '\n' + body;
}

Json errors_of(const InputError& error) {
  Json list = Json::array();
  for (const Diagnostic& one : error.diagnostics()) {
    // A study's values have a flag such as --vary for their source, which means nothing on the page.
    const bool has_file = one.where.source && !one.where.source->name.starts_with("--");
    list.push_back({{"message", one.message},
                    {"remedy", report::capitalised(one.remedy)},
                    {"file", has_file ? one.where.source->short_name() : ""},
                    {"line", one.where.line},
                    {"address", address_in(one.message)}});
  }
  return list;
}

}  // namespace surge::workbench
