#include "kinofleet/sim/system/process.hpp"

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <sstream>
#include <thread>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "kinofleet/sim/system/stopwatch.hpp"
#include "kinofleet/sim/system/supervisor.hpp"

namespace kinofleet {
namespace {

/// The system's own sum over children would include those of a shell that this program has replaced.
Usage supervised_usage;

Usage with_added(Usage sum, const rusage& more) {
  for (const timeval time : {more.ru_utime, more.ru_stime})
    sum.cpu_seconds += static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  sum.peak_kilobytes = std::max(sum.peak_kilobytes, more.ru_maxrss);
  return sum;
}

}  // namespace

Usage usage_so_far() {
  rusage own{};
  getrusage(RUSAGE_SELF, &own);
  return with_added(supervised_usage, own);
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::string Descriptor::read_all() const {
  std::string text;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = read(number_, block.data(), block.size())) != 0;) {
    if (count < 0 && errno != EINTR) break;
    if (count > 0) text.append(block.data(), count);
  }
  return text;
}

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  reading = Descriptor(ends[0]);
  writing = Descriptor(ends[1]);
}

void ChildProcess::start(int death_signal, const std::function<int()>& in_child) {
  std::fflush(nullptr);
  // A parent can leave it ignored, and the system then reaps children before their end can be seen.
  if (struct sigaction before{}; sigaction(SIGCHLD, nullptr, &before) == 0 && before.sa_handler == SIG_IGN)
    std::signal(SIGCHLD, SIG_DFL);
  const pid_t parent = getpid();
  id_ = fork();
  if (id_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  setpgid(id_, id_);  // In both, so that it holds whichever runs first.
  if (id_ > 0) return;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) std::signal(signal, SIG_DFL);
  prctl(PR_SET_PDEATHSIG, death_signal);
  _exit(getppid() == parent ? in_child() : 1);
}

ChildProcess::ChildProcess(const std::function<int()>& work) {
  start(SIGKILL, [&]() noexcept { return work(); });
}

ChildProcess::ChildProcess(const Launch& launch) : supervised_(launch.supervised) {
  Pipe errors;  // Closed by a successful exec.
  start(SIGTERM, [&] {
    if (supervised_) fork_under_supervisor();
    for (int stream = 0; const int source : {launch.in, launch.out, launch.err}) {
      dup2(source >= 0 ? source : open("/dev/null", O_RDWR | O_CLOEXEC), stream++);
    }
    if (launch.folder.empty() || chdir(launch.folder.c_str()) == 0) replace_process(launch.command);
    const char* cause = std::strerror(errno);
    return write(errors.writing.number(), cause, std::strlen(cause)) < 0 ? 126 : 127;
  });
  errors.writing = Descriptor();
  if (const std::string cause = errors.reading.read_all(); !cause.empty()) {
    waitpid(id_, nullptr, 0);
    throw std::runtime_error(fmt::format("cannot start {}: {}", launch.command[0], cause));
  }
}

ChildProcess::~ChildProcess() {
  kill(-id_, supervised_ ? SIGTERM : SIGKILL);
  rusage used{};
  while (wait4(id_, nullptr, 0, &used) < 0 && errno == EINTR) {
  }
  if (supervised_) supervised_usage = with_added(supervised_usage, used);
}

/// It is not reaped here, so that its group's number cannot pass to a stranger before the group is killed.
bool ChildProcess::has_ended(int flags) {
  siginfo_t info{};
  if (ended_ || waitid(P_PID, id_, &info, WEXITED | WNOWAIT | flags) != 0 || info.si_pid == 0) return ended_;
  if (info.si_code != CLD_EXITED) {
    failure_ = fmt::format("was killed by signal {} ({})", info.si_status, strsignal(info.si_status));
  } else if (info.si_status != 0) {
    failure_ = fmt::format("exited with status {}", info.si_status);
  }
  return ended_ = true;
}

bool ChildProcess::wait_for(double seconds) {
  const Stopwatch stopwatch;
  while (!has_ended(WNOHANG) && stopwatch.seconds() < seconds)
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  return ended_;
}

void ChildProcess::terminate(double seconds) {
  kill(-id_, SIGTERM);
  wait_for(seconds);
}

std::optional<std::string> ChildProcess::wait() {
  while (!has_ended(0) && errno == EINTR) {
  }
  return failure_;
}

ProgramOutput run_program(const std::vector<std::string>& command, const std::filesystem::path& folder) {
  Pipe output;
  ChildProcess child(Launch{command, folder, -1, output.writing.number(), output.writing.number()});
  output.writing = Descriptor();
  std::string text = output.reading.read_all();
  return {child.wait(), std::move(text)};
}

void replace_process(std::vector<std::string> command) {
  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  execvp(command[0].c_str(), words.data());
}

void open_closed_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDWR);  // It takes the lowest free number.
  }
}

std::optional<std::filesystem::path> find_on_path(const std::string& program) {
  const char* const path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/bin:/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (access((std::filesystem::path(folder) / program).c_str(), X_OK) == 0)
      return std::filesystem::path(folder) / program;
  }
  return std::nullopt;
}

std::filesystem::path own_program() { return std::filesystem::read_symlink("/proc/self/exe"); }

}  // namespace kinofleet
