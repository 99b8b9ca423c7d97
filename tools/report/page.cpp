#include "tools/report/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/case/quantities.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/toml/reader.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

/// A table of more rows than this may run on to the next sheet.
constexpr std::size_t rows_kept_together = 12;

Document read_inputs(const std::string& case_text) {
  try {
    return read_toml(std::make_shared<const Source>(Source{"case", case_text}));
  } catch (const InputError&) {
    return {};  // the inputs are then shown as text
  }
}

bool is_blank(const Listing::Cell& cell) {
  const double* number = std::get_if<double>(&cell);
  return number != nullptr ? !std::isfinite(*number) : std::get<Html>(cell).empty();
}

struct ColumnFormat {
  std::size_t index;
  Unit unit;
  int decimals;
  std::string_view alignment;
};

/// Heads are read to a centimetre at most and a decimetre at least, and pressures to about a tenth of a metre.
int column_decimals(double largest, std::string_view stored, const Unit& unit) {
  const int decimals = decimals_for(largest);
  if (stored == "m") return std::clamp(decimals, 1, 2);
  if (stored == "Pa") return std::clamp(static_cast<int>(std::log10(unit.factor / 200)), 0, decimals);
  return stored == "m/s" || stored == "m/s2" ? std::min(decimals, 2) : decimals;
}

std::vector<ColumnFormat> formats_of(const Listing& listing, const Page& page) {
  std::vector<ColumnFormat> formats;
  for (std::size_t i = 0; i < listing.headings.size(); ++i) {
    if (std::ranges::all_of(listing.rows, [&](const auto& row) { return is_blank(row[i]); })) continue;
    const std::string_view stored = listing.headings[i].unit;
    const Unit unit = page.unit(stored);
    double largest = 0;
    for (const auto& row : listing.rows) {
      const double* number = std::get_if<double>(&row[i]);
      if (number != nullptr && std::isfinite(*number)) largest = std::max(largest, std::abs(in_unit(*number, unit)));
    }
    formats.push_back({i, unit, column_decimals(largest, stored, unit), stored.empty() ? "" : "n"});
  }
  return formats;
}

Html cell_of(const Listing::Cell& cell, const ColumnFormat& format) {
  if (is_blank(cell)) return element("td", {{"class", format.alignment}}, "–");
  const double* number = std::get_if<double>(&cell);
  return element(
      "td", {{"class", format.alignment}},
      number != nullptr ? fixed_number(in_unit(*number, format.unit), format.decimals) : std::get<Html>(cell));
}

std::string with_commas(std::size_t count) {
  return count < 1000 ? std::to_string(count) : fmt::format("{},{:03}", with_commas(count / 1000), count % 1000);
}

/// "a", "a and b", "a, b and c", each in bold.
Html bold_list(const std::vector<std::string>& names) {
  Html list;
  for (const std::string& name : names)
    list += Html(&name == names.data() ? "" : &name == &names.back() ? " and " : ", ") + element("b", name);
  return list;
}

const LoadCase* extreme_case(const LoadCases& cases, double (*severity)(const RunResult&)) {
  const LoadCase* worst = nullptr;
  for (const LoadCase* one : cases) {
    if (!one->run().envelope.empty() && (worst == nullptr || severity(one->run()) > severity(worst->run())))
      worst = one;
  }
  return worst;
}

/// That in which the case gives a volume, such as gallons; else the usual one.
Unit volume_unit_of(const std::vector<LoadCase>& cases, const DisplayUnits& units) {
  for (const LoadCase& one : cases) {
    for (const Item* item : one.items) {
      if (!item->fields.has("volume")) continue;
      const std::optional<Written> written = written_in(*one.keys_of(*item)->find("volume"));
      if (const auto unit =
              written && !written->unit.empty() ? find_unit(written->unit, Dimension::volume) : std::nullopt)
        return *unit;
    }
  }
  return display_unit(Dimension::volume, units);
}

bool is_of_family(std::string_view kind, Family family) {
  const Model* model = find_model(kind);
  return model != nullptr && model->family == family;
}

}  // namespace

Page::Page(const Results& of)
    : results(of),
      say{of.units},
      inputs(read_inputs(of.case_text)),
      load_cases(load_cases_of(of, inputs)),
      volume_unit_(volume_unit_of(load_cases, of.units)) {}

