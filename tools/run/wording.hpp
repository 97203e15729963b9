#pragma once

#include <string>
#include <vector>

namespace kinofleet {

/// A share as "12%". One that is not 0 is never "0%", and one that is below 1 is never "100%".
std::string percent(double share, int decimals = 0);

/// "12,345", or as many decimals as give three digits: "0.0123".
std::string readable_number(double value);

/// "28,000" or "1,234.50".
std::string money(double amount);

/// "1 order" or "1,200 orders".
std::string counted(double count, const char* thing);

/// "a, b and c". Of many, only the first are named.
std::string listed(std::vector<std::string> words);

/// "45 s", "12 min" or "3 h 5 min".
std::string readable_seconds(double seconds);

/// With a space for each line break, tab or other control character.
std::string on_one_line(std::string text);

}  // namespace kinofleet
