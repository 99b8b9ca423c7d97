#pragma once

#include <string>
#include <string_view>

namespace surge {

/// The text of an event or a note with each SI quantity in US units, to as many figures as it had and at least three.
/// What stands in double quotes is the user's own, and stays.
std::string with_us_figures(std::string_view text);

}  // namespace surge
