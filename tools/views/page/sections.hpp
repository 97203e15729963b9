#pragma once

#include "kinofleet/tools/views/page/html.hpp"
#include "kinofleet/tools/views/page/stored_run.hpp"

namespace kinofleet {

// The sections of a run's page. Each is empty if the run has nothing for it.

std::string course_section(const StoredRun& run);
std::string orders_section(const StoredRun& run);

std::string floor_section(const StoredRun& run);
std::string stations_section(const StoredRun& run);
std::string fleet_section(const StoredRun& run);
std::string batteries_section(const StoredRun& run);
std::string waiting_section(const StoredRun& run);
std::string flow_section(const StoredRun& run);
std::string what_if_section(const StoredRun& run);

std::string assumptions_section(const StoredRun& run);

/// An alert for the top of a page, if the run went wrong in a way that its notes tell more of.
std::string trouble_in(const StoredRun& run);

/// The run's warnings, with those on how its files were read.
std::vector<std::string> notes_of(const StoredRun& run);

/// `wanted` is in seconds.
std::string replay_section(const StoredRun& run, Range wanted);

/// The address of a moment in the replay; empty if there is none.
std::string address_of(const StoredRun& run, double time);

}  // namespace kinofleet
