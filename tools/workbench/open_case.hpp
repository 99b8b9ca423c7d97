#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/formats/case_file.hpp"

namespace surge::workbench {

/// The case on the page: its text, and the one folder that holds all the files which the user has given.
struct OpenCase {
  std::string name, text;
  std::filesystem::path folder;

  /// A browser does not tell where a file came from, so a file that the case names is looked for without its folders.
  CaseFile read() const;
  /// With its tables inline. `notes` gets what the reading assumed.
  Document resolved(Notes& notes) const;
  /// The text with the rows of its tables in place of their files' names.
  std::string with_tables_inside() const;
};

/// The case among some files of the folder: a TOML case, or else a new one over an EPANET file or a WHAMO deck. Its
/// name is empty if they are all tables. Throws InputError.
OpenCase case_among(const std::vector<std::string>& names, const std::filesystem::path& folder);

}  // namespace surge::workbench
