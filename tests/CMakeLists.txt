file(GLOB sources CONFIGURE_DEPENDS *.cpp support/*.cpp)
add_executable(kinofleet_tests ${sources})
target_link_libraries(kinofleet_tests PRIVATE kinofleet_tools Catch2::Catch2)
target_compile_definitions(kinofleet_tests PRIVATE KINOFLEET_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                   KINOFLEET_PROGRAM="$<TARGET_FILE:kinofleet>")
# Optimising test code takes far longer than it saves.
target_compile_options(kinofleet_tests PRIVATE -O0)
add_dependencies(kinofleet_tests kinofleet)

# One CTest test a file, so that they run side by side.
file(GLOB files CONFIGURE_DEPENDS *_test.cpp)
if(NOT TARGET kinofleet-replay)
  list(FILTER files EXCLUDE REGEX "/replay_test.cpp$")
endif()
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME ${name} COMMAND kinofleet_tests --filenames-as-tags --warn NoAssertions "[#${name}]")
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 FAIL_REGULAR_EXPRESSION "No tests ran")
endforeach()
