cmake_minimum_required(VERSION 3.22)
project(kinofleet VERSION 1.3.0 LANGUAGES CXX DESCRIPTION "Discrete-event simulator of robot warehouses")

if(PROJECT_SOURCE_DIR STREQUAL PROJECT_BINARY_DIR)
  message(FATAL_ERROR "Build in a folder of its own: cmake -B build")
endif()

option(KINOFLEET_TESTS "Build the tests, if Catch2 is there" ON)
option(KINOFLEET_REPLAY "Build render and view, if SFML is there" ON)
option(KINOFLEET_PYTHON "Build the Python package, which needs nanobind" OFF)
option(KINOFLEET_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # The program and the Python module share their objects.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON) # The libraries build side by side.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Fused multiply-adds would make results depend on the CPU. Without the next flag, -fPIC would prevent inlining.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-semantic-interposition
                    $<$<BOOL:${KINOFLEET_WERROR}>:-Werror>)

# In a batch, GCC takes each source file for a header.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC 12 warns falsely about joining strings.
endif()

find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(date 3 REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(TBB 2021 REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(Zip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(Stb REQUIRED IMPORTED_TARGET stb)
pkg_check_modules(Yaml REQUIRED IMPORTED_TARGET yaml-cpp)

# Makes the library kinofleet_<part> from the current folder. Its headers are "kinofleet/<part>/...", through a
# link that only the library and its dependents can see, so an include that points the wrong way fails to build.
function(kinofleet_add_part part)
  set(include_root ${PROJECT_BINARY_DIR}/include/${part})
  file(MAKE_DIRECTORY ${include_root}/kinofleet)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${include_root}/kinofleet/${part} SYMBOLIC)
  list(TRANSFORM ARGN APPEND "*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_library(kinofleet_${part} STATIC ${sources})
  target_include_directories(kinofleet_${part} PUBLIC $<BUILD_INTERFACE:${include_root}>)
  target_compile_features(kinofleet_${part} PUBLIC cxx_std_20)
endfunction()

# The linker keeps the first copy of an inline function, which should be the one that was optimised for speed.
function(kinofleet_link_engine_first target)
  target_link_options(${target} PRIVATE LINKER:--whole-archive $<TARGET_FILE:kinofleet_planners>
                      $<TARGET_FILE:kinofleet_sim> LINKER:--no-whole-archive)
endfunction()

# A file takes seconds to parse the libraries' headers and to compile their templates, and next to nothing for its own
# code. So files are compiled in batches, which do that once.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
endif()
add_subdirectory(sim)
add_subdirectory(planners)
# A run spends little time in the other folders, where inlining the JSON library would double the time to build.
string(REPLACE -O3 -Os CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>) # With -Os, it warns falsely of std::optional.
add_subdirectory(scenarios)
add_subdirectory(tools)

# So that the program finds the examples by name before it is installed.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/configs ${PROJECT_BINARY_DIR}/configs SYMBOLIC)
include(tools/dev/package/install.cmake)

if(KINOFLEET_TESTS)
  find_package(Catch2 QUIET)
  if(Catch2_FOUND)
    enable_testing()
    add_subdirectory(tests)
  else()
    message(STATUS "Catch2 was not found, so the tests are left out")
  endif()
endif()
