#pragma once

namespace kinofleet {

// The build writes these from style.css and the modules in script/, here and in tools/studio.

extern const char* const kPageStyle;
extern const char* const kPageScript;
extern const char* const kStudioStyle;
extern const char* const kStudioScript;

}  // namespace kinofleet
