option(KINOFLEET_OPTIMISE_TOOLS "With sanitizers, optimising this folder takes minutes and saves nothing" ON)
if(NOT KINOFLEET_OPTIMISE_TOOLS)
  add_compile_options(-O0)
  set_source_files_properties(studies/compare/digest.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")
endif()

kinofleet_add_part(tools cli/ run/ run/output/ studies/*/ views/timeline/ views/text/ views/paint/ views/page/ views/report/ studio/)
target_link_libraries(kinofleet_tools PUBLIC kinofleet_planners kinofleet_scenarios PRIVATE Boost::program_options ZLIB::ZLIB)

# The commit changes without CMake being run again, so each build asks for it.
set(release_file ${CMAKE_CURRENT_BINARY_DIR}/release.cpp)
set(write_release ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${release_file}
    -P ${CMAKE_CURRENT_SOURCE_DIR}/dev/package/release.cmake)
execute_process(COMMAND ${write_release})
add_custom_target(kinofleet_release COMMAND ${write_release} BYPRODUCTS ${release_file} VERBATIM)
add_dependencies(kinofleet_tools kinofleet_release)
target_sources(kinofleet_tools PRIVATE ${release_file})
set_source_files_properties(${release_file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB assets CONFIGURE_DEPENDS views/page/*.css views/page/script/*.js studio/*.css studio/script/*.js)
set(assets_file ${CMAKE_CURRENT_BINARY_DIR}/assets.cpp)
add_custom_command(OUTPUT ${assets_file} DEPENDS ${assets} views/page/embed.cmake VERBATIM
                   COMMAND ${CMAKE_COMMAND} -DOUTPUT=${assets_file} -P ${CMAKE_CURRENT_SOURCE_DIR}/views/page/embed.cmake)
target_sources(kinofleet_tools PRIVATE ${assets_file})
set_source_files_properties(${assets_file} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# No other file should have to parse Beast.
set_source_files_properties(studio/http_server.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(kinofleet main.cpp)
target_link_libraries(kinofleet PRIVATE kinofleet_tools)
kinofleet_link_engine_first(kinofleet)
add_custom_command(TARGET kinofleet POST_BUILD WORKING_DIRECTORY ${PROJECT_BINARY_DIR} VERBATIM
                   COMMAND kinofleet manual-page > kinofleet.1 COMMAND kinofleet bash-completion > kinofleet.bash)

if(KINOFLEET_REPLAY)
  find_package(SFML 2.5 QUIET COMPONENTS graphics)
endif()
if(KINOFLEET_REPLAY AND SFML_FOUND)
  find_package(OpenGL REQUIRED)
  file(GLOB sources CONFIGURE_DEPENDS views/replay/*.cpp)
  add_executable(kinofleet-replay ${sources})
  target_link_libraries(kinofleet-replay PRIVATE kinofleet_tools sfml-graphics OpenGL::GL)
  add_dependencies(kinofleet kinofleet-replay)
else()
  message(STATUS "Building without SFML, and so without render and view")
endif()

if(KINOFLEET_PYTHON)
  add_subdirectory(python)
endif()
