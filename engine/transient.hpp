#pragma once

#include <cstdint>
#include <vector>

#include "engine/journal.hpp"
#include "engine/node_solver.hpp"
#include "engine/pipe_solver.hpp"
#include "engine/tables.hpp"
#include "engine/team.hpp"

namespace surge {

/// The state of a run, and its step. It begins at the steady state, with the elements started.
class Transient final : public Readings {
 public:
  Transient(const Grid& grid, Journal& journal, int threads);

  /// Throws Failure.
  void step();
  /// Brings the pipes' extremes and the volume balance up to the last step. Nothing can be read as "now" after it.
  void finish();
  /// Throws a Failure if a head is no longer a number.
  void check_finite() const;

  double time() const { return static_cast<double>(steps_) * grid_.step; }
  double head(int node) const override { return nodes_.head(node); }
  double flow(int node) const override { return passing_[node].read(); }
  double fitting_flow(int fitting) const override { return nodes_.fitting_flow(fitting).read(); }
  const NodeSolver& nodes() const { return nodes_; }
  const PipeSolver& pipes() const { return pipes_; }

  // After `finish`.
  Extremes extremes(const GridPoint& at) const;
  double volume_error() const;
  std::vector<Event> partings() const;

 private:
  /// Where liquid leaves the pipes, with its flow summed over the steps.
  struct Boundary {
    FlowTap outflow;
    const Element* device = nullptr;
    double net = 0, gross = 0;
  };

  void find_taps();
  void advance_pipes();

  const Grid& grid_;
  const System& system_;
  Journal& journal_;
  Layout layout_;
  Exchange exchange_;
  NodeSolver nodes_;
  PipeSolver pipes_;
  Team team_;

  std::int64_t steps_ = 0;
  std::vector<FlowTap> passing_;  ///< by node
  std::vector<Boundary> boundaries_;
  double initial_volume_ = 0;
};

}  // namespace surge
