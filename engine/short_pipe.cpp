#include "engine/short_pipe.hpp"

#include <algorithm>

#include "engine/wall.hpp"

namespace surge {

ShortPipe::ShortPipe(const Grid& grid, int span)
    : fraction_(grid.delays[span].fraction),
      impedance_(grid.system.impedance(grid.system.spans[span])),
      length_(grid.system.spans[span].length) {
  if (grid.follows_law(span)) {
    law_ = &grid.pipe(span).friction;
  } else {
    resistance_ = grid.resistance(span);
  }
  const Span& ends = grid.system.spans[span];
  const double head = (grid.steady.heads[ends.from] + grid.steady.heads[ends.to]) / 2;
  memory_ = make_memory(grid, span, {&head, 1});
}

Dual ShortPipe::residual(const Trial& trial) const {
  const Dual loss = trial.flow * (viscous_ + resistance_ * abs(trial.flow));
  return trial.drop() + (momentum_ - 2 * (fraction_ * impedance_ * trial.flow + loss)) / (2 - fraction_);
}

void ShortPipe::settle(const Cluster& cluster, Cluster::Branch& branch) {
  const double from = cluster.points()[branch.from].head, to = cluster.points()[branch.to].head;
  const double stored = cluster.stored_flow(branch);
  if (law_ != nullptr) follow_law(std::abs(branch.flow));
  flow_from_ = branch.flow + stored;
  flow_to_ = branch.flow - stored;
  momentum_ = fraction_ * (from - to + 2 * impedance_ * branch.flow);
  level_ = (from + to) / 2 + impedance_ * stored;
  branch.storage = fraction_ / ((2 - fraction_) * impedance_);
  branch.storage_head = level_;
  if (memory_) advance_memory((from + to) / 2, branch.flow, branch);
}

/// loss = viscous Q + resistance Q |Q|, with the law's value and slope. It is fitted anew when the flow has moved.
void ShortPipe::follow_law(double flow) {
  flow = std::max(flow, 1e-7 * circle_area(law_->diameter));
  if (std::abs(flow - fitted_flow_) < 0.05 * flow) return;
  fitted_flow_ = flow;
  const Dual loss = length_ * law_->gradient(Dual(flow, 0, 0, 1));
  viscous_ = std::max(0.0, 2 * loss.value / flow - loss.d_flow);
  resistance_ = std::max(0.0, loss.value / flow - viscous_) / flow;
}

/// The span is one point to the kernel, which gives the unsteady loss and the head that the wall swallows.
void ShortPipe::advance_memory(double head, double flow, Cluster::Branch& branch) {
  kernel::Block plus{{head + impedance_ * flow}}, minus{{head - impedance_ * flow}};
  kernel::Bounds bounds{};
  kernel::Records records{};
  kernel::Lane lane{.blocks = 1, .memory = memory_.get()};
  kernel::advance({plus.data(), minus.data(), &bounds, nullptr, &records}, {&lane, 1}, Cavitation::off, 0);
  momentum_ += plus[0] - minus[0] - 2 * impedance_ * flow;
  branch.storage_head += ((plus[0] + minus[0]) / 2 - head) / fraction_;
}

double ShortPipe::stored_volume(double step) const {
  return step / impedance_ * (fraction_ * level_ + (memory_ ? swallowed_head(*memory_, 0) : 0));
}

}  // namespace surge
