#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>

#include "tools/case/quantities.hpp"
#include "tools/case/schema.hpp"
#include "tools/case/size_limits.hpp"
#include "tools/formats/case_file.hpp"
#include "tools/formats/layers.hpp"
#include "tools/formats/loggers/measured_files.hpp"
#include "tools/formats/survey_stations.hpp"
#include "tools/formats/tables/table_file.hpp"
#include "tools/formats/text.hpp"
#include "tools/formats/toml/writer.hpp"

namespace surge {
namespace {

/// A key of an element that takes rows.
struct TableKey {
  const WrittenElement& element;
  const Key& key;

  const Value& given() const { return *element.layers.find(key.name); }
  bool names_file() const { return given().as<std::string>() != nullptr; }
  FileAndSheet name() const { return split_sheet(*given().as<std::string>()); }
  std::string address() const { return fmt::format("{}.{}", element.address, key.name); }
  bool is_profile() const { return key.name == "profile"; }

  /// A column NAME may be chosen by a key NAME_column, if the element has one.
  csv::Request request() const {
    const Layers& layers = element.layers;
    csv::Request request{address(), {}, key.order};
    for (const Column& column : key.columns) {
      if (column.is_optional) {
        request.optional_columns.push_back(column);
        continue;
      }
      const std::string chooser = fmt::format("{}_column", column.name);
      const bool may_choose = find_key(element.keys, chooser) != nullptr;
      request.columns.push_back({column, may_choose ? chooser : "", may_choose ? layers.find(chooser) : nullptr});
    }
    request.has_sheet_key = find_key(element.keys, "sheet") != nullptr;
    request.sheet = layers.find("sheet");
    if (!is_profile()) return request;
    request.line = layers.find("line");
    request.has_length = layers.find("length") != nullptr;
    request.has_depth = layers.find("profile_depth") != nullptr;
    return request;
  }

  /// Those keys of the element that choose its columns, its sheet or its line.
  Table choices() const {
    const csv::Request wanted = request();
    Table choices;
    for (const csv::RequestedColumn& column : wanted.columns) {
      if (column.choice != nullptr) choices.set(column.chooser, *column.choice);
    }
    if (wanted.sheet != nullptr) choices.set("sheet", *wanted.sheet);
    if (wanted.line != nullptr) choices.set("line", *wanted.line);
    return choices;
  }

  /// Whether this layer gives the rows, or chooses among them.
  bool is_own() const {
    const auto is_here = [&](const Member& choice) { return element.layers.own.find(choice.key) != nullptr; };
    return element.layers.find(key.name) != nullptr &&
           (element.layers.own.find(key.name) != nullptr || std::ranges::any_of(choices().members(), is_here));
  }
};

std::vector<TableKey> tables_of(const WrittenElement& element) {
  std::vector<TableKey> tables;
  for (const Key& key : element.keys) {
    if (const TableKey table{element, key}; key.type == Key::Type::rows && table.is_own()) tables.push_back(table);
  }
  return tables;
}

bool is_override(const Value& value) { return value.where.source && value.where.source->name == "--set"; }

/// Puts the rows of files in place of their names.
class Inliner {
 public:
  Inliner(const CaseFile& file, Notes& notes) : file_(file), notes_(notes) {}

  Document resolve() {
    Document document = file_.document;
    visit_elements(document, file_.document, [&](const WrittenElement& element) { open_files(element); });
    check_row_count(rows_, {longest_text_});
    if (has_work_) visit_elements(document, file_.document, [&](const WrittenElement& one) { inline_tables(one); });
    if (!stations_.empty())
      visit_elements(document, file_.document,
                     [&](const WrittenElement& one) { stations_.add_units(one, diagnostics_); });
    diagnostics_.throw_if_any();
    return document;
  }

 private:
  struct File {
    std::optional<TableFile> content;  ///< nothing if it cannot be read
    std::size_t text_rows = 0, uses = 0;
    /// By key and choices, if it has several uses.
    std::map<std::pair<const Key*, std::string>, csv::FileTable> tables;
  };

  void open_files(const WrittenElement& element) {
    has_work_ = has_work_ || element.layers.own.find("sheet") != nullptr || element.layers.own.find("line") != nullptr;
    for (const TableKey& table : tables_of(element)) {
      has_work_ = true;
      if (table.names_file()) open(table);
    }
  }

  /// The rows of a text are counted here, before any is read.
  void open(const TableKey& table) {
    const std::string name = table.name().file;
    File& file = files_[name];
    if (!file.content) {
      collect_errors(table, [&] { file.content = open_named_file(name, table.given()); });
      if (file.content && file.content->text()) {
        note_encoding(*file.content->text(), notes_);
        file.text_rows = csv::count_rows(file.content->text()->text);
        if (file.text_rows > most_text_rows_) longest_text_ = file.content->text();
        most_text_rows_ = std::max(most_text_rows_, file.text_rows);
      }
    }
    rows_ += file.text_rows;
    ++file.uses;
  }

