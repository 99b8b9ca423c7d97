#include "tools/formats/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <optional>
#include <system_error>
#include <utility>
#include <vector>

#include "engine/core/errors.hpp"
#include "engine/core/operating_system.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byte_order_mark = "\ufeff";
constexpr std::size_t most_strays = 1000;

/// The length of the well-formed UTF-8 character that the text begins with; 0 if there is none.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned char first = byte(0);
  if (first < 0x80) return 1;
  const std::size_t length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
  if (first < 0xc2 || first > 0xf4 || text.size() < length) return 0;
  if (std::ranges::any_of(text.substr(1, length - 1), begins_character)) return 0;
  const bool overlong = (first == 0xe0 && byte(1) < 0xa0) || (first == 0xf0 && byte(1) < 0x90);
  const bool no_character = (first == 0xed && byte(1) > 0x9f) || (first == 0xf4 && byte(1) > 0x8f);
  return overlong || no_character ? 0 : length;
}

struct Encoding {
  const char* name;
  std::size_t unit;  ///< bytes
};

/// Without a byte order mark, UTF-16 is recognised by the zero byte in each ASCII character.
std::optional<Encoding> wide_encoding_of(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return Encoding{"UTF-32LE", 4};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return Encoding{"UTF-32BE", 4};
  const std::string_view start = bytes.substr(0, 512);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (bytes.starts_with("\xff\xfe") || zeros[1] > zeros[0] + start.size() / 4) return Encoding{"UTF-16LE", 2};
  if (bytes.starts_with("\xfe\xff") || zeros[0] > zeros[1] + start.size() / 4) return Encoding{"UTF-16BE", 2};
  return std::nullopt;
}

/// An invalid sequence becomes U+FFFD, which no reader takes for a number.
std::string to_utf8(std::string_view bytes, const Encoding& encoding) {
  std::optional<std::string> text = os::to_utf8(bytes, encoding.name, encoding.unit);
  if (!text) throw Failure(fmt::format("iconv cannot read {}", encoding.name));
  return std::move(*text);
}

/// UTF-8 stays as it is, but for any stray bytes that an older editor has added. The rest is Windows-1252.
/// Nothing if it is all UTF-8.
std::optional<std::string> legacy_to_utf8(std::string_view bytes) {
  constexpr Encoding windows{"WINDOWS-1252", 1};
  std::size_t well_formed = 0;
  std::vector<std::size_t> strays;
  for (std::size_t at = 0, length = 0; at < bytes.size() && strays.size() <= most_strays;
       at += std::max<std::size_t>(length, 1)) {
    length = character_length(bytes.substr(at));
    if (length == 0) strays.push_back(at);
    if (length > 1) ++well_formed;
  }
  if (strays.empty()) return std::nullopt;
  if (strays.size() > std::min(well_formed, most_strays)) return to_utf8(bytes, windows);
  std::string text;
  std::size_t done = 0;
  for (const std::size_t stray : strays) {
    text.append(bytes, done, stray - done).append(to_utf8(bytes.substr(stray, 1), windows));
    done = stray + 1;
  }
  return text.append(bytes, done);
}

/// CR LF, CR CR LF and a lone CR each become LF.
void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (text[i] == '\r' && (rest.starts_with("\r\n") || rest.starts_with("\r\r\n"))) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

/// Drops a trailing Ctrl-Z (from DOS) or padding of zeros, and every byte order mark: joined files have one each.
void drop_marks(std::string& text) {
  const std::size_t end_mark = text.find_first_of("\x1a\0"sv, text.find_last_not_of("\x1a\0\n\t "sv) + 1);
  if (end_mark != std::string::npos) text.resize(end_mark);
  if (text.find(byte_order_mark) != std::string::npos) text = replace_all(text, byte_order_mark, "");
}

void refuse_known_binaries(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with(zip_mark) || bytes.starts_with(compound_file_mark)) {
    throw InputError(whole_file(name), "this is a workbook or an archive, not a text file",
                     "if it holds a survey or another table, name it in a case, as in profile = \"survey.xlsx\"");
  }
  if (bytes.starts_with("\x89HDF")) {
    throw InputError(whole_file(name), "this is an HDF5 file, not a text file",
                     "give the case file; `surgeline report` and `surgeline export` read results");
  }
}

[[noreturn]] void refuse_size(const std::string& size, const std::string& name, const Location& where) {
  throw InputError(where,
                   fmt::format("{} has {} bytes, over the limit of {} MB for a file", name, size, max_file_bytes >> 20),
                   "split the system, or thin out its tables");
}

std::string similar_file(const std::filesystem::path& path) {
  std::vector<std::string> names;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(path.has_parent_path() ? path.parent_path() : ".", error), end;
       entry != end; entry.increment(error)) {
    names.push_back(entry->path().filename().string());
  }
  std::ranges::sort(names);
  return did_you_mean(path.filename().string(), names);
}

