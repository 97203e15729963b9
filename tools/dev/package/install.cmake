include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS kinofleet)
if(TARGET kinofleet-replay)
  install(TARGETS kinofleet-replay)
endif()

install(FILES ${PROJECT_BINARY_DIR}/kinofleet.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/kinofleet.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME kinofleet)

# Examples keep their folders, since they name each other by relative paths.
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/kinofleet PATTERN __pycache__ EXCLUDE)
install(DIRECTORY scenarios/layouts DESTINATION ${CMAKE_INSTALL_DATADIR}/kinofleet/scenarios)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY configs/schema configs/examples DESTINATION ${CMAKE_INSTALL_DOCDIR}/configs # The manual links to them.
        PATTERN __pycache__ EXCLUDE)
install(FILES README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

# What a simulation, a planner, an assigner or a rule needs, and no more: whatever is installed must keep working in later releases.
foreach(header
    planners/builtin planners/timetable tools/cli/command_line tools/run/simulation
    sim/engine/assigner sim/engine/options sim/engine/order_rules sim/engine/planner sim/engine/registry
    sim/engine/storage_rule
    sim/model/cell_size sim/model/course sim/model/error sim/model/fleet sim/model/grid sim/model/kinematics sim/model/limits sim/model/plan sim/model/speed_profile
    sim/model/time sim/model/tolls sim/model/travel_times sim/model/world
    sim/system/deadline sim/system/stopwatch)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES ${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/kinofleet/${folder})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kinofleet)
set_target_properties(kinofleet_tools PROPERTIES EXPORT_NAME kinofleet)
install(TARGETS kinofleet_sim kinofleet_planners kinofleet_scenarios kinofleet_tools
        EXPORT kinofleetTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT kinofleetTargets NAMESPACE kinofleet:: DESTINATION ${package_folder})
write_basic_package_version_file(kinofleetConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/kinofleetConfig.cmake ${PROJECT_BINARY_DIR}/kinofleetConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The kinofleet maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot-x11 | gnuplot-qt, tzdata")
if(TARGET kinofleet-replay)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ffmpeg, xvfb, libgl1-mesa-dri, fonts-dejavu-core")
endif()
# For building planners against it, and for the example of an external one.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "libboost-program-options-dev, libfmt-dev, libtbb-dev, nlohmann-json3-dev, coinor-libclp-dev, libicu-dev, libhowardhinnant-date-dev, libzip-dev, libpugixml-dev, libstb-dev, libyaml-cpp-dev, zlib1g-dev, pkg-config, python3")
include(CPack)
