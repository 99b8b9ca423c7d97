#include "tools/case/field_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/core/notes.hpp"
#include "tools/case/display.hpp"
#include "tools/case/odd_values.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/stations.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

/// Only this many errors are reported for a table, since one wrong unit makes every row wrong.
constexpr int most_faults_in_table = 3;

double flag_of(const Value& value) {
  if (const auto* flag = value.as<bool>()) return *flag ? 1 : 0;
  const auto* text = value.as<std::string>();
  if (text != nullptr && same_ignoring_case(*text, "true")) return 1;
  if (text != nullptr && same_ignoring_case(*text, "false")) return 0;
  throw QuantityError{"is neither true nor false", "write true or false"};
}

std::string text_of(const Value& value) {
  if (const auto* text = value.as<std::string>()) return *text;
  if (value.as<double>() != nullptr) return as_written(value);
  throw QuantityError{"is not a text", "write it in quotes"};
}

std::vector<std::string> texts_of(const Value& value) {
  const auto* list = value.as<Array>();
  if (list == nullptr) return {text_of(value)};
  std::vector<std::string> texts;
  for (const Value& item : *list) texts.push_back(text_of(item));
  return texts;
}

std::string choice_of(const Key& key, const Value& value) {
  const auto plain = [](std::string_view word) {
    std::string text = to_lower(word);
    std::erase_if(text, [](char c) { return c == ' ' || c == '_' || c == '-'; });
    return text;
  };
  const std::string text = unquoted(value);
  auto choice = std::ranges::find(key.choices, text);
  if (choice == key.choices.end()) choice = std::ranges::find(key.choices, plain(text), plain);
  if (choice != key.choices.end()) return std::string(*choice);
  throw QuantityError{"is not one of its choices", did_you_mean(text, key.choices, "use " + listed(key.choices))};
}

std::string id_of(const Key& key, const Value& value, const Ids& ids) {
  const auto* number = value.as<double>();
  if (number != nullptr && *number != std::round(*number)) throw QuantityError{"is not an id", "write it in quotes"};
  std::string id = text_of(value);
  const Family family = key.type == Key::Type::node ? Family::node : Family::pipe;
  if (!ids.has(family, id))
    throw QuantityError{family == Family::node ? "names no node" : "names no pipe", ids.advice(family, id)};
  return id;
}

/// "[chainage, elevation]"
std::string shape_of_row(const Key& key) {
  std::string names;
  for (const Column& column : key.columns) {
    if (!column.is_optional) names += fmt::format("{}{}", names.empty() ? "" : ", ", column.name);
  }
  return '[' + names + ']';
}

std::size_t count_needed_columns(const Key& key) {
  return std::ranges::count(key.columns, false, &Column::is_optional);
}

/// By the first unit in that place of any row. Bare numbers are a ratio, unless one is too large for a percentage.
Dimension dimension_in_place(const Array& rows, std::size_t place, Dimension of_large_numbers) {
  Dimension bare = Dimension::ratio;
  for (const Value& row : rows) {
    const auto* cells = row.as<Array>();
    if (cells == nullptr || place >= cells->size()) continue;
    const auto* number = (*cells)[place].as<double>();
    if (number != nullptr && *number > 100) bare = of_large_numbers;
    const std::optional<Written> written = written_in((*cells)[place]);
    if (!written || written->unit.empty()) continue;
    if (const std::optional<Dimension> dimension = dimension_of(written->unit)) return *dimension;
  }
  return bare;
}

/// The key's column for each cell of a row. Optional columns may come in any order, and are told by their dimension.
std::vector<std::size_t> order_of_columns(const Key& key, const Array& rows) {
  std::vector<std::size_t> order(key.columns.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t place = count_needed_columns(key); place + 1 < order.size(); ++place) {
    const Dimension dimension = dimension_in_place(rows, place, key.columns.back().dimension);
    const auto found = std::find_if(order.begin() + place, order.end(),
                                    [&](std::size_t column) { return key.columns[column].dimension == dimension; });
    if (found != order.end()) std::swap(order[place], *found);
  }
  return order;
}