[[noreturn]] void refuse_file(const std::filesystem::path& path, int error, const Location& named_at) {
  std::string remedy = error == ENOENT ? similar_file(path) : "give a text file that you may read";
  if (remedy.empty()) remedy = named_at.source ? "a file's name is relative to the case file" : "check the name";
  throw InputError(named_at, fmt::format("cannot read {}: {}", path.string(), std::generic_category().message(error)),
                   remedy);
}

/// Whether the blank between `before` and `after` is a thousands separator, as in " 1 200".
bool separates_thousands(std::string_view before, std::string_view after) {
  const auto lead = std::find_if_not(before.rbegin(), before.rend(), is_digit);
  const std::ptrdiff_t digits = lead - before.rbegin();
  if (digits == 0 || digits > 3 || std::ranges::find_if_not(after, is_digit) - after.begin() != 3) return false;
  return lead != before.rend() && std::string_view(" \t=,-").find(*lead) != std::string_view::npos;
}

}  // namespace

Location whole_file(std::string name) { return {std::make_shared<Source>(Source{std::move(name), ""})}; }

void check_item_count(std::size_t count, const std::string& file) {
  constexpr std::size_t most_millions = 20;
  if (count <= most_millions * 1'000'000) return;
  throw InputError(whole_file(file),
                   fmt::format("this file has more than {} million tags, values or cells", most_millions),
                   "save what the case needs in a file of its own");
}

std::shared_ptr<const Source> decode_source(std::string bytes, std::string name) {
  if (bytes.size() > max_file_bytes) refuse_size(std::to_string(bytes.size()), name, {});
  refuse_known_binaries(bytes, name);
  const std::optional<Encoding> wide = wide_encoding_of(bytes);
  std::optional<std::string> converted = wide ? to_utf8(bytes, *wide) : legacy_to_utf8(bytes);
  const bool encoding_assumed = !wide && converted;
  std::string text = converted ? std::move(*converted) : std::move(bytes);
  unify_line_ends(text);
  drop_marks(text);
  if (text.find('\0') != std::string::npos) {
    throw InputError(whole_file(name), "this is not a text file", "save it as text, in UTF-8");
  }
  return std::make_shared<Source>(Source{std::move(name), std::move(text), encoding_assumed});
}

std::shared_ptr<const Source> read_source(const std::filesystem::path& path, const Location& named_at) {
  return decode_source(read_bytes(path, named_at), path.string());
}

std::string read_bytes(const std::filesystem::path& path, const Location& named_at) {
  std::error_code no_size;  // as with a pipe, which is measured as it is read
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > max_file_bytes) refuse_size(std::to_string(size), path.string(), named_at);
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse_file(path, errno, named_at);
  std::string bytes;
  bytes.reserve(no_size ? 0 : size);
  std::array<char, 65536> buffer;
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    if (bytes.size() >= max_file_bytes) refuse_size(fmt::format("more than {}", bytes.size()), path.string(), named_at);
    bytes.append(buffer.data(), file.gcount());
  }
  if (file.bad()) refuse_file(path, errno, named_at);
  return bytes;
}

void note_encoding(const Source& source, Notes& notes) {
  if (!source.encoding_assumed) return;
  notes.assume(source.short_name(),
               "read as Windows-1252, since it is not UTF-8; if its titles or ids show the wrong letters, save it as "
               "UTF-8");
}

std::filesystem::path beside(const std::filesystem::path& folder, std::string_view name) {
  return folder / replace_all(name, "\\", "/");
}

bool Lines::next() {
  if (rest_.empty()) return false;
  line_ = {rest_.substr(0, rest_.find('\n')), line_.number + 1};
  rest_.remove_prefix(std::min(line_.text.size() + 1, rest_.size()));
  return true;
}

std::size_t gap_at(std::string_view line, std::size_t at) {
  if (!begins_character(line[at])) return 0;
  const std::size_t length = leading_blank(line.substr(at));
  if (length <= 1 || at == 0) return length;
  const std::string_view before = line.substr(0, at);
  const bool ends_letter =
      line.substr(at, length) == "\u00a0" && !is_ascii(before.substr(at - 1)) && trailing_blank(before) == 0;
  return ends_letter || separates_thousands(before, line.substr(at + length)) ? 0 : length;
}

Location locate(std::shared_ptr<const Source> source, const Line& line, std::string_view part) {
  const int column = 1 + count_characters(line.text.substr(0, part.data() - line.text.data()));
  return {std::move(source), line.number, column, count_characters(part)};
}

Location Locator::at(std::size_t offset) {
  if (offset < offset_) *this = Locator(last_.source);
  for (const std::string& text = last_.source->text; offset_ < std::min(offset, text.size()); ++offset_) {
    last_.line += text[offset_] == '\n' ? 1 : 0;
    last_.column = text[offset_] == '\n' ? 1 : last_.column + (begins_character(text[offset_]) ? 1 : 0);
  }
  return last_;
}

}  // namespace surge
