#pragma once

#include <memory>
#include <string>
#include <vector>

#include "tools/case/scenario.hpp"
#include "tools/results/results.hpp"

namespace surge::report {

/// A scenario's results, with what the stored case says of it.
struct LoadCase {
  const ScenarioResult* result;
  std::string number;                     ///< from 1, in the case's order
  std::shared_ptr<const Scenario> given;  ///< null if the stored case cannot be read
  std::vector<const Item*> items;         ///< the elements that take part

  const RunResult& run() const { return result->run; }
  /// These are null for what is not there.
  const Item* item(std::string_view kind, std::string_view id) const;
  const SeriesRow* series(std::string_view kind, std::string_view id, std::string_view quantity) const;
  const Table* keys_of(const Item& element) const;

  /// Files of version 0.1.0 have it only in the history.
  double initial_of(const SeriesRow& one) const;
  /// Of a closed vessel, m3; `unknown` for anything else.
  double vessel_volume(std::string_view kind, std::string_view id) const;
};

using LoadCases = std::vector<const LoadCase*>;

/// The results must outlive them.
std::vector<LoadCase> load_cases_of(const Results& results, const Document& stored);

/// "2, 4 to 7".
std::string numbers_of(const LoadCases& cases);

/// ", case 2" or ", cases 2, 4 to 7", to follow a name in a legend.
std::string of_cases(const LoadCases& cases);

/// The results do not tell a reservoir from a plain node; the case does.
std::string_view kind_of_node(const Document& inputs, std::string_view id);

}  // namespace surge::report
