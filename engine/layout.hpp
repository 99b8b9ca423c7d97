#pragma once

#include <array>
#include <vector>

#include "engine/grid.hpp"

namespace surge {

/// The order in which a run keeps its nodes and pipe ends, so that each part of the work is one stretch of each array.
/// A node's place is its slot. The reservoirs come after all the parts.
struct Layout {
  /// Nodes that are solved together, and what joins them.
  struct Group {
    std::vector<int> nodes;  ///< those whose heads are unknown
    std::vector<int> fittings, short_spans;
  };

  /// Plain junctions in whole blocks, then the nodes of some clusters.
  struct Part {
    int first_slot = 0, junction_blocks = 0, end_slot = 0;
    int first_end = 0, end_end = 0;
    std::vector<Group> groups;
  };

  explicit Layout(const Grid& grid);

  std::vector<Part> parts;
  std::vector<int> slot_of;  ///< by node
  std::vector<int> node_in;  ///< by slot; none for padding

  // By end of a span that is not short.
  std::vector<int> end_slot;
  std::vector<double> end_admittance;       ///< 1 / B
  std::vector<std::array<int, 2>> ends_of;  ///< by span: its `from` and `to` ends

 private:
  void place_nodes(const Grid& grid);
  void place_ends(const Grid& grid);
  void add_slot(int node);
};

/// What passes between the pipes and the nodes in each step.
struct Exchange {
  std::vector<double> heads;     ///< by slot
  std::vector<double> arriving;  ///< by end: the invariant, so the flow into the pipe is (head - arriving) / B
};

}  // namespace surge
