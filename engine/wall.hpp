#pragma once

#include <memory>
#include <span>

#include "engine/grid.hpp"
#include "engine/kernel.hpp"

// A pipe's friction and creep in the kernel's terms.
namespace surge {

/// The span's own law over one reach, exact at the steady flow.
kernel::Formula fit_formula(const Grid& grid, int span);

/// Unsteady friction and creep for a span's points, at rest at these heads; null if it has neither.
std::unique_ptr<kernel::Memory> make_memory(const Grid& grid, int span, std::span<const double> heads);

/// The head that the wall has swallowed at a point by creeping, m.
double swallowed_head(const kernel::Memory& memory, int point);

}  // namespace surge
