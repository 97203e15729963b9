#pragma once

namespace kinofleet {

// The build writes these from style.css and the modules in script/.

extern const char* const kPageStyle;
extern const char* const kPageScript;

}  // namespace kinofleet
