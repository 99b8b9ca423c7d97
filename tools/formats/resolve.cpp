#include <fmt/core.h>

#include <map>

#include "tools/case/schema.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/case_file.hpp"
#include "tools/formats/csv/table.hpp"
#include "tools/formats/text.hpp"

namespace surge {
namespace {

/// Null unless there is a table under the key.
template <class T>
T* table_in(T* table, std::string_view key) {
  auto* value = table != nullptr ? table->find(key) : nullptr;
  return value != nullptr ? value->template as<Table>() : nullptr;
}

/// The keys of one element, as a scenario has them over the base's.
struct Layers {
  Table& own;
  const Table* beneath;  ///< null in the base itself

  const Value* find(std::string_view key) const {
    const Value* value = own.find(key);
    return value == nullptr && beneath != nullptr ? beneath->find(key) : value;
  }
};

/// Puts the rows of CSV files in place of their names.
class Inliner {
 public:
  explicit Inliner(const CaseFile& file) : file_(file) {}

  Document resolve() {
    Document document = file_.document;
    inline_elements(document, nullptr);
    if (Table* scenarios = table_in(&document, "scenario")) {
      for (const Member& scenario : scenarios->members()) {
        if (Table* overrides = table_in(scenarios, scenario.key)) inline_elements(*overrides, &file_.document);
      }
    }
    diagnostics_.throw_if_any();
    return document;
  }

 private:
  void inline_elements(Document& document, const Document* base) {
    for (const Schema& schema : schemas()) {
      Table* elements = schema.model != nullptr ? table_in(&document, schema.name) : nullptr;
      if (elements == nullptr) continue;
      for (const Member& element : elements->members()) {
        Table* own = table_in(elements, element.key);
        if (own == nullptr) continue;
        inline_keys(schema.keys, {*own, table_in(table_in(base, schema.name), element.key)},
                    address_of(schema.name, element.key));
      }
    }
  }

  void inline_keys(const Keys& keys, const Layers& layers, const std::string& owner) {
    for (const Key& key : keys) {
      if (key.type == Key::Type::rows && layers.find(key.name) != nullptr) inline_rows(keys, key, layers, owner);
      if (Table* group = key.type == Key::Type::group ? table_in(&layers.own, key.name) : nullptr) {
        inline_keys(key.members, {*group, table_in(layers.beneath, key.name)}, fmt::format("{}.{}", owner, key.name));
      }
    }
  }

  /// A column NAME may be chosen by a key NAME_column, if the element has one.
  void inline_rows(const Keys& keys, const Key& key, const Layers& layers, const std::string& owner) {
    csv::Request request{fmt::format("{}.{}", owner, key.name), {}, key.order};
    bool is_own = layers.own.find(key.name) != nullptr;
    for (const Column& column : key.columns) {
      const std::string chooser = fmt::format("{}_column", column.name);
      const bool may_choose = find_key(keys, chooser) != nullptr;
      request.columns.push_back({column, may_choose ? chooser : "", may_choose ? layers.find(chooser) : nullptr});
      is_own = is_own || (may_choose && layers.own.find(chooser) != nullptr);
    }
    const Value& given = *layers.find(key.name);
    const bool names_file = given.as<std::string>() != nullptr;
    if (!is_own) return;
    // Rows from --set leave the file's choice of columns behind. Any other choice stays, for the element to refuse.
    std::vector<std::string> spent;
    for (const csv::Wanted& wanted : request.columns) {
      if (wanted.choice == nullptr) continue;
      if (names_file || (is_override(given) && !is_override(*wanted.choice))) spent.push_back(wanted.chooser);
    }
    if (names_file) layers.own.set(key.name, {rows_of(given, request), given.where});
    for (const std::string& chooser : spent) layers.own.erase(chooser);
  }

  static bool is_override(const Value& value) { return value.where.source && value.where.source->name == "--set"; }

  Array rows_of(const Value& name, const csv::Request& request) {
    try {
      std::shared_ptr<const Source>& source = sources_[*name.as<std::string>()];
      if (!source) source = read_source(beside(file_.folder, *name.as<std::string>()), name.where);
      return csv::read_table(source, request);
    } catch (const InputError& error) {
      for (Diagnostic diagnostic : error.diagnostics()) {
        if (!diagnostic.message.starts_with(request.address)) diagnostic.message.insert(0, request.address + ": ");
        diagnostics_.add(std::move(diagnostic));
      }
      return {};
    }
  }

  const CaseFile& file_;
  std::map<std::string, std::shared_ptr<const Source>> sources_;
  Diagnostics diagnostics_;
};

}  // namespace

Document resolve(const CaseFile& file) { return Inliner(file).resolve(); }

}  // namespace surge
