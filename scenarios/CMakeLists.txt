kinofleet_add_part(scenarios ./ files/ formats/ plans/ config/)
target_link_libraries(kinofleet_scenarios PUBLIC kinofleet_sim PRIVATE ICU::uc date::date-tz pugixml::pugixml PkgConfig::Zip
                      PkgConfig::Stb PkgConfig::Yaml)
