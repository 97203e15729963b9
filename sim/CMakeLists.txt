kinofleet_add_part(sim model/ model/sweep/ engine/ execution/ floor/ tasks/ orders/ dispatch/ errands/ rescue/ simulation/ record/ system/)
target_link_libraries(kinofleet_sim PUBLIC nlohmann_json::nlohmann_json fmt::fmt Boost::headers Threads::Threads
                                    PRIVATE TBB::tbb)
if(CMAKE_CXX_FLAGS MATCHES "sanitize=thread") # That file tells the sanitizer what oneTBB does.
  set_source_files_properties(system/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS "-O2;-fno-sanitize=thread;-DKINOFLEET_THREAD_SANITIZER")
endif()

# The schema declares the keys of a config, so the program carries it.
set(schema_file ${PROJECT_SOURCE_DIR}/configs/schema/config.schema.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${schema_file})
file(READ ${schema_file} schema)
file(CONFIGURE OUTPUT schema.cpp @ONLY CONTENT [[
namespace kinofleet::keys {
extern const char* const kSchemaText = R"json(@schema@)json";
}
]])
target_sources(kinofleet_sim PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/schema.cpp)

# Only these two files may use wider vectors; which one runs is decided on the machine.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(model/sweep/kernel_avx2.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -mavx2)
  set_source_files_properties(model/sweep/kernel_avx512.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -mavx512f)
endif()

# Boost's disjoint sets do not compile after its compressed graphs.
set_source_files_properties(model/topology.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
