#include "tools/formats/csv/headings.hpp"

#include <algorithm>
#include <array>

#include "tools/case/words.hpp"

namespace surge::csv {
namespace {

/// Lists of words between blanks. `alone` are names only when they are the whole heading.
struct Names {
  std::string_view column, usual, alone, other;
};

constexpr std::array<Names, 9> known_names{{
    {"chainage",
     "chainage chainages ch chn station stationing sta stn distance distances dist rd kp pk distancia abscisa", "km",
     "partial interval increment incremental segment between offset easting northing no number id name"},
    {"elevation",
     "elevation elevations elev el level levels lvl rl gl ngl ogl egl il invert ground centreline centerline crown "
     "soffit obvert altitude terrain cota höhe",
     "z height",
     "hgl hydraulic water head pressure depth cover diameter dia slope gradient difference easting northing"},
    {"time", "time times seconds elapsed", "t", "step"},
    {"flow", "flow flowrate discharge capacity demand", "q", ""},
    {"head", "head tdh", "h", "npsh npshr"},
    {"opening", "opening open position stroke travel", "", "closed closure closing shut"},
    {"speed", "speed", "n", ""},
    {"level", "level elevation head stage", "z h", "depth"},
    {"area", "area", "a", "volume diameter"},
}};

/// What brackets may hold that is no unit.
constexpr std::string_view datums_and_remarks =
    "si aod od odn ahd asl amsl msl nn nhn navd navd88 ngvd ngvd29 maod mod mahd masl mamsl msnm mnn above datum sea "
    "mean existing proposed natural design pipe cumulative total";

bool is_among(std::string_view word, std::string_view list) {
  return !word.empty() && std::ranges::count(split(list, ' '), word) > 0;
}

bool any_among(const std::vector<std::string>& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, list); });
}

struct Parts {
  std::string name;
  std::vector<std::string> bracketed;
};

Parts parts_of(std::string_view text) {
  const std::string narrow = replace_all(replace_all(text, "（", "("), "）", ")");
  std::string_view heading = narrow;
  Parts parts;
  for (std::size_t open = heading.find_first_of("([{"); open != std::string_view::npos;
       open = heading.find_first_of("([{")) {
    const std::size_t close = std::min(heading.find_first_of(")]}", open), heading.size());
    parts.name.append(heading.substr(0, open)).append(" ");
    parts.bracketed.emplace_back(trim(heading.substr(open + 1, close - open - 1)));
    heading.remove_prefix(std::min(close + 1, heading.size()));
  }
  parts.name.append(heading);
  return parts;
}

/// A heading that must be a plain name writes m3/h as m3h or m3_h.
std::optional<Unit> spelt_unit(const std::string& spelling, Dimension dimension) {
  constexpr std::size_t longest_without_slash = 8;
  std::optional<Unit> unit = find_unit(spelling, dimension);
  for (std::size_t at = 1; !unit && at < spelling.size() && spelling.size() <= longest_without_slash; ++at) {
    unit = find_unit(spelling.substr(0, at) + '/' + spelling.substr(at), dimension);
  }
  return unit;
}

/// The last unit that up to three words in a row spell. The "in" of "level in metres AOD" is none, and neither is
/// the "m" of "1000 m".
std::optional<Unit> unit_among(const std::vector<std::string>& words, Dimension dimension) {
  for (std::size_t end = words.size(); end > 0; --end) {
    for (std::size_t first = end - std::min<std::size_t>(end, 3); first < end; ++first) {
      std::string spelling;
      for (std::size_t i = first; i < end; ++i) spelling += words[i] == "per" ? "/" : words[i];
      const bool is_scaled = first > 0 && words[first - 1].ends_with("00");
      if (is_scaled || (spelling == "in" && end < words.size())) continue;
      if (const std::optional<Unit> unit = spelt_unit(spelling, dimension)) return unit;
    }
  }
  return std::nullopt;
}

