kinofleet_add_part(tools cli/ output/ run/ compare/ report/)
target_link_libraries(kinofleet_tools PUBLIC kinofleet_planners kinofleet_scenarios PRIVATE Boost::program_options)
target_compile_definitions(kinofleet_tools PRIVATE KINOFLEET_VERSION="${PROJECT_VERSION}")

add_executable(kinofleet main.cpp)
target_link_libraries(kinofleet PRIVATE kinofleet_tools)
