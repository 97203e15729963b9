#include "kinofleet/tools/run/output/output_folder.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <fstream>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "kinofleet/sim/system/stopwatch.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/unlisted_files.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLedger = ".kinofleet";
constexpr std::string_view kDraftsPrefix = ".kinofleet-draft-";
constexpr std::string_view kReadyPrefix = ".kinofleet-ready-";
constexpr const char* kDroppedList = ".dropped";  ///< Among the drafts.

/// Seconds. The jobs of a command that was just killed hold its lock for a moment.
constexpr double kPatienceForLock = 1;

/// A line of the ledger: the file's checksum, its size and its name. A name may hold any byte but zero.
std::string ledger_entry(const fs::path& file, const std::string& name) {
  std::ifstream in(file, std::ios::binary);
  std::array<char, 1 << 16> block{};
  unsigned long checksum = crc32(0, nullptr, 0);
  std::uintmax_t size = 0;
  while (in.read(block.data(), block.size()) || in.gcount() > 0) {
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(block.data()), in.gcount());
    size += in.gcount();
  }
  return fmt::format("{:08x} {} {}\n", checksum, size, name);
}

std::vector<std::string> drafts_in(const fs::path& drafts) {
  std::vector<std::string> names;
  for (const auto& entry : fs::recursive_directory_iterator(drafts)) {
    if (entry.is_regular_file() && entry.path().filename() != kDroppedList)
      names.push_back(entry.path().lexically_relative(drafts));
  }
  std::ranges::sort(names);
  return names;
}