/// Whether the user wrote it, and not a reader of tables or networks, or a study.
bool is_typed(const Value& value) {
  const Source* source = value.where.source.get();
  return source != nullptr && (source->name == "--set" || to_lower(source->name).ends_with(".toml"));
}

bool in_order(Key::Order order, double before, double after) {
  return order == Key::Order::any || after > before || (order == Key::Order::never_falling && after == before);
}

}  // namespace

std::string Subject::address(std::string_view key) const {
  const std::string own = schema->has_ids ? address_of(schema->name, id) : std::string(schema->name);
  return fmt::format("{}{}{}", own, own.empty() || key.empty() ? "" : ".", key);
}

bool FieldReader::read(const Subject& subject, Fields& fields) {
  subject_ = &subject;
  fields_ = &fields;
  faults_ = 0;
  read_keys(subject.schema->keys, *subject.table, "", subject.where);
  refuse_two_alternatives();
  return faults_ == 0;
}

void FieldReader::report(const Subject& subject, const Fields& fields) {
  for (const Fields::Complaint& complaint : fields.complaints()) {
    const Location where = locate_address(*subject.table, complaint.key);
    const std::string name = complaint.name.empty() ? "" : fmt::format("names {}, which ", in_quotes(complaint.name));
    diagnostics_.add(
        {where.source ? where : subject.where,
         fmt::format("{} {}{}", subject.address(complaint.key), name,
                     in_display_units(complaint.message, unit_context_.units)),
         did_you_mean(complaint.name, complaint.known, in_display_units(complaint.remedy, unit_context_.units)),
         locate_address(*subject.table, complaint.other_key)});
  }
}

void FieldReader::refuse(Diagnostic diagnostic) {
  diagnostics_.add(std::move(diagnostic));
  ++faults_;
}

/// Reads the keys in their declared order, since a key's dimension may depend on an earlier choice.
void FieldReader::read_keys(const Keys& keys, const Table& table, const std::string& prefix, const Location& where) {
  std::vector<std::pair<const Key*, const Member*>> given;
  given.reserve(table.members().size());
  for (const Member& member : table.members()) {
    if (const Key* key = find_key(keys, member.key)) {
      given.emplace_back(key, &member);
    } else {
      refuse_unknown(keys, member, prefix);
    }
  }
  std::ranges::sort(given);
  for (const auto& [key, member] : given) read_key(*key, *member, prefix);
  for (const Key& key : keys) {
    if (!key.is_required || table.find(key.name) != nullptr) continue;
    const auto misspells_it = [&](const Member& member) {
      return find_key(keys, member.key) == nullptr && !closest(member.key, {&key.name, 1}).empty();
    };
    if (std::ranges::any_of(table.members(), misspells_it)) continue;
    refuse({where, subject_->address(prefix + std::string(key.name)) + " is missing",
            fmt::format("add {}: {}", key.name, key.meaning)});
  }
}

void FieldReader::refuse_unknown(const Keys& keys, const Member& member, const std::string& prefix) {
  const std::string_view group = std::string_view(prefix).substr(0, prefix.rfind('.'));
  Diagnostic error = unknown_key(subject_->address(group), keys, member.key, member.key_at);
  if (member.value.as<Table>() != nullptr && subject_->schema->has_ids && !error.remedy.starts_with("did you")) {
    error.remedy = fmt::format("an id with a dot in it needs quotes: [{}]",
                               address_of(subject_->schema->name, fmt::format("{}.{}", subject_->id, member.key)));
  }
  refuse(std::move(error));
}

void FieldReader::refuse_two_alternatives() {
  const std::vector<Member>& members = subject_->table->members();
  for (const Alternatives& ways : subject_->schema->alternatives) {
    const Member* first = nullptr;
    for (const Member& member : members) {
      const auto has_it = [&](const auto& way) { return std::ranges::count(way, member.key) > 0; };
      if (std::ranges::none_of(ways, has_it)) continue;
      if (first == nullptr) first = &member;
      if (first == &member || !subject_->schema->are_alternatives(first->key, member.key, *subject_->table)) continue;
      refuse({member.key_at, fmt::format("{} cannot be given with {}", subject_->address(member.key), first->key),
              "they are two ways to say one thing: keep one", first->key_at});
    }
  }
}

