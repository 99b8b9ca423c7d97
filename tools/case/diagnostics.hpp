#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace surge {

struct SteadyState;

/// A text that values were read from, as UTF-8 with \n line ends.
struct Source {
  std::string name;  ///< as the user gave it: "main.toml", or "--set"
  std::string text;
  bool encoding_assumed = false;  ///< it had bytes that are not UTF-8, and they were read as Windows-1252
  /// Its name, if this is a sheet of a workbook. The text then has a line for each row, with tabs between the cells.
  std::string sheet;
  /// Of an imported network, if the import had to solve it: see Network::solved. Nothing else sets it.
  mutable std::shared_ptr<const SteadyState> solved;

  /// The file's name without its folders. Notes use it, since they appear in a report that goes to others.
  std::string short_name() const;
};

/// A place in a source. Lines and columns count from 1, columns in characters; 0 is unknown.
struct Location {
  std::shared_ptr<const Source> source;
  int line = 0, column = 0, width = 0;
};

struct Diagnostic {
  Location where;
  std::string message;  ///< begins with the address, where there is one
  std::string remedy;
  Location also;  ///< a second line to show, if it has a source
};

/// error: main.toml:31:12: pipe.main.diameter = 600 means 600 m
///    31 | diameter = 600
///       |            ^~~ did you mean "600 mm"?
std::string render(const Diagnostic& diagnostic);

/// Bad input or usage. what() is every diagnostic, rendered.
class InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Diagnostic> diagnostics);
  InputError(Location where, std::string message, std::string remedy);

  const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

 private:
  std::vector<Diagnostic> diagnostics_;
};

/// Gathers errors, so that all of a file's are reported together. At the thousandth it throws them without waiting for
/// more.
class Diagnostics {
 public:
  void add(Diagnostic diagnostic);
  void add(Location where, std::string message, std::string remedy);
  void add(const InputError& error);

  /// Throws InputError with the errors in order of line, without repeats.
  void throw_if_any() const;

 private:
  std::vector<Diagnostic> list_;
};

}  // namespace surge
