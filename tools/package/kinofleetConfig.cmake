include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG COMPONENTS program_options)
find_dependency(fmt 9)
find_dependency(nlohmann_json 3.11)
find_dependency(Threads)
find_dependency(PkgConfig)
pkg_check_modules(Clp REQUIRED QUIET IMPORTED_TARGET clp)

include(${CMAKE_CURRENT_LIST_DIR}/kinofleetTargets.cmake)