void flush_to_disk(const fs::path& file) {
  if (fsync(Descriptor(open(file.c_str(), O_RDONLY | O_CLOEXEC)).number()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot write " + file.filename().string());
}

/// It can be repeated after it was cut short. Readers take a result as the sign that its trace and tables are
/// whole, so the old result goes first, and the new one comes last.
void move_into_place(const fs::path& ready, const fs::path& folder) {
  std::vector<std::string> names = drafts_in(ready);
  const bool has_result = std::erase(names, kResultFile) > 0;
  // Freeing a large file takes time, which is thus spent after the move.
  const Descriptor old_trace(open((folder / kTraceFile).c_str(), O_PATH | O_CLOEXEC));
  if (has_result) remove(folder / kResultFile);
  if (has_result) names.emplace_back(kResultFile);
  std::ifstream dropped(ready / kDroppedList);
  for (std::string name; std::getline(dropped, name);) remove(folder / name);
  for (const std::string& name : names) {
    create_directories((folder / name).parent_path());
    rename(ready / name, folder / name);
  }
  remove_all(ready);
}

}  // namespace

OutputFolder::OutputFolder(fs::path folder, bool force, Access access)
    : folder_(std::move(folder)), is_forced_(force), is_new_(!exists(folder_)), process_(getpid()) {
  open_closed_standard_streams();
  lock(access);
}

OutputFolder::~OutputFolder() {
  if (getpid() != process_) return;
  std::error_code ignored;
  if (!drafts_.empty()) remove_all(drafts_, ignored);
  // A command that wrote nothing leaves nothing.
  if (flock(ledger_.number(), LOCK_EX | LOCK_NB) == 0 && file_size(folder_ / kLedger, ignored) == 0) {
    remove(folder_ / kLedger, ignored);
    if (is_new_) remove(folder_, ignored);
  }
  flock(ledger_.number(), LOCK_UN);
}

/// Returns false if another owner is in the way.
bool OutputFolder::try_lock(int kind) {
  make_folder(folder_);
  ledger_ = Descriptor(open((folder_ / kLedger).c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
  if (ledger_.number() < 0)
    throw InputError(fmt::format("{}: cannot write there: {}", folder_.string(), std::strerror(errno)));
  // Some cluster file systems have no locks.
  if (flock(ledger_.number(), kind | LOCK_NB) != 0) return errno != EWOULDBLOCK;
  struct stat status {};
  if (fstat(ledger_.number(), &status) == 0 && status.st_nlink == 0) return false;  // Its owner removed it.
  if (kind == LOCK_EX) tidy_up_after_others();
  return true;
}

void OutputFolder::lock(Access access) {
  for (const Stopwatch waited; waited.seconds() < kPatienceForLock;) {
    // Only one who is alone can tell that drafts are left over, so even a sharer tries that first.
    const bool is_alone = try_lock(LOCK_EX);
    if (access == Access::alone ? is_alone : try_lock(LOCK_SH)) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  throw FolderInUse(folder_.string() +
                    " is in use by another command; wait for it, or choose another folder");
}

void OutputFolder::tidy_up_after_others() const {
  const std::vector<fs::path> entries(fs::directory_iterator{folder_}, {});
  for (const fs::path& entry : entries) {
    if (entry.filename().string().starts_with(kReadyPrefix)) move_into_place(entry, folder_);
    if (std::error_code ignored; entry.filename().string().starts_with(kDraftsPrefix))
      remove_all(entry, ignored);
  }
}

bool OutputFolder::is_own(const std::string& name) const {
  if (!is_regular_file(folder_ / name)) return false;
  const std::string entry = ledger_entry(folder_ / name, name);
  if (('\n' + read_bytes(folder_ / kLedger)).find('\n' + entry) != std::string::npos) return true;
  return is_unlisted_output(folder_, name, [&](const std::string& file) { return is_listed(file); });
}

bool OutputFolder::is_listed(const std::string& name) const {
  return read_bytes(folder_ / kLedger).find(' ' + name + '\n') != std::string::npos;
}

void OutputFolder::require_force(const std::string& cause) const {
  if (is_forced_) return;
  throw InputError(
      fmt::format("{} {}; choose another --out, or replace it with --force (in Python, force=True)",
                  folder_.string(), cause));
}

void OutputFolder::require_replaceable(const std::vector<std::string>& names) const {
  for (const std::string& name : names) {
    if (is_directory(folder_ / name))
      throw InputError((folder_ / name).string() + " is a folder, so that file cannot be written");
    if (!is_forced_ && exists(symlink_status(folder_ / name)) && !is_own(name))
      require_force(
          fmt::format("already holds {}, which kinofleet did not write or which was changed since", name));
  }
}

fs::path OutputFolder::draft(const std::string& name) {
  if (drafts_.empty()) {
    std::string pattern = absolute(folder_) / fmt::format("{}XXXXXX", kDraftsPrefix);
    if (mkdtemp(pattern.data()) == nullptr)
      throw std::system_error(errno, std::generic_category(), "cannot write into " + folder_.string());
    drafts_ = pattern;
  }
  create_directories((drafts_ / name).parent_path());
  return drafts_ / name;
}

void OutputFolder::write(const std::string& name, std::string_view content) {
  if (std::ofstream out(draft(name), std::ios::binary); !(out << content).flush())
    throw std::system_error(errno, std::generic_category(), "cannot write " + (folder_ / name).string());
}

/// Earlier entries stay, as their files do if the move is cut short.
void OutputFolder::note_as_own(const std::vector<std::string>& names) const {
  std::string entries;
  for (const std::string& name : names) entries += ledger_entry(drafts_ / name, name);
  if (::write(ledger_.number(), entries.data(), entries.size()) != std::ssize(entries))
    throw std::system_error(errno, std::generic_category(), "cannot write into " + folder_.string());
}

void OutputFolder::publish() {
  const std::vector<std::string> names = drafts_in(draft(kDroppedList).parent_path());
  require_replaceable(names);
  for (const std::string& name : names) {
    flush_to_disk(drafts_ / name);
    dropped_.erase(name);
  }
  write(kDroppedList, fmt::format("{}", fmt::join(dropped_, "\n")));
  note_as_own(names);
  fs::path ready = drafts_;
  ready.replace_filename(std::string(kReadyPrefix) +
                         drafts_.filename().string().substr(kDraftsPrefix.size()));
  rename(drafts_, ready);
  drafts_.clear();
  dropped_.clear();
  move_into_place(ready, folder_);
}

}  // namespace kinofleet
