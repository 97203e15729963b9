kinofleet_add_part(planners ./ */)
target_link_libraries(kinofleet_planners PUBLIC kinofleet_sim PRIVATE PkgConfig::Clp)
