#include "tools/formats/loggers/measured_files.hpp"

#include <fmt/core.h>

#include "tools/formats/tables/table_file.hpp"
#include "tools/formats/text.hpp"

namespace surge {
namespace {

struct MeasuredFile {
  std::string gauge;
  std::filesystem::path path;
};

/// The members of the table under `key`; none if there is no such table.
std::span<const Member> members_under(const Table& table, std::string_view key) {
  const Table* inner = table_in(&table, key);
  if (inner == nullptr) return {};
  return inner->members();
}

std::vector<MeasuredFile> measured_in(const CaseFile& file) {
  std::vector<const Table*> layers{&file.document};
  for (const Member& scenario : members_under(file.document, "scenario")) {
    if (const Table* overrides = scenario.value.as<Table>()) layers.push_back(overrides);
  }
  std::vector<MeasuredFile> found;
  for (const Table* layer : layers) {
    for (const Member& gauge : members_under(*layer, "gauge")) {
      const Value* name = gauge.value.as<Table>() != nullptr ? gauge.value.as<Table>()->find("measured") : nullptr;
      if (name != nullptr && name->as<std::string>() != nullptr)
        found.push_back({gauge.key, beside(file.folder, split_sheet(*name->as<std::string>()).file)});
    }
  }
  return found;
}

}  // namespace

std::vector<std::filesystem::path> measured_files(const CaseFile& file) {
  std::vector<std::filesystem::path> paths;
  for (const MeasuredFile& measured : measured_in(file)) paths.push_back(measured.path);
  return paths;
}

void note_measured_files(const CaseFile& file, Notes& notes) {
  for (const MeasuredFile& measured : measured_in(file)) {
    const std::string address = address_of("gauge", measured.gauge), name = measured.path.filename().string();
    if (std::error_code unreadable; std::filesystem::exists(measured.path, unreadable)) {
      notes.assume(address, fmt::format("its record stays in {}, which only compare and calibrate read", name));
    } else {
      notes.warn(address,
                 fmt::format("its record, {}, is not there; a file's name is relative to the case file", name));
    }
  }
}

}  // namespace surge
