#include "tools/formats/workbook/workbook.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "tools/case/words.hpp"
#include "tools/formats/tables/choice.hpp"
#include "tools/formats/text.hpp"

namespace surge::xlsx {
namespace {

constexpr std::size_t most_sheets = 10'000, longest_format = 255;

xml::Document read_part(const Archive& archive, const std::string& part) {
  const std::shared_ptr<const Source> text = archive.text_of(part);
  if (!text) refuse_damaged_workbook(archive.name, fmt::format("it lacks its part {}", in_quotes(part)));
  try {
    return xml::Document(text);
  } catch (const InputError& error) {
    const Diagnostic& fault = error.diagnostics().front();
    if (fault.where.line == 0) throw;
    refuse_damaged_workbook(archive.name, fmt::format("in its part {}, {}", in_quotes(part), fault.message));
  }
}

/// The parts that one part refers to. Their types are the last word of an address, which differs in strict OOXML.
class Relationships {
 public:
  Relationships(const Archive& archive, const std::filesystem::path& part) {
    const std::filesystem::path folder = part.parent_path();
    const xml::Document list = read_part(archive, (folder / "_rels" / part.filename()).generic_string() + ".rels");
    for (const xml::Element entry : list.root().children()) {
      const std::string_view address = entry.attribute("Type"), type = address.substr(address.rfind('/') + 1);
      const std::string target =
          (folder / entry.attribute("Target")).lexically_normal().relative_path().generic_string();
      by_type_.emplace(type, target);
      if (type == "worksheet") worksheets_.emplace(entry.attribute("Id"), target);
    }
  }

  /// Each is empty if there is no such part.
  std::string of_type(const std::string& type) { return by_type_[type]; }
  std::string worksheet(std::string_view id) { return worksheets_[std::string(id)]; }

 private:
  std::map<std::string, std::string> by_type_, worksheets_;
};

std::vector<std::string> strings_of(const xml::Document& part) {
  std::vector<std::string> strings;
  for (const xml::Element string : part.root().children("si")) strings.push_back(rich_text(string));
  return strings;
}

std::vector<NumberFormat> formats_of(const xml::Document& styles) {
  std::map<std::size_t, NumberFormat> own;
  for (const xml::Element format : styles.root().child("numFmts").children()) {
    own[index_in(format.attribute("numFmtId"), 0)] =
        parse_number_format(format.attribute("formatCode").substr(0, longest_format));
  }
  std::vector<NumberFormat> formats;
  for (const xml::Element style : styles.root().child("cellXfs").children("xf")) {
    const std::size_t id = index_in(style.attribute("numFmtId"), 0);
    formats.push_back(own.contains(id) ? own[id] : built_in_format(id));
  }
  return formats;
}

std::string lines_of(const std::vector<CellRow>& rows) {
  std::string text;
  for (const CellRow& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) text.append(i > 0 ? "\t" : "").append(row[i]);
    text += '\n';
  }
  return text;
}

}  // namespace

Workbook::Workbook(Archive archive) : archive_(std::move(archive)), book_{.name = archive_.name} {
  const std::string main_part = Relationships(archive_, "").of_type("officeDocument");
  const xml::Document main = read_part(archive_, main_part);
  Relationships parts(archive_, main_part);
  for (const xml::Element sheet : main.root().child("sheets").children()) {
    const std::string part = parts.worksheet(sheet.attribute("id"));  // a chart has none
    const std::string_view name = sheet.attribute("name");
    if (!part.empty())
      sheets_.push_back({std::string(name.empty() ? "?" : name), part, sheet.attribute("state").ends_with("idden")});
    if (sheets_.size() > most_sheets) refuse_damaged_workbook(book_.name, "it has too many sheets");
  }
  if (sheets_.empty()) refuse_damaged_workbook(book_.name, "it has no sheet of cells");
  book_.dates_from_1904 = is_set(main.root().child("workbookPr").attribute("date1904"));
  book_.awaits_calculation = is_set(main.root().child("calcPr").attribute("fullCalcOnLoad"));
  if (const std::string part = parts.of_type("sharedStrings"); !part.empty())
    book_.strings = strings_of(read_part(archive_, part));
  if (const std::string part = parts.of_type("styles"); !part.empty())
    book_.formats = formats_of(read_part(archive_, part));
}

Workbook::Worksheet& Workbook::loaded(Worksheet& sheet) {
  if (sheet.source) return sheet;
  Cells cells = read_cells(read_part(archive_, sheet.part).root(), book_);
  sheet.source =
      std::make_shared<Source>(Source{.name = book_.name, .text = lines_of(cells.rows), .sheet = sheet.name});
  sheet.hidden_rows = std::move(cells.hidden_rows);
  sheet.hidden_columns = std::move(cells.hidden_columns);
  return sheet;
}

/// A sheet is a candidate even if its table has a fault, so that the fault is reported and no other sheet is read.
Workbook::Worksheet& Workbook::only_sheet_for(const csv::Request& request, Notes& notes) {
  if (sheets_.size() == 1) return sheets_.front();
  std::vector<Worksheet*> filled, numeric, headed;
  std::vector<std::string> names;
  std::size_t most_named = 0;
  for (Worksheet& sheet : sheets_) {
    names.push_back(sheet.name);
    if (sheet.is_hidden || loaded(sheet).source->text.empty()) continue;
    filled.push_back(&sheet);
    const std::optional<std::size_t> named = csv::count_named_columns(sheet.source, request);
    if (named) numeric.push_back(&sheet);
    if (named > 0U) headed.push_back(&sheet);
    most_named = std::max(most_named, named.value_or(0));
  }
  const std::vector<Worksheet*>& candidates = most_named == request.columns.size() ? headed
                                              : numeric.empty()                    ? filled
                                                                                   : numeric;
  const std::string file = whole_file(book_.name).source->short_name();
  if (candidates.size() != 1) {
    throw InputError(
        whole_file(book_.name), fmt::format("{}: it is not clear which sheet has the table", request.address),
        (request.has_sheet_key ? "in the case, set sheet to " : "end the file's name with # and the sheet: ") +
            csv::describe_choices(names));
  }
  if (filled.size() > 1 || std::ranges::any_of(sheets_, &Worksheet::is_hidden)) {
    notes.assume(request.address,
                 fmt::format("read from the sheet {} of {}; `{}` chooses another", in_quotes(candidates.front()->name),
                             file, request.has_sheet_key ? "sheet" : file + "#SHEET"));
  }
  return *candidates.front();
}

std::shared_ptr<const Source> Workbook::sheet_for(const csv::Request& request, Notes& notes) {
  std::vector<std::string> names;
  for (const Worksheet& sheet : sheets_) names.push_back(sheet.name);
  const Worksheet& sheet = loaded(
      request.sheet != nullptr ? sheets_[csv::choose(*request.sheet, "sheet", names, request.address, book_.name)]
                               : only_sheet_for(request, notes));
  const std::string place = fmt::format("the sheet {} of {}", in_quotes(sheet.name), sheet.source->short_name());
  if (!sheet.hidden_rows.empty()) {
    notes.warn(request.address, fmt::format("the hidden rows of {}, such as row {}, are read with the others; delete "
                                            "any that do not belong",
                                            place, sheet.hidden_rows.front()));
  }
  if (!sheet.hidden_columns.empty())
    notes.assume(request.address, fmt::format("the hidden columns of {} count as the others do", place));
  return sheet.source;
}

}  // namespace surge::xlsx