  /// Rows that are not valid TOML, as --set may give them, arrive as a text and so pass for a file's name.
  TableFile open_named_file(const std::string& name, const Value& given) const {
    const std::filesystem::path path = beside(file_.folder, name);
    if (std::error_code unreadable; name.starts_with('[') && !std::filesystem::exists(path, unreadable)) {
      throw InputError(given.where, as_written(given) + " is not a valid list of rows",
                       "write [[a, b], [c, d]], with commas between the values and quotes round each that has a unit");
    }
    return open_table_file(path, given.where);
  }

  /// A key that chooses is dropped once it has been used, or if --set has replaced its file. Any other is refused.
  void inline_tables(const WrittenElement& element) {
    std::vector<std::string> used_choosers;
    for (const TableKey& table : tables_of(element)) {
      const Table choices = table.choices();
      for (const Member& choice : choices.members()) {
        if (is_used(table, choice.key) || (is_override(table.given()) && !is_override(choice.value)))
          used_choosers.push_back(choice.key);
      }
      const csv::Stationing stationing = table.names_file() ? inline_rows(table) : csv::Stationing();
      if (table.is_profile() && (stationing.unit != 0 || !stations_.empty())) stations_.add(element, stationing);
    }
    for (const std::string& chooser : used_choosers) element.layers.own.erase(chooser);
    refuse_unused(element, "sheet", "no table here is in a workbook, or each names its own sheet");
    refuse_unused(element, "line", "the profile is not in a KML, GPX, GeoJSON or LandXML file");
  }

  bool is_used(const TableKey& table, std::string_view chooser) const {
    if (!table.names_file()) return false;
    const std::optional<TableFile>& content = files_.at(table.name().file).content;
    if (!content) return true;  // the file has its own error
    if (chooser == "sheet") return content->is_workbook() && !table.name().sheet;
    return chooser != "line" || content->is_route();
  }

  void refuse_unused(const WrittenElement& element, std::string_view key, std::string_view reason) {
    const Member* unused = element.layers.own.member(key);
    if (unused == nullptr || find_key(element.keys, key) == nullptr) return;
    diagnostics_.add(unused->key_at, fmt::format("{}.{} has no effect: {}", element.address, key, reason), "remove it");
  }

  csv::Stationing inline_rows(const TableKey& table) {
    File& file = files_.at(table.name().file);
    csv::FileTable read;
    if (file.content) collect_errors(table, [&] { read = read_once(file, table); });
    if (file.content && !file.content->text()) check_row_count(rows_ += read.rows.size(), table.given().where);
    table.element.layers.own.set(table.key.name, {std::move(read.rows), table.given().where});
    return read.stationing;
  }

  /// A survey that many pipes share is read once. A route's notes depend on the pipe.
  csv::FileTable read_once(File& file, const TableKey& table) {
    csv::Request request = table.request();
    const std::optional<std::string> own_sheet = table.name().sheet;
    const Value sheet{own_sheet.value_or(""), table.given().where};
    if (own_sheet) request.sheet = &sheet;
    if (file.uses == 1 || file.content->is_route()) return file.content->read(request, notes_);
    csv::FileTable& read = file.tables[{&table.key, to_toml(table.choices()) + *table.given().as<std::string>()}];
    if (read.rows.empty()) read = file.content->read(request, notes_);
    return read;
  }

  /// Runs `step`, and records any error under the table's address.
  void collect_errors(const TableKey& table, const std::function<void()>& step) {
    try {
      step();
    } catch (const InputError& error) {
      const std::string address = table.address();
      for (Diagnostic diagnostic : error.diagnostics()) {
        if (!diagnostic.message.starts_with(address)) diagnostic.message.insert(0, address + ": ");
        diagnostics_.add(std::move(diagnostic));
      }
    }
  }

  const CaseFile& file_;
  Notes& notes_;
  std::map<std::string, File> files_;
  std::shared_ptr<const Source> longest_text_;
  std::size_t rows_ = 0, most_text_rows_ = 0;
  bool has_work_ = false;
  SurveyStations stations_;
  Diagnostics diagnostics_;
};

}  // namespace

Document resolve(const CaseFile& file, Notes& notes) {
  note_measured_files(file, notes);
  return Inliner(file, notes).resolve();
}

Document resolve(const CaseFile& file) {
  Notes unshown;
  return resolve(file, unshown);
}

}  // namespace surge
