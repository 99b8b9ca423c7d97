#include "tools/workbench/open_case.hpp"

#include <fmt/core.h>

#include "tools/case/words.hpp"
#include "tools/formats/epanet/epanet.hpp"
#include "tools/formats/text.hpp"
#include "tools/formats/toml/reader.hpp"
#include "tools/formats/whamo/reader.hpp"
#include "tools/workbench/editing/changes.hpp"

namespace surge::workbench {
namespace {

std::string ending_of(const std::string& name) { return to_lower(std::filesystem::path(name).extension().string()); }

bool is_network(const std::filesystem::path& path) {
  try {
    const std::shared_ptr<const Source> source = read_source(path);
    return looks_like_epanet(*source) || looks_like_whamo(*source);
  } catch (const InputError&) {  // it is not text, as a workbook is not
    return false;
  }
}

}  // namespace

CaseFile OpenCase::read() const {
  std::string local = text;
  const Document written = read_toml(decode_source(text, name));
  for (const auto& [path, value] : leaves_of(written)) {
    const auto* given = value->as<std::string>();
    const std::size_t slash = given != nullptr ? given->find_last_of("/\\") : std::string::npos;
    std::error_code absent;
    if (slash != std::string::npos && is_regular_file(folder / given->substr(slash + 1), absent))
      local = with_value(local, path, {given->substr(slash + 1)});
  }
  return parse_case(std::move(local), name, folder);
}

Document OpenCase::resolved(Notes& notes) const {
  const CaseFile file = read();
  notes.append(file.notes);
  return resolve(file, notes);
}

std::string OpenCase::with_tables_inside() const {
  const CaseFile file = read();
  return with_differences(text, file.document, resolve(file));
}

OpenCase case_among(const std::vector<std::string>& names, const std::filesystem::path& folder) {
  for (const std::string& name : names) {
    if (ending_of(name) == ".toml") return {name, read_source(folder / name)->text, folder};
  }
  for (const std::string& name : names) {
    if (ending_of(name) != ".inp" && !is_network(folder / name)) continue;
    return {std::filesystem::path(name).stem().string() + ".toml",
            fmt::format("# The network is read from its own file. What is set here goes over it.\nnetwork = {}\n",
                        in_quotes(name)),
            folder};
  }
  return {};
}

}  // namespace surge::workbench
