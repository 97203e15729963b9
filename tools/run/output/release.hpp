#pragma once

#include <string>

// Their definitions are written at each build, by tools/dev/package/release.cmake.

namespace kinofleet {

/// Such as "1.1.0".
std::string release_number();

/// The short name of the commit that was built, with "-modified" if files differed from it; "unknown" for a
/// copy of the sources without their history.
std::string release_commit();

}  // namespace kinofleet