Unit Page::unit(std::string_view stored) const {
  constexpr std::array<std::array<std::string_view, 2>, 8> raised{{{"m2", "m²"},
                                                                   {"m/s2", "m/s²"},
                                                                   {"ft/s2", "ft/s²"},
                                                                   {"m3", "m³"},
                                                                   {"ft2", "ft²"},
                                                                   {"ft3", "ft³"},
                                                                   {"kg m2", "kg m²"},
                                                                   {"lb ft2", "lb ft²"}}};
  Unit unit = stored == "m3" ? volume_unit_ : shown_unit(stored, results.units);
  for (const auto& [plain, typeset] : raised) {
    if (unit.symbol == plain) unit.symbol = typeset;
  }
  return unit;
}

Listing::Cell Page::peak(double pascals, bool after_collapse) const {
  if (!after_collapse || !std::isfinite(pascals)) return pascals;
  const double number = in_unit(pascals, unit("Pa"));
  return whole("≈ " + TwoFigures(number).text(number));
}

std::string Page::volume(double cubic_metres) const {
  const Unit shown = unit("m3");
  return fmt::format("{}\u00a0{}", figures_of(cubic_metres, Dimension::volume, shown), shown.symbol);
}

std::string Page::level_range(std::string_view node) const {
  Extent levels;
  for (const LoadCase* one : design_cases()) {
    const auto row = std::ranges::find(one->run().nodes, node, &NodeRow::id);
    if (row == one->run().nodes.end()) continue;
    const bool is_outlet = traits_of(kind_of_node(inputs, node)).discharges_freely;
    levels.include(is_outlet ? row->elevation : row->head_initial);
    if (const SeriesRow* well = one->series(kind_of_node(inputs, node), node, "level"))
      levels.include(well->min), levels.include(well->max);
  }
  return span_text(levels,
                   [&](double level) { return say.level(level, results.units.system == UnitSystem::us ? 1 : 2); });
}

LoadCases Page::design_cases() const {
  LoadCases cases;
  for (const LoadCase& one : load_cases) {
    if (!one.result->comparison) cases.push_back(&one);
  }
  return cases;
}

const LoadCase* Page::highest_case() const {
  return extreme_case(design_cases(), [](const RunResult& run) { return highest_pressure_row(run)->pressure_max; });
}

const LoadCase* Page::lowest_case() const {
  return extreme_case(design_cases(), [](const RunResult& run) { return -lowest_pressure_row(run)->pressure_min; });
}

Html Page::title_of(const LoadCase& load_case) const {
  return "load case " + load_case.number + ", " + element("b", load_case.result->name);
}

void Page::section(const Html& title) {
  const std::string anchor = fmt::format("section-{}", ++sections_);
  const std::string number = appendices_ == none ? std::to_string(sections_) : fmt::format("A{}", ++appendices_);
  const Html heading = element("span", number) + " " + title;
  add(element("h2", {{"id", anchor}}, heading));
  contents_ += element("a", {{"href", "#" + anchor}}, heading);
}

void Page::begin_appendix() {
  appendices_ = 0;
  add(element("p", {{"class", "appendix"}}, "Appendix"));
  contents_ += element("b", "Appendix");
}

void Page::list(const std::vector<std::string>& items, std::string_view style) {
  Html markup;
  for (const std::string& item : items) markup += element("li", typeset(item));
  if (!markup.empty()) add(element("ul", {{"class", style}}, markup));
}

Html Page::numbered_figure(const Html& drawing, const Html& caption) {
  const Html label = element("b", fmt::format("Figure {}. ", ++figures_));
  return element("figure", drawing + element("figcaption", label + caption));
}

void Page::table(const Listing& listing, const Html& caption, std::string_view style) {
  const Html markup = numbered_table(listing, caption);
  add(style.empty() ? markup : element("div", {{"class", style}}, markup));
}

Html Page::numbered_table(const Listing& listing, const Html& caption) {
  if (listing.rows.empty()) return {};
  const std::vector<ColumnFormat> formats = formats_of(listing, *this);
  Html headings, rows;
  for (const ColumnFormat& format : formats) {
    const Html unit = format.unit.symbol.empty() ? Html() : element("small", format.unit.symbol);
    headings += element("th", {{"class", format.alignment}}, listing.headings[format.index].text + unit);
  }
  for (const auto& row : listing.rows) {
    Html cells;
    for (const ColumnFormat& format : formats) cells += cell_of(row[format.index], format);
    rows += element("tr", cells) + "\n";
  }
  const Html title = element("caption", element("b", fmt::format("Table {}. ", ++tables_)) + caption);
  return element("div", {{"class", listing.rows.size() > rows_kept_together ? "table long" : "table"}},
                 element("table", {{"class", formats.size() <= 3 ? "few" : ""}},
                         title + element("thead", element("tr", headings)) + element("tbody", rows)));
}

