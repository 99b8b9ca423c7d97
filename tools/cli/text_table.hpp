#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace surge::cli {

/// Indented lines with their columns lined up.
class TextTable {
 public:
  /// A letter for each column: 'l' or 'r'.
  explicit TextTable(std::string alignment) : alignment_(std::move(alignment)) {}

  /// A row, which may be given in two parts.
  void add(std::vector<std::string> cells, const std::vector<std::string>& more = {});
  std::size_t size() const { return rows_.size(); }
  std::string text() const;

 private:
  std::string alignment_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace surge::cli
