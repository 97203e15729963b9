find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
nanobind_add_module(kinofleet_python NB_STATIC NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF COMPILE_OPTIONS -w)
target_link_libraries(kinofleet_python PRIVATE kinofleet_tools)
kinofleet_link_engine_first(kinofleet_python)
target_link_options(kinofleet_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)

# With build/python on PYTHONPATH, the package works as it does when installed.
set(package ${PROJECT_BINARY_DIR}/python/kinofleet)
set_target_properties(kinofleet_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS kinofleet/*.py kinofleet/*.pyi kinofleet/py.typed)
foreach(target IN LISTS modules ITEMS ${PROJECT_SOURCE_DIR}/configs ${PROJECT_BINARY_DIR}/kinofleet)
  get_filename_component(name ${target} NAME)
  file(CREATE_LINK ${target} ${package}/${name} SYMBOLIC)
endforeach()

set(into_wheel COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS kinofleet_python kinofleet DESTINATION kinofleet ${into_wheel})
install(FILES ${modules} DESTINATION kinofleet ${into_wheel})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/configs DESTINATION kinofleet ${into_wheel} PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/scenarios/layouts DESTINATION kinofleet/scenarios ${into_wheel})