std::vector<std::string> blank_separated(std::string_view text) {
  std::string spaced = to_lower(replace_all(text, "\u00a0", " "));
  std::ranges::replace_if(
      spaced, [](char c) { return is_control(c) || c == '_' || c == ',' || c == ':' || c == '+'; }, ' ');
  std::vector<std::string> words;
  for (const std::string_view word : split(spaced, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

bool is_remark(std::string_view text, Dimension dimension) {
  if (dimension == Dimension::ratio) return !dimension_of(text);
  const std::vector<std::string> words = words_of(replace_all(text, ".", ""));
  return std::ranges::all_of(words, [](const std::string& word) {
    return is_among(word, datums_and_remarks) ||
           std::ranges::any_of(known_names, [&](const Names& names) { return is_among(word, names.usual); });
  });
}

/// The pieces of the line between the gaps for which `divides(gap, before, after)` holds.
template <class Divides>
std::vector<std::string_view> split_where(std::string_view line, Divides divides) {
  std::vector<std::string_view> pieces;
  std::size_t start = 0;
  for (std::size_t gap = line.find_first_of(" \t"); gap != std::string_view::npos;) {
    const std::size_t next = line.find_first_not_of(" \t", gap), after = line.find_first_of(" \t", next);
    if (divides(line.substr(gap, next - gap), line[gap - 1], line.substr(next, after - next))) {
      pieces.push_back(line.substr(start, gap - start));
      start = next;
    }
    gap = after;
  }
  pieces.push_back(line.substr(start));
  return pieces;
}

}  // namespace

std::vector<std::string> words_of(std::string_view text) {
  const std::string plain = replace_all(text, "\u00a0", " ");
  std::vector<std::string> words;
  char before = ' ';
  const auto in_word = [](char c) { return is_letter(c) || is_digit(c) || static_cast<unsigned char>(c) >= 0x80; };
  for (const char c : plain) {
    const bool is_hump = before >= 'a' && before <= 'z' && c >= 'A' && c <= 'Z';
    if (in_word(c) && (!in_word(before) || is_hump)) words.emplace_back();
    if (in_word(c)) words.back() += to_lower({&c, 1});
    before = c;
  }
  return words;
}

Naming naming_of(std::string_view heading, const Column& column) {
  std::vector<std::string> words = words_of(parts_of(heading).name);
  if (words.size() > 1 && find_unit(words.back(), column.dimension)) words.pop_back();
  if (words == words_of(column.name)) return Naming::own;
  const auto names = std::ranges::find(known_names, column.name, &Names::column);
  if (names == known_names.end()) return Naming::unknown;
  if (any_among(words_of(heading), names->other)) return Naming::other;
  const bool is_usual =
      any_among(words, names->usual) || any_among(words_of(replace_all(heading, ".", "")), names->usual);
  return is_usual || (words.size() == 1 && is_among(words[0], names->alone)) ? Naming::usual : Naming::unknown;
}

bool answers_to(std::string_view heading, std::string_view name) {
  const auto letters = [](const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) text += word;
    return text;
  };
  const std::string wanted = letters(words_of(name));
  std::vector<std::string> words = words_of(parts_of(heading).name);
  if (wanted.empty()) return false;
  if (wanted == letters(words_of(heading)) || wanted == letters(words)) return true;
  if (words.size() < 2 || !dimension_of(words.back())) return false;
  words.pop_back();
  if (words.back() == "in") words.pop_back();
  return wanted == letters(words);
}

bool heads_remarks(std::string_view heading) {
  return any_among(words_of(heading), "note notes remark remarks comment comments description");
}

HeadingUnit unit_of(std::string_view heading, Dimension dimension) {
  if (dimension == Dimension::ratio && heading.find('%') != std::string_view::npos) return {find_unit("%", dimension)};
  const Parts parts = parts_of(heading);
  std::string unread;
  for (const std::string& text : parts.bracketed) {
    if (const std::optional<Unit> unit = unit_among(blank_separated(text), dimension)) return {unit};
    if (!is_remark(text, dimension)) unread = text;
  }
  std::optional<Unit> unit = unit_among(blank_separated(parts.name), dimension);
  if (!unit) unit = unit_among(words_of(parts.name), dimension);
  return {unit, unit ? "" : unread};
}

std::vector<std::string_view> split_headings(std::string_view line, std::size_t count) {
  line = trim(line);
  if (line.starts_with('#')) line = trim(line.substr(1));
  const auto is_unit = [](std::string_view word) {
    return word.starts_with('(') || word.starts_with('[') || dimension_of(word);
  };
  const auto at_wide_gaps = [](std::string_view gap, char, std::string_view) { return gap != " "; };
  const auto after_brackets = [](std::string_view, char before, std::string_view) {
    return before == ')' || before == ']';
  };
  const auto between_words = [&](std::string_view, char, std::string_view next) { return !is_unit(next); };
  const auto between_names = [&](std::string_view, char, std::string_view next) {
    return !is_unit(next) && !is_among(to_lower(next), "level elevation head");
  };
  for (const std::vector<std::string_view>& headings :
       {split_where(line, at_wide_gaps), split_where(line, after_brackets), split_where(line, between_words),
        split_where(line, between_names)}) {
    if (headings.size() == count) return headings;
  }
  return {};
}

}  // namespace surge::csv
