#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "tools/case/document.hpp"
#include "tools/report/html.hpp"
#include "tools/report/load_case.hpp"
#include "tools/report/scale.hpp"
#include "tools/results/results.hpp"
#include "tools/results/shown_unit.hpp"
#include "tools/results/wording.hpp"

namespace surge::report {

/// A table for the reader. Numbers are given in SI; each column is shown in one unit, to the decimals that suit it.
struct Listing {
  struct Heading {
    std::string text;
    std::string_view unit;  ///< of its numbers, as the results hold them; empty for a column of text
  };
  using Cell = std::variant<Html, double>;

  std::vector<Heading> headings;
  std::vector<std::vector<Cell>> rows;
};

/// The report as it grows. It numbers the sections, figures and tables.
class Page {
 public:
  explicit Page(const Results& of);

  void section(const Html& title);
  /// The sections that follow begin a new sheet, and have letters in place of numbers.
  void begin_appendix();
  void subsection(const Html& title) { add(element("h3", title)); }
  void paragraph(const Html& text) { add(element("p", text)); }
  void list(const std::vector<std::string>& items, std::string_view style = "");
  void figure(const Html& drawing, const Html& caption) { add(numbered_figure(drawing, caption)); }
  Html numbered_figure(const Html& drawing, const Html& caption);
  /// A column with nothing in it is left out, and so is a table with no rows. `style` is a class of report.css.
  void table(const Listing& listing, const Html& caption, std::string_view style = "");
  Html numbered_table(const Listing& listing, const Html& caption);
  void add(const Html& markup) { body_ += markup + "\n"; }

  /// The unit to show for one that the results hold, with its powers raised.
  Unit unit(std::string_view stored) const;
  /// The cell of a column of pressures: "≈ 29" if the value follows a cavity's collapse, and else the number.
  Listing::Cell peak(double pascals, bool after_collapse) const;
  /// "0.8 m³".
  std::string volume(double cubic_metres) const;
  /// The steady level at a node over the design's load cases: "6.00 to 7.80 m".
  std::string level_range(std::string_view node) const;

  /// All but the comparisons.
  LoadCases design_cases() const;
  const LoadCase& load_case(const ScenarioResult& scenario) const {
    return load_cases[&scenario - results.scenarios.data()];
  }
  /// Of the design's, those with the highest and the lowest pressure; null if none has a pipe.
  const LoadCase* highest_case() const;
  const LoadCase* lowest_case() const;
  /// "load case 2, power_failure".
  Html title_of(const LoadCase& load_case) const;

  const Html& body() const { return body_; }
  /// Links to the sections so far.
  const Html& contents() const { return contents_; }

  const Results& results;
  const Wording say;
  const Document inputs;                   ///< the stored case; empty if it cannot be read
  const std::vector<LoadCase> load_cases;  ///< one for each scenario

 private:
  Unit volume_unit_;
  Html body_, contents_;
  int sections_ = 0, figures_ = 0, tables_ = 0;
  int appendices_ = none;
};

/// "air_valve" as "air valve".
std::string in_words(std::string_view name);
std::string capitalised(std::string text);
/// With the powers in its units raised, and "1e-07" as "1×10⁻⁷".
std::string typeset(std::string_view text);
/// "pumps", "losses".
std::string plural(std::string_view noun);
/// "1 pipe", "3,829 pipes".
std::string counted(std::size_t count, std::string_view thing);
/// An element's kind in words, then its id in bold.
Html named(std::string_view kind, std::string_view id);
inline constexpr std::size_t most_ids_named = 5;
/// "pumps P1 and P2", or "12 pumps" where they are many.
Html named_together(std::string_view kind, const std::vector<std::string>& ids);
/// "trip and closure", in bold; the first few of many.
Html names_of(const LoadCases& cases);
/// As `named`, where there is no bold: an id that could be taken for a word is in quotes.
std::string named_plainly(std::string_view kind, std::string_view id);
/// The text, marked so that it is never broken over two lines.
Html whole(const Html& text);
/// A mark and a word, so that it can be read without colour.
Html badge(CheckStatus status);
/// For a run that has failed no check, but has not settled.
Html incomplete_badge();
/// "The 40 highest of 3,829." as the end of a caption; nothing if all are shown.
std::string cut_short(std::size_t shown, std::size_t all, std::string_view which);
/// Enough for three or four figures of a number this large, but never so many that rounding noise shows.
int decimals_for(double largest);
/// "6 to 7.8 m", or one value where both ends read the same. Empty for no values.
std::string span_text(const Extent& values, const std::function<std::string(double)>& say);

bool is_node(std::string_view kind);
bool is_device(std::string_view kind);

}  // namespace surge::report
