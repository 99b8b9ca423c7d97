#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "tools/studies/coarse_error.hpp"
#include "tools/studies/study_point.hpp"
#include "tools/studies/variable.hpp"

namespace surge {

/// Looks for the least number that passes. A peak need not fall as the number grows, so it scans on a coarse step
/// before it narrows on the case's own, the fine one. The numbers that it tries do not depend on the count of threads.
class LeastSearch {
 public:
  using Try = std::function<StudyPoint(double number, const Execution&, const RunPlan&)>;

  LeastSearch(Interval span, Try run_at, Execution execution);

  /// Tries those numbers that are in the span and not yet tried so well, on all threads. False if there are none.
  bool try_all(std::vector<double> numbers, RunPlan plan);
  /// Tries numbers all over the span on the coarse step, both evenly spaced and in even ratios.
  void scan();
  /// After a scan: closes in on the least number that passes, to 0.5 %, and tries 3 % either side of it. Those trials
  /// are on the fine step. So is each larger number that fails, and each whose coarse result is not clear.
  void narrow();
  /// After `narrow`: if the least number passes only because its run ends early, it searches again with runs that go on
  /// until they have settled. `longer_run` is such a run of that number, if the caller has one.
  void settle(std::optional<StudyPoint> longer_run = {});

  const std::map<double, StudyPoint>& points() const { return points_; }
  std::optional<double> least_passing() const;
  /// The least passing number, or else the one that fails by least.
  double best() const;

 private:
  /// Where a rule's margin is estimated to reach 0.
  struct Root {
    double number;
    std::size_t rule;
    double margin_below, margin_above;  ///< of the two trials that it comes from
    double slope;
  };

  bool is_wanted(double number, const RunPlan& plan) const;
  void record(double number, StudyPoint found);
  void close_gap();
  bool try_near(const Root& root, double high, bool& interpolates);
  bool try_beside(double least);
  bool check_coarse_trials(double least);
  bool check_failures();
  std::optional<Root> root_below(double least) const;
  std::vector<double> near_misses() const;
  std::vector<double> thirds(double low, double high) const;
  double resolution(double number) const;

  Interval span_;
  Try run_at_;
  Execution execution_;
  double share_done_ = 0;
  bool runs_on_ = false;
  std::map<double, StudyPoint> points_;  ///< the best trial of each number
  std::map<double, StudyPoint> coarse_;  ///< every coarse trial
  CoarseError coarse_error_;
};

}  // namespace surge
