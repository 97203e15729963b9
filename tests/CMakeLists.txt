file(GLOB sources CONFIGURE_DEPENDS *.cpp support/*.cpp fuzz/targets.cpp)
add_executable(kinofleet_tests ${sources})
target_link_libraries(kinofleet_tests PRIVATE kinofleet_tools Catch2::Catch2)
add_compile_definitions(KINOFLEET_SOURCE_DIR="${PROJECT_SOURCE_DIR}" KINOFLEET_PROGRAM="$<TARGET_FILE:kinofleet>")
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Optimising test code takes far longer than it saves.
target_compile_options(kinofleet_tests PRIVATE -O0)
set_source_files_properties(support/tight_floors.cpp PROPERTIES COMPILE_OPTIONS -O2 SKIP_UNITY_BUILD_INCLUSION ON)
kinofleet_link_engine_first(kinofleet_tests)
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
add_test(NAME key_tables COMMAND python3 -B ${PROJECT_SOURCE_DIR}/tools/dev/key_tables.py --check)
add_test(NAME mixed_features COMMAND python3 -B ${PROJECT_SOURCE_DIR}/tools/dev/benchmark/run.py mixed --cases 40
                                     --build ${PROJECT_BINARY_DIR})
set_tests_properties(mixed_features PROPERTIES TIMEOUT 600 ENVIRONMENT KINOFLEET_ASSERTIONS=1)
add_test(NAME page_in_browser COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/page/browser_test.js)
add_test(NAME studio_safety COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/page/studio_safety_test.js)
set_tests_properties(page_in_browser studio_safety PROPERTIES TIMEOUT 600 ENVIRONMENT KINOFLEET=$<TARGET_FILE:kinofleet>)
foreach(browser chromium firefox-esr)
  add_test(NAME studio_in_${browser} COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/page/studio_test.js)
  set_tests_properties(studio_in_${browser} PROPERTIES TIMEOUT 600 ENVIRONMENT "KINOFLEET=$<TARGET_FILE:kinofleet>;BROWSER=${browser}")
endforeach()
if(KINOFLEET_PYTHON)
  file(GLOB files CONFIGURE_DEPENDS python/test_*.py)
  foreach(file IN LISTS files)
    get_filename_component(name ${file} NAME_WE)
    add_test(NAME python_${name} COMMAND ${Python_EXECUTABLE} -m pytest --quiet ${file})
    set_tests_properties(python_${name} PROPERTIES TIMEOUT 600
                         ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1")
  endforeach()
endif()
set_tests_properties(conformance_test limits_test halts_test jams_test tight_floors_test PROPERTIES COST 10) # The longest start first.
if(TARGET kinofleet-replay)
  # The OpenGL driver leaks, and is unloaded before it could be named in a suppression.
  set_tests_properties(replay_test PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
endif()

# Built by tools/dev/fuzz.sh, with clang.
add_executable(kinofleet_fuzz EXCLUDE_FROM_ALL fuzz/main.cpp fuzz/json_mutator.cpp fuzz/targets.cpp)
target_link_libraries(kinofleet_fuzz PRIVATE kinofleet_tools)
target_link_options(kinofleet_fuzz PRIVATE -fsanitize=fuzzer)

# Here only to be linted; package_test.sh builds it against the installed package.
add_executable(kinofleet_example EXCLUDE_FROM_ALL ../docs/example/main.cpp)
target_link_libraries(kinofleet_example PRIVATE kinofleet_tools)
add_executable(kinofleet_watch_example EXCLUDE_FROM_ALL ../docs/example/watch.cpp)
target_link_libraries(kinofleet_watch_example PRIVATE kinofleet_tools)

add_executable(kinofleet_speed_benchmark EXCLUDE_FROM_ALL ../tools/dev/benchmark/speed_solvers.cpp)
target_include_directories(kinofleet_speed_benchmark PRIVATE .)
target_link_libraries(kinofleet_speed_benchmark PRIVATE kinofleet_planners)
