#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace kinofleet {

/// Writes a file whole or not at all: a crash or a full disk leaves what was there before.
void write_file(const std::filesystem::path& path, std::string_view content);

/// Whether the file's last bytes, but for line ends, are these. It shows a write that another program cut
/// short.
bool ends_with(const std::filesystem::path& path, std::string_view mark);

/// Makes the folder and its parents. Throws InputError if that cannot be done.
void make_folder(const std::filesystem::path& folder);

/// The same, and it refuses one that holds a result or a trace.
void make_unused_folder(const std::filesystem::path& folder);

/// Makes a folder under `runs/` that did not exist, named after `stem` and the time.
std::filesystem::path make_new_run_folder(const std::string& stem);

/// The folder for a result and its trace: `out`, or else a new one. A result already there is refused,
/// unless `force` removes it.
std::filesystem::path prepare_result_folder(const std::optional<std::string>& out, const std::string& stem,
                                            bool force);

inline constexpr const char* kResultFile = "result.json";
inline constexpr const char* kPageFile = "report.html";
inline constexpr const char* kTraceFile = "trace.jsonl";

}  // namespace kinofleet
