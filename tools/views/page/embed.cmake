# Writes the page's style sheet and script into OUTPUT as C++, so that building needs no Node. The modules are joined
# into one, each after those that it imports, and so their names must all differ.
set(modules data motion story floor painter gestures player table main)
file(READ ${CMAKE_CURRENT_LIST_DIR}/style.css style)
set(script "")
foreach(module IN LISTS modules)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/script/${module}.js text)
  string(REGEX REPLACE "\nimport [^\n]*" "" text "\n${text}")
  string(REPLACE "\nexport " "\n" text "${text}")
  string(APPEND script "${text}")
endforeach()
file(WRITE ${OUTPUT} "#include \"kinofleet/tools/views/page/assets.hpp\"
namespace kinofleet {
const char* const kPageStyle = R\"page(${style})page\";
const char* const kPageScript = R\"page(${script})page\";
}
")
