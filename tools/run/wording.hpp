#pragma once

#include <string>

namespace kinofleet {

/// A share as "12%". One that is not 0 is never "0%", and one that is below 1 is never "100%".
std::string percent(double share, int decimals = 0);

/// With a space for each line break, tab or other control character.
std::string on_one_line(std::string text);

}  // namespace kinofleet
