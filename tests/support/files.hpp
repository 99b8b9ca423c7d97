#pragma once

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

namespace surge::testing {

inline std::filesystem::path in_source(std::string_view path) { return std::filesystem::path(SOURCE_FOLDER) / path; }

/// Reference data that may not be copied into the project lies beside the checkout, or at $SURGELINE_SHARED.
inline std::filesystem::path in_shared(std::string_view path) {
  const char* folder = std::getenv("SURGELINE_SHARED");
  return (folder != nullptr ? std::filesystem::path(folder) : in_source("../shared")) / path;
}

/// For `TEST_CASE("..." * doctest::skip(lacks_shared()))`.
inline bool lacks_shared() { return !std::filesystem::exists(in_shared("reference")); }

/// A temporary folder that goes when the test ends.
class Scratch {
 public:
  Scratch() {
    std::string name = std::filesystem::temp_directory_path() / "surgeline-test-XXXXXX";
    folder_ = mkdtemp(name.data());
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { std::filesystem::remove_all(folder_); }

  const std::filesystem::path& folder() const { return folder_; }
  std::filesystem::path write(std::string_view name, std::string_view bytes) const {
    std::ofstream(folder_ / name, std::ios::binary) << bytes;
    return folder_ / name;
  }

 private:
  std::filesystem::path folder_;
};

}  // namespace surge::testing
