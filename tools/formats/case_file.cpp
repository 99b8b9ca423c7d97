#include "tools/formats/case_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>

#include "tools/case/overrides.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/epanet/epanet.hpp"
#include "tools/formats/text.hpp"
#include "tools/formats/toml/reader.hpp"
#include "tools/formats/whamo/reader.hpp"

namespace surge {
namespace {

/// The source as a case, if it is an EPANET file or a WHAMO deck.
std::optional<Document> read_import(const std::shared_ptr<const Source>& source, Notes& notes) {
  if (looks_like_epanet(*source)) return read_epanet(source, notes);
  if (looks_like_whamo(*source)) return read_whamo(source, notes);
  return std::nullopt;
}

/// Reads the network file that the case names, and merges the case's own keys over it.
void merge_network(CaseFile& file, const Value& name) {
  const auto* text = name.as<std::string>();
  if (text == nullptr) throw InputError(name.where, "network is not a file's name", "write the name in quotes");
  const std::shared_ptr<const Source> source = read_source(beside(file.folder, *text), name.where);
  note_encoding(*source, file.notes);
  std::optional<Document> network = read_import(source, file.notes);
  if (!network) {
    throw InputError(name.where,
                     fmt::format("network = {} is neither an EPANET file nor a WHAMO deck", in_quotes(*text)),
                     "name the program's text input file, usually .inp");
  }
  file.document.erase("network");
  merge(*network, file.document);
  file.document = std::move(*network);
}

CaseFile case_of(const std::shared_ptr<const Source>& source, std::filesystem::path folder) {
  CaseFile file{.folder = std::move(folder)};
  note_encoding(*source, file.notes);
  std::optional<Document> imported = read_import(source, file.notes);
  file.document = imported ? std::move(*imported) : read_toml(source);
  if (const Value* network = file.document.find("network")) merge_network(file, *network);
  return file;
}

}  // namespace

CaseFile read_case(const std::filesystem::path& path) {
  constexpr std::array<std::string_view, 6> tables{".csv", ".xlsx", ".kml", ".kmz", ".gpx", ".xml"};
  try {
    return case_of(read_source(path), path.parent_path());
  } catch (const InputError&) {
    if (std::error_code unreadable; std::ranges::count(tables, to_lower(path.extension().string())) == 0 ||
                                    !std::filesystem::exists(path, unreadable))
      throw;
    throw InputError(
        {}, fmt::format("{} is a table or a route, and not a case", path.string()),
        fmt::format("name it in a case file, as in a pipe's profile = {}", in_quotes(path.filename().string())));
  }
}

CaseFile parse_case(std::string text, std::string name, std::filesystem::path folder) {
  return case_of(decode_source(std::move(text), std::move(name)), std::move(folder));
}

void apply_setting(CaseFile& file, std::string_view setting) {
  const std::shared_ptr<const Source> source = decode_source(std::string(setting), "--set");
  const Line line{source->text, 1};
  const std::size_t equals = end_of_address(line.text);
  const std::string_view text = trim(line.text.substr(std::min(equals + 1, line.text.size())));
  if (text.empty()) {
    throw InputError(locate(source, line, line.text), fmt::format("{} gives no value", in_quotes(line.text)),
                     "write ADDRESS=VALUE, such as \"pump.P1.flywheel=12 kg m2\"");
  }
  const std::string_view address = trim(line.text.substr(0, equals));
  const Location where = locate(source, line, text);
  try {
    set_address(file.document, address, read_toml_value(text, where).value_or(Value{std::string(text), where}));
  } catch (const InputError& error) {
    const Diagnostic& fault = error.diagnostics().front();
    throw InputError(locate(source, line, address), fault.message, fault.remedy);
  }
}

}  // namespace surge
