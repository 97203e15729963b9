kinofleet_add_part(scenarios ./ files/ formats/ config/)
target_link_libraries(kinofleet_scenarios PUBLIC kinofleet_sim PRIVATE ICU::uc date::date-tz pugixml::pugixml PkgConfig::Zip)
