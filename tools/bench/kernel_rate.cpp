// Prints the bare kernel's point updates a second on 1,000 reaches with envelopes, without and with gas cavities:
// a valve that has shut, a reservoir, and nothing else of the program.
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <vector>

#include "engine/kernel.hpp"

namespace surge {
namespace {

constexpr int reaches = 1000, steps = 20000, blocks = kernel::blocks_for(reaches + 1);

double rate(Cavitation cavitation, double level) {
  constexpr double joukowsky = 124, vapour_head = -10, gas = 0.07;
  std::vector<double> plus(steps + blocks * kernel::block_size, level + joukowsky),
      minus(plus.size(), level - joukowsky);
  kernel::Bounds initial{};
  initial.high.fill(level);
  initial.low.fill(level);
  kernel::Cavities bubbles{};
  bubbles.vapour_head.fill(vapour_head);
  bubbles.size.fill(gas / (level - vapour_head));
  std::vector bounds(blocks, initial);
  std::vector cavities(blocks, bubbles);
  std::vector<kernel::Records> records(blocks);
  kernel::Lane lane{.blocks = blocks, .resistance = 0.016 / square(2 * joukowsky), .gas = gas};

  const auto began = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    double *p = &plus[steps - step], *m = &minus[step];
    p[0] = 2 * level - m[0];
    m[reaches] = p[reaches];
    kernel::advance({p, m, bounds.data(), cavities.data(), records.data(), step % 2 == 1}, {&lane, 1}, cavitation,
                    step);
  }
  return (reaches + 1.0) * steps / std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

double best_rate(Cavitation cavitation, double level) {
  double best = 0;
  for (int i = 0; i < 10; ++i) best = std::max(best, rate(cavitation, level));
  return best;
}

}  // namespace
}  // namespace surge

int main() {
  using namespace surge;
  fmt::print(R"({{"target": "{}", "none": {:.4g}, "gas": {:.4g}}})"
             "\n",
             kernel::target_name(), best_rate(Cavitation::off, 200), best_rate(Cavitation::gas, 50));
}
