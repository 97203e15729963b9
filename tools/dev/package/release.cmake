# Writes OUTPUT, the definitions for tools/run/output/release.hpp. It is touched only if they have changed.
set(commit unknown)
if(EXISTS ${SOURCE}/.git)
  execute_process(COMMAND git describe --always --exclude=* --abbrev=10 --dirty=-modified WORKING_DIRECTORY ${SOURCE}
                  OUTPUT_VARIABLE described RESULT_VARIABLE failed OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(commit ${described})
  endif()
endif()
file(CONFIGURE OUTPUT ${OUTPUT} CONTENT [[
#include "kinofleet/tools/run/output/release.hpp"

std::string kinofleet::release_number() { return "@VERSION@"; }
std::string kinofleet::release_commit() { return "@commit@"; }
]] @ONLY)
