#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace kinofleet {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  [[nodiscard]] int number() const { return number_; }

  /// Everything up to the end of the input.
  [[nodiscard]] std::string read_all() const;

 private:
  int number_;
};

struct Pipe {
  Pipe();

  Descriptor reading;
  Descriptor writing;
};

struct Launch {
  std::vector<std::string> command;   ///< The program and its arguments. No shell is involved.
  std::filesystem::path folder = {};  ///< To run it in, if not the current one.
  int in = -1;                        ///< Descriptors for its standard streams; -1 means /dev/null.
  int out = -1;
  int err = -1;
  bool supervised = false;  ///< Ends all that it starts along with it, even if this program is killed.
};

/// A child process with a process group of its own. The group is killed when this object goes, and the child
/// is also told to end if this program is killed.
class ChildProcess {
 public:
  explicit ChildProcess(const Launch& launch);

  /// Runs `work` in a copy of this process, which must have no other threads.
  explicit ChildProcess(const std::function<int()>& work);

  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Waits up to `seconds`. Returns whether it has ended.
  bool wait_for(double seconds);

  /// Asks it to end, and gives it `seconds` to tidy up.
  void terminate(double seconds);

  /// Waits for its end. Returns how it failed, such as "exited with status 3"; nothing if it succeeded.
  std::optional<std::string> wait();

 private:
  void start(int death_signal, const std::function<int()>& in_child);
  bool has_ended(int flags);

  int id_ = -1;
  bool supervised_ = false;
  bool ended_ = false;
  std::optional<std::string> failure_;
};

struct Usage {
  double cpu_seconds = 0;
  long peak_kilobytes = 0;  ///< Of the largest single process.
};

/// Of this process, and of the supervised programs that have ended, with all that those started.
Usage usage_so_far();

struct ProgramOutput {
  std::optional<std::string> failure;
  std::string text;  ///< Standard output and standard error together.
};

ProgramOutput run_program(const std::vector<std::string>& command, const std::filesystem::path& folder = {});

/// Runs a program in place of this one. Returns, with errno set, only if it cannot.
void replace_process(std::vector<std::string> command);

/// Or the next file that is opened would take the number of one, and get what is printed.
void open_closed_standard_streams();

std::optional<std::filesystem::path> find_on_path(const std::string& program);
inline bool is_on_path(const std::string& program) { return find_on_path(program).has_value(); }

/// The running program's file.
std::filesystem::path own_program();

}  // namespace kinofleet
