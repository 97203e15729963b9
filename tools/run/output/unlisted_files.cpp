#include "kinofleet/tools/run/output/unlisted_files.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include <fnmatch.h>

#include "kinofleet/tools/run/output/files.hpp"

namespace kinofleet {
namespace {

/// Files whose names fit `pattern` have `mark` near their start or their end. "^" and "$" stand for the very
/// start and end.
struct Sign {
  const char* pattern;
  const char* mark;
};

constexpr std::array kSigns = {
    Sign{kResultFile, "\"tasks_per_hour\": "},
    Sign{kResultFile, "\"sum_of_arrival_times\": "},
    Sign{kTraceFile, "\"kinofleet-trace\""},
    Sign{kWaitsFile, R"(^{"robot":)"},
    Sign{"orders*.csv", "order,station,release,finished,due,late,seconds_late,lines,units"},
    Sign{"episode-*.json", "\"saved_episode\":1}"},
    Sign{kPageFile, "<footer>This page was written by kinofleet "},
    Sign{kPageFile, "<p class=note>Made by kinofleet "},
    Sign{kPageFile, "Each figure is also in figures/ as SVG and PDF"},
    Sign{kSizingFile, "\"leaves_orders_unfinished\": "},
    Sign{kSizingFile, "\"undecided\": "},
    Sign{"sweep-index*.json", "\"compared_axis\": "},
    Sign{kUnfinishedFile, "^/"},
    Sign{kUnfinishedFile, ".json$"},
    Sign{kRoundFile, " rounds have ended"},
    Sign{kRunsTable, "seed,status,"},
    Sign{"summary.csv", "runs,failed_runs,"},
    Sign{"figures/*.gp", "in this folder to draw the figure again."}};

std::string both_ends_of(const std::filesystem::path& file) {
  constexpr std::streamoff kBytes = 4096;
  const auto bytes_from = [&](std::streamoff start) {
    std::string bytes(kBytes, ' ');
    std::ifstream in(file, std::ios::binary);
    bytes.resize(in.seekg(start).read(bytes.data(), kBytes).gcount());
    return bytes;
  };
  std::error_code missing;
  const auto size = static_cast<std::streamoff>(file_size(file, missing));
  return '^' + bytes_from(0) + bytes_from(std::max(size, kBytes) - kBytes) + '$';
}

/// A file with no mark of its own was written together with this one.
std::filesystem::path witness_of(std::filesystem::path name) {
  if (name == "summary.md" || name == "summary.tex") return "summary.csv";
  return name.parent_path() == "figures" ? name.replace_extension(".gp") : name;
}

}  // namespace

bool is_unlisted_output(const std::filesystem::path& folder, const std::string& name,
                        const std::function<bool(const std::string&)>& is_listed) {
  const std::string witness = witness_of(name);
  if (is_listed(name) || is_listed(witness)) return false;
  const std::string ends = both_ends_of(folder / witness);
  return std::ranges::any_of(kSigns, [&](const Sign& sign) {
    return fnmatch(sign.pattern, witness.c_str(), 0) == 0 && ends.find(sign.mark) != std::string::npos;
  });
}

}  // namespace kinofleet