std::string in_words(std::string_view name) { return replace_all(name, "_", " "); }

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] += 'A' - 'a';
  return text;
}

std::string typeset(std::string_view text) {
  constexpr std::array<std::string_view, 10> raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const auto ends_word = [&](std::size_t i) {
    return i >= text.size() || !(is_digit(text[i]) || is_letter(text[i]) || text[i] == '_');
  };
  std::string set;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view before = text.substr(0, i);
    const bool after_unit = std::ranges::any_of(std::array{" m", "/m", " mm", " ft", "/ft", "/s"},
                                                [&](const char* unit) { return before.ends_with(unit); });
    if ((text[i] == '2' || text[i] == '3') && after_unit && ends_word(i + 1)) {
      set += raised[text[i] - '0'];
    } else if (i > 0 && is_digit(text[i - 1]) && text.substr(i).starts_with("e-") && i + 3 < text.size() &&
               is_digit(text[i + 2]) && is_digit(text[i + 3]) && ends_word(i + 4)) {
      set.append("×10⁻").append(text[i + 2] == '0' ? "" : raised[text[i + 2] - '0']).append(raised[text[i + 3] - '0']);
      i += 3;
    } else {
      set += text[i];
    }
  }
  return set;
}

std::string plural(std::string_view noun) { return std::string(noun) + (noun.ends_with('s') ? "es" : "s"); }

std::string counted(std::size_t count, std::string_view thing) {
  return count == 1 ? fmt::format("1 {}", thing) : with_commas(count) + ' ' + plural(thing);
}

Html named(std::string_view kind, std::string_view id) {
  return id.empty() ? Html(in_words(kind)) : Html(in_words(kind) + " ") + element("b", id);
}

Html named_together(std::string_view kind, const std::vector<std::string>& ids) {
  const std::string words = ids.size() == 1 ? in_words(kind) : plural(in_words(kind));
  if (ids.size() > most_ids_named) return with_commas(ids.size()) + " " + to_lower(words);
  return words + " " + bold_list(ids);
}

Html names_of(const LoadCases& cases) {
  std::vector<std::string> names;
  for (const LoadCase* one : cases) names.push_back(one->result->name);
  if (names.size() <= most_ids_named) return bold_list(names);
  return "load cases " + numbers_of(cases);
}

std::string named_plainly(std::string_view kind, std::string_view id) {
  const bool word = std::ranges::all_of(id, [](char c) { return c >= 'a' && c <= 'z'; });
  return in_words(kind) + (word ? fmt::format(" “{}”", id) : fmt::format(" {}", id));
}

Html whole(const Html& text) { return element("span", {{"class", "whole"}}, text); }

Html badge(CheckStatus status) {
  if (status == CheckStatus::not_made) return element("span", {{"class", "badge"}}, "not checked");
  const bool passes = status == CheckStatus::pass;
  return element("span", {{"class", passes ? "badge pass" : "badge fail"}}, passes ? "✓ pass" : "✕ fail");
}

Html incomplete_badge() { return element("span", {{"class", "badge"}}, "incomplete"); }

std::string cut_short(std::size_t shown, std::size_t all, std::string_view which) {
  if (shown >= all) return "";
  return fmt::format(" Of {}, the {} {}; the results file has all.", with_commas(all), shown, which);
}

int decimals_for(double largest) {
  if (largest >= 100) return largest >= 1000 ? 0 : 1;
  return largest >= 1 || largest < 5e-5 ? 2 : std::min(4, 2 - static_cast<int>(std::floor(std::log10(largest))));
}

std::string span_text(const Extent& values, const std::function<std::string(double)>& say) {
  if (values.empty()) return "";
  const std::string low = say(values.low), high = say(values.high);
  return low == high ? low : low.substr(0, low.find_first_not_of("+-.0123456789")) + " to " + high;
}

bool is_node(std::string_view kind) { return is_of_family(kind, Family::node); }
bool is_device(std::string_view kind) { return is_of_family(kind, Family::device); }

}  // namespace surge::report