void FieldReader::read_key(const Key& key, const Member& member, const std::string& prefix) {
  const int faults_before = faults_;
  const std::string name = prefix + member.key;
  if (odd_file_ != nullptr && member.value.where.source.get() == odd_file_ && can_be_odd(subject_->schema->name, name))
    fields_->allow_odd(name);
  try {
    Fields::Entry entry = entry_of(key, member.value, prefix);
    if (faults_ == faults_before) fields_->set(name, std::move(entry));
  } catch (const QuantityError& objection) {
    refuse({member.value.where,
            fmt::format("{} = {} {}", subject_->address(name), as_written(member.value), objection.message),
            objection.remedy});
  }
}

Fields::Entry FieldReader::entry_of(const Key& key, const Value& value, const std::string& prefix) {
  switch (key.type) {
    case Key::Type::flag: return flag_of(value);
    case Key::Type::text: return text_of(value);
    case Key::Type::texts: return texts_of(value);
    case Key::Type::choice: return choice_of(key, value);
    case Key::Type::node:
    case Key::Type::pipe: return id_of(key, value, ids_);
    case Key::Type::numbers: return numbers_of(key, value, prefix);
    case Key::Type::rows:
      if (const auto* rows = value.as<Array>(); rows != nullptr && !rows->empty()) return rows_of(key, *rows, prefix);
      throw QuantityError{"has no rows",
                          fmt::format("give [{}, ...] or the name of a CSV file or a workbook", shape_of_row(key))};
    case Key::Type::group:
      if (value.as<Table>() == nullptr) {
        throw QuantityError{"is not a table of keys",
                            fmt::format("write {{ {} = ..., ... }}", key.members.front().name)};
      }
      read_keys(key.members, *value.as<Table>(), fmt::format("{}{}.", prefix, key.name), value.where);
      return 1.0;
    case Key::Type::integer:
    case Key::Type::quantity: break;
  }
  Dimension dimension = key.dimension;
  if (!key.dimension_key.empty()) {
    const std::string chooser = prefix + std::string(key.dimension_key);
    const bool is_bad =
        !fields_->has(chooser) && (subject_->table->find(chooser) != nullptr || !fields_->optional(chooser));
    if (is_bad) return unknown;  // the choice has its own error
    const std::optional<Dimension> chosen = key.dimension_of_text != nullptr
                                                ? key.dimension_of_text(fields_->text(chooser))
                                                : key.dimensions.at(fields_->choice<int>(chooser));
    if (!chosen) return unknown;
    dimension = *chosen;
  }
  const double number = quantity_of(value, key, {key.name, dimension, key.range});
  if (key.type == Key::Type::integer && number != std::round(number))
    throw QuantityError{"is not a whole number", "round it"};
  return number;
}

double FieldReader::quantity_of(const Value& value, const Key& key, const Column& quantity) {
  const Dimension dimension = quantity.dimension;
  const Range& range = quantity.range;
  if (const std::optional<Station> station =
          is_chainage(key.name) || is_chainage(quantity.name) ? read_station(value) : std::nullopt)
    return read_quantity(length_at(*station, key), dimension, range, unit_context_);
  note_bare_number(value, key, dimension);
  double odd = 0;
  try {
    return read_quantity(value, dimension, range, unit_context_);
  } catch (const QuantityError&) {
    if (!fields_->may_be_odd(key.name)) throw;
    odd = read_quantity(value, dimension, Range(), unit_context_);
    if (!is_solvable(odd, range)) throw;
  }
  notes_->warn(
      subject_->address(key.name),
      fmt::format("is outside the range of real systems ({}), and is used as it stands, as in EPANET; check it",
                  describe(range, dimension)));
  return odd;
}

