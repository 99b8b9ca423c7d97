#pragma once

#include <string_view>
#include <vector>

namespace surge::cli {

struct BundledFile {
  std::string_view name, bytes;
};

/// The files of cases/, by name, as they were when the program was built. bundle.cmake writes the definition.
std::vector<BundledFile> bundled_files();

}  // namespace surge::cli
