#include "tools/comparing/compare.hpp"

#include <fmt/core.h>

#include <fstream>
#include <map>

#include "tools/case/overrides.hpp"
#include "tools/case/words.hpp"
#include "tools/comparing/references.hpp"
#include "tools/formats/whamo_output/whamo_output.hpp"
#include "tools/results/agreement_wording.hpp"

namespace surge {
namespace comparing {

ReferenceKind kind_of(const Reference& reference) {
  constexpr std::streamsize enough = 1 << 16;
  std::string start(enough, '\0');
  start.resize(std::ifstream(reference.file, std::ios::binary).read(start.data(), enough).gcount());
  if (start.starts_with("\x89HDF") || reference.file.extension() == ".h5") return ReferenceKind::results;
  std::erase_if(start, [](char c) { return c == '\0' || c == '\r'; });  // it may have been saved as UTF-16
  return looks_like_whamo_output({"", start}) ? ReferenceKind::whamo : ReferenceKind::logger;
}

void set_setting(Document& document, const std::string& scenario, std::string_view key, Value value) {
  set_address(document, fmt::format("scenario.{}.settings.{}", as_key(scenario), key), std::move(value));
}

void attach(Agreement agreement, Results& results) {
  constexpr std::size_t most_traces_of_a_unit = 24;
  const auto stored = std::make_shared<Agreement>(std::move(agreement));
  results.agreement = stored;
  std::map<std::string, std::size_t> kept;
  for (const SeriesComparison* next : in_order_of_interest(results)) {
    SeriesComparison& comparison = stored->comparisons[next - stored->comparisons.data()];
    if (++kept[comparison.unit] <= most_traces_of_a_unit) continue;
    comparison.reference_trace = comparison.own.trace = comparison.other.trace = {};
  }
}

}  // namespace comparing

Results compare(const Document& document, const Reference& reference, const RunOptions& options) {
  using namespace comparing;
  const ReferenceKind kind = kind_of(reference);
  if (kind == ReferenceKind::logger) {
    RunOptions noted = options;
    const std::vector<Logger> loggers = read_loggers(document, reference, noted.notes);
    return compare_with_loggers(document, loggers, noted);
  }
  if (!reference.gauge.empty()) {
    throw InputError({}, fmt::format("a gauge is chosen, but {} is not a logger's file", reference.file.string()),
                     "leave the gauge out: every series that the file has is compared");
  }
  return kind == ReferenceKind::whamo ? compare_with_whamo(document, reference.file, options)
                                      : compare_with_results(document, reference.file, options);
}

}  // namespace surge