/// Someone who works in US units may well mean feet by a bare number. Rows get only an assumption, since `convert` and
/// `protect` write a survey that way.
void FieldReader::note_bare_number(const Value& value, const Key& key, Dimension dimension) {
  if (notes_ == nullptr || unit_context_.units != UnitSystem::us || !is_typed(value)) return;
  const auto* number = value.as<double>();
  if (number == nullptr || *number == 0) return;
  if (usual_unit(dimension, UnitSystem::us).symbol == usual_unit(dimension, UnitSystem::si).symbol) return;
  if (key.type == Key::Type::rows) {
    notes_->assume(subject_->address(key.name),
                   "its numbers with no unit are in SI units, though the case is in US units");
  } else {
    notes_->warn(subject_->address(key.name),
                 fmt::format("has no unit, so it is read in {}, though the case is in US units; write its unit",
                             own_unit(dimension)));
  }
}

Value FieldReader::length_at(const Station& station, const Key& key) {
  const Written length = length_of(station, unit_context_.units);
  if (notes_ != nullptr && station.digits == 2 && (station.unit.empty() || length.unit == "m"))
    notes_->assume(subject_->address(key.name), fmt::format("a station is 100 {} long", length.unit));
  return {fmt::format("{} {}", length.number, length.unit)};
}

double FieldReader::cell_of(const Value& value, const Key& key, const Column& column, const std::string& address) {
  try {
    return quantity_of(value, key, column);
  } catch (const QuantityError& objection) {
    refuse({value.where, fmt::format("{}: {} {} {}", address, column.name, as_written(value), objection.message),
            objection.remedy});
    return unknown;
  }
}

std::vector<double> FieldReader::numbers_of(const Key& key, const Value& value, const std::string& prefix) {
  const auto* list = value.as<Array>();
  if (list == nullptr || list->empty()) throw QuantityError{"is not a list of values", "write [first, second, ...]"};
  const std::string address = subject_->address(prefix + std::string(key.name));
  std::vector<double> numbers;
  for (const Value& item : *list) numbers.push_back(cell_of(item, key, {"value", key.dimension, key.range}, address));
  return numbers;
}

std::vector<double> FieldReader::row_of(const Key& key, const Value& row, const std::vector<std::size_t>& order,
                                        const std::string& address) {
  const std::size_t needed = count_needed_columns(key);
  std::vector<double> numbers(key.columns.size(), unknown);
  const auto* cells = row.as<Array>();
  if (cells == nullptr || cells->size() < needed || cells->size() > numbers.size()) {
    const std::string most = needed < numbers.size() ? fmt::format(" to {}", numbers.size()) : "";
    refuse({row.where, fmt::format("{} needs {}{} values in each row", address, needed, most),
            fmt::format("write [{}, ...]", shape_of_row(key))});
    return numbers;
  }
  for (std::size_t i = 0; i < cells->size(); ++i) {
    const auto* text = (*cells)[i].as<std::string>();
    const bool is_left_blank = i >= needed && text != nullptr && text->empty();
    if (!is_left_blank) numbers[order[i]] = cell_of((*cells)[i], key, key.columns[order[i]], address);
  }
  return numbers;
}

Rows FieldReader::rows_of(const Key& key, const Array& rows, const std::string& prefix) {
  const std::string address = subject_->address(prefix + std::string(key.name));
  const int enough = faults_ + most_faults_in_table;
  const std::vector<std::size_t> order = order_of_columns(key, rows);
  Rows numbers;
  for (std::size_t i = 0; i < rows.size() && faults_ < enough; ++i) {
    numbers.push_back(row_of(key, rows[i], order, address));
    if (i == 0 || std::isnan(numbers[i - 1][0] + numbers[i][0]) ||
        in_order(key.order, numbers[i - 1][0], numbers[i][0]))
      continue;
    const Value &before = rows[i - 1].as<Array>()->front(), &after = rows[i].as<Array>()->front();
    refuse({after.where,
            fmt::format("{}: {} {} follows {}", address, key.columns[0].name, as_written(after), as_written(before)),
            fmt::format("the {} must {} from row to row", key.columns[0].name,
                        key.order == Key::Order::rising ? "rise" : "not fall")});
  }
  return numbers;
}

}  // namespace surge
