#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/simulate.hpp"
#include "tools/case/presentation.hpp"
#include "tools/case/scenario.hpp"
#include "tools/results/results.hpp"

namespace surge {

std::string_view program_version();

struct RunOptions {
  bool refine = false;  ///< repeat at half the step, and store how far the extremes moved
  bool run_on = false;  ///< go on past a given duration until the run has settled
  int threads = 0;      ///< 0 for every core
  Notes notes;          ///< of an import; they join each scenario's
  /// Called several times a second, on the calling thread, with the share done. It may throw Interrupted.
  std::function<void(double share)> progress;

  Execution execution() const;
};

/// The options for a part of the work, whose progress runs from one share of the whole to another.
RunOptions part_of(RunOptions options, double from, double to);

/// The document with only the named scenarios; with all of them if none is named. Throws InputError.
Document with_scenarios(Document document, const std::vector<std::string>& names);

/// A scenario that is built for its steady state, with the notes of the case's import. Throws InputError.
Scenario steady_scenario(const Document& document, const std::string& name, const Notes& notes);

/// Those that a study's variable affects, and any other that adds to the fatigue life, which they all share.
std::vector<std::string> scenarios_to_search(std::vector<std::string> affected, const std::vector<Scenario>& scenarios);

/// Runs and checks every scenario of a resolved document. Throws InputError, Failure or Interrupted.
Results run_case(const Document& document, const RunOptions& options = {});

/// Results that hold the case, its title and units, and nothing else yet.
Results results_for(const Document& document);

}  // namespace surge
