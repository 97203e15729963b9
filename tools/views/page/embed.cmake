# Writes the style sheets and scripts of the page and the studio into OUTPUT as C++, so that building needs no Node.
# A script's modules are joined into one, each after those that it imports, and so their names must all differ.
set(page ${CMAKE_CURRENT_LIST_DIR})
set(studio ${CMAKE_CURRENT_LIST_DIR}/../../studio)
set(code "#include \"kinofleet/tools/views/page/assets.hpp\"\nnamespace kinofleet {\n")

function(embed name)
  set(joined "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} text)
    string(REGEX REPLACE "\nimport [^\n]*" "" text "\n${text}")
    string(REPLACE "\nexport " "\n" text "${text}")
    string(APPEND joined "${text}")
  endforeach()
  set(code "${code}const char* const ${name} = R\"page(${joined})page\";\n" PARENT_SCOPE)
endfunction()

set(page_modules data motion story floor painter gestures player table main)
list(TRANSFORM page_modules REPLACE ".+" "${page}/script/\\0.js")
set(studio_modules dom api cells project forms canvas editor toolbar floor_panel orders_panel settings_panel run_panel
    imports start main)
list(TRANSFORM studio_modules REPLACE ".+" "${studio}/script/\\0.js")

embed(kPageStyle ${page}/style.css)
embed(kPageScript ${page_modules})
embed(kStudioStyle ${studio}/style.css)
embed(kStudioScript ${page}/script/data.js ${page}/script/floor.js ${studio_modules})
file(WRITE ${OUTPUT} "${code}}\n")
