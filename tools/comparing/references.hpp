#pragma once

#include <string>
#include <vector>

#include "tools/comparing/compare.hpp"
#include "tools/comparing/loggers.hpp"

// `compare` for each kind of reference, and what they share.
namespace surge::comparing {

enum class ReferenceKind { logger, whamo, results };

/// By the start of the file. One that cannot be read counts as a logger's, whose reader says why.
ReferenceKind kind_of(const Reference& reference);

Results compare_with_loggers(const Document& document, const std::vector<Logger>& loggers, const RunOptions& options);
Results compare_with_whamo(const Document& document, const std::filesystem::path& file, const RunOptions& options);
Results compare_with_results(const Document& document, const std::filesystem::path& file, const RunOptions& options);

/// Sets a key of [settings] for one scenario.
void set_setting(Document& document, const std::string& scenario, std::string_view key, Value value);

/// Gives the results their agreement. Only the series of most interest keep their traces.
void attach(Agreement agreement, Results& results);

}  // namespace surge::comparing
