#pragma once

#include <string_view>

#include "engine/core/notes.hpp"
#include "tools/case/ids.hpp"
#include "tools/case/quantities.hpp"
#include "tools/case/schema.hpp"

namespace surge {

struct Station;

/// One table of a case: an element or a section.
struct Subject {
  const Schema* schema;
  std::string_view id;  ///< if the schema has ids
  const Table* table;
  Location where;

  /// `kind.id.key`, `settings.key` or `key`; without a key, the table's own address.
  std::string address(std::string_view key = "") const;
};

/// Reads the tables of a case against their keys. What is wrong goes to the diagnostics.
class FieldReader {
 public:
  FieldReader(const Ids& ids, const UnitContext& unit_context, Diagnostics& diagnostics)
      : ids_(ids), unit_context_(unit_context), diagnostics_(diagnostics) {}

  /// From now on, values from this file may be odd (see odd_values.hpp). Each that is gets a warning in `notes`.
  void allow_odd_values(const Source* file, Notes& notes) {
    odd_file_ = file;
    notes_ = &notes;
  }
  /// Sets the keys that are valid. Returns whether all are valid and no required key is missing.
  bool read(const Subject& subject, Fields& fields);
  /// Adds the errors that a model or a section recorded in the fields to the diagnostics, each with its file and line.
  void report(const Subject& subject, const Fields& fields);

 private:
  void read_keys(const Keys& keys, const Table& table, const std::string& prefix, const Location& where);
  void read_key(const Key& key, const Member& member, const std::string& prefix);
  void refuse_unknown(const Keys& keys, const Member& member, const std::string& prefix);
  void refuse_two_alternatives();
  Fields::Entry entry_of(const Key& key, const Value& value, const std::string& prefix);
  std::vector<double> numbers_of(const Key& key, const Value& value, const std::string& prefix);
  Rows rows_of(const Key& key, const Array& rows, const std::string& prefix);
  /// `order` has the key's column for each cell of a row.
  std::vector<double> row_of(const Key& key, const Value& row, const std::vector<std::size_t>& order,
                             const std::string& address);
  double cell_of(const Value& value, const Key& key, const Column& column, const std::string& address);
  double quantity_of(const Value& value, const Key& key, const Column& quantity);
  void note_bare_number(const Value& value, const Key& key, Dimension dimension);
  Value length_at(const Station& station, const Key& key);
  void refuse(Diagnostic diagnostic);

  const Ids& ids_;
  const UnitContext& unit_context_;
  Diagnostics& diagnostics_;
  const Source* odd_file_ = nullptr;
  Notes* notes_ = nullptr;
  const Subject* subject_ = nullptr;
  Fields* fields_ = nullptr;
  int faults_ = 0;
};

}  // namespace surge
