#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace kinofleet {

/// Writes a file whole or not at all: a crash or a full disk leaves what was there before.
void write_file(const std::filesystem::path& path, std::string_view content);

/// As they are. Empty if there is no such file.
std::string read_bytes(const std::filesystem::path& path);

/// Whether the file's last bytes, but for line ends, are these. It shows a write that another program cut
/// short.
bool ends_with(const std::filesystem::path& path, std::string_view mark);

/// Makes the folder and its parents. Throws InputError if that cannot be done.
void make_folder(const std::filesystem::path& folder);

/// Makes a folder under `runs/` that did not exist, named after `stem` and the time.
std::filesystem::path make_new_run_folder(const std::string& stem);

inline constexpr const char* kResultFile = "result.json";
inline constexpr const char* kPageFile = "report.html";
inline constexpr const char* kTraceFile = "trace.jsonl";
inline constexpr const char* kWaitsFile = "waits.jsonl";
inline constexpr const char* kSizingFile = "sizing.json";
inline constexpr const char* kDesignFile = "design.json";
inline constexpr const char* kIndexFile = "sweep-index.json";
inline constexpr const char* kRunsTable = "runs.csv";
inline constexpr const char* kUnfinishedFile = "unfinished.txt";
inline constexpr const char* kRoundFile = "rounds.txt";

}  // namespace kinofleet
