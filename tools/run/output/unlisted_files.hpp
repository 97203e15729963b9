#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace kinofleet {

/// Whether a file is kinofleet's although the folder's ledger has no entry for it. Releases before 1.3 kept
/// no ledger, and a copy of a folder may lack it. Such files are told by their content. `is_listed` says
/// whether the ledger has any entry of a name.
bool is_unlisted_output(const std::filesystem::path& folder, const std::string& name,
                        const std::function<bool(const std::string&)>& is_listed);

}  // namespace kinofleet
