#pragma once

#include <span>

#include "engine/core/notes.hpp"
#include "engine/network/network.hpp"
#include "models/framework/model.hpp"

namespace surge {

/// Warns of a stretch between two pipes' `chainage_range` that no pipe's profile covers. A slip in a chainage would
/// otherwise shorten the main in silence.
void warn_about_survey_gaps(std::span<const Item> items, const Network& network, Notes& notes);

}  // namespace surge
