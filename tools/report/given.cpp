#include "tools/report/given.hpp"

#include <fmt/core.h>

#include "tools/case/schema.hpp"
#include "tools/case/words.hpp"

namespace surge::report {
namespace {

constexpr std::size_t longest_list = 12;

/// A value in words. What the case wrote with a unit stays as it was written.
class Describer {
 public:
  Describer(const DisplayUnits& units, std::string_view name) : units_(units), name_(name) {}

  /// `key` is null if it is not known.
  std::string operator()(const Value& value, const Key* key) const {
    if (const Array* items = value.as<Array>()) return list(*items, key);
    if (const Table* group = value.as<Table>()) {
      std::vector<std::string> parts;
      for (const Member& member : group->members()) {
        parts.push_back(in_words(member.key) + " " +
                        (*this)(member.value, key != nullptr ? find_key(key->members, member.key) : nullptr));
      }
      return joined(parts);
    }
    return single(value, key != nullptr && key->dimension_key.empty() ? key->dimension : Dimension::ratio);
  }

 private:
  Unit unit_for(Dimension dimension) const {
    if (dimension == Dimension::length && (name_.ends_with("diameter") || name_ == "thickness"))
      return bore_unit(units_);
    if (dimension == Dimension::length && (name_ == "chainage" || name_ == "length")) return distance_unit(units_);
    const bool own = units_.system == UnitSystem::si && dimension != Dimension::flow && dimension != Dimension::modulus;
    return own ? Unit{own_unit(dimension)} : display_unit(dimension, units_);
  }

  /// A quantity is kept on one line.
  std::string single(const Value& value, Dimension dimension) const {
    const std::string text = bare(value, dimension);
    return split_quantity(text) ? replace_all(typeset(text), " ", "\u00a0") : text;
  }

  std::string bare(const Value& value, Dimension dimension) const {
    if (const double* number = value.as<double>()) {  // a bare number is SI
      const Unit unit = unit_for(dimension);
      return with_symbol(significant(in_unit(*number, unit), 6), unit.symbol);
    }
    if (const bool* flag = value.as<bool>()) return *flag ? "yes" : "no";
    const std::string* text = value.as<std::string>();
    if (text == nullptr) return "…";
    const std::optional<Written> written = split_quantity(*text);
    if (!written) return *text;
    // An import converts its values to many more figures than they deserve.
    constexpr std::size_t longest_numeral = 9;
    if (written->unit.empty() || text->size() - written->unit.size() <= longest_numeral + 1) return *text;
    return significant(written->number, 5) + " " + std::string(written->unit);
  }

  std::string item(const Value& value, const Key* key) const {
    const Array* row = value.as<Array>();
    if (row == nullptr) return (*this)(value, key);
    std::vector<std::string> cells;
    for (std::size_t i = 0; i < row->size(); ++i) {
      const bool is_known = key != nullptr && i < key->columns.size() && !key->columns[i].is_optional;
      cells.push_back(single((*row)[i], is_known ? key->columns[i].dimension : Dimension::ratio));
    }
    return "(" + joined(cells, ",\u00a0") + ")";
  }

  std::string list(const Array& items, const Key* key) const {
    if (items.size() > longest_list) {
      return fmt::format("{} from {} to {}", counted(items.size(), "point"), item(items.front(), key),
                         item(items.back(), key));
    }
    std::vector<std::string> parts;
    for (const Value& value : items) parts.push_back(item(value, key));
    return joined(parts);
  }

  const DisplayUnits& units_;
  std::string_view name_;  ///< of the key
};

const Key* key_of(std::string_view section, std::string_view name) {
  const Schema* schema = find_schema(section);
  return schema != nullptr ? find_key(schema->keys, name) : nullptr;
}

}  // namespace

std::string as_given(const Page& page, std::string_view section, const Member& member) {
  return Describer(page.results.units, member.key)(member.value, key_of(section, member.key));
}

Html given_pair(std::string_view name, const Html& value) {
  return element("span", {{"class", "given"}}, element("i", name) + " " + value) + " ";
}

}  // namespace surge::report
