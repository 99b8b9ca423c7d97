#pragma once

#include "tools/report/route.hpp"

namespace surge::report {

/// The slider that plays the wave, with about `most_values` heads in its frames; empty if there are no frames.
Html wave_player(const Route& route, const Page& page, double most_values);

}  // namespace surge::report
