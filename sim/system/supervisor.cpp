#include "kinofleet/sim/system/supervisor.hpp"

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <vector>

#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace kinofleet {
namespace {

std::vector<pid_t> own_children() {
  std::vector<pid_t> children;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", ignored)) {
    const pid_t process = std::atoi(entry.path().filename().c_str());
    if (process <= 0) continue;
    // "pid (name) state parent ...", where the name may hold anything.
    std::string stat;
    std::getline(std::ifstream(entry.path() / "stat"), stat, '\0');
    char state = 0;
    pid_t parent = 0;
    std::istringstream(stat.substr(stat.rfind(')') + 1)) >> state >> parent;
    if (parent == getpid()) children.push_back(process);
  }
  return children;
}

/// Each round's orphans are the next round's children.
void kill_descendants() {
  for (bool has_killed = true; has_killed;) {
    std::vector<pid_t> children = own_children();
    std::erase_if(children, [](pid_t child) { return kill(child, SIGKILL) != 0; });
    for (const pid_t child : children) waitpid(child, nullptr, 0);
    has_killed = !children.empty();
  }
}

/// Returns the child's wait status; that of a SIGTERM if one comes first, or if the parent is gone.
int await_end(pid_t child, pid_t parent, const sigset_t& signals) {
  while (sigwaitinfo(&signals, nullptr) != SIGTERM && getppid() == parent) {
    int status = 0;
    for (pid_t ended = 0; (ended = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == child) return status;
    }
  }
  return W_EXITCODE(0, SIGTERM);
}

[[noreturn]] void end_with(int status, const sigset_t& signals) {
  if (WIFSIGNALED(status)) {
    const rlimit no_core{};
    setrlimit(RLIMIT_CORE, &no_core);
    std::signal(WTERMSIG(status), SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(WTERMSIG(status));
  }
  _exit(WIFEXITED(status) ? WEXITSTATUS(status) : 1);
}

}  // namespace

void fork_under_supervisor() {
  const pid_t parent = getppid();
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGCHLD, SIGHUP}) sigaddset(&signals, signal);
  std::signal(SIGCHLD, SIG_DFL);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  // This signal also comes when only the thread ends that started us, so it is just a reason to look.

  prctl(PR_SET_PDEATHSIG, SIGHUP);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  prctl(PR_SET_NAME, "planner-guard");  // So that it outlives a "killall kinofleet".

  const pid_t child = fork();
  if (child < 0) _exit(126);
  if (child == 0) {
    setpgid(0, 0);  // What it sends to its group must not hit the supervisor.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigprocmask(SIG_UNBLOCK, &signals, nullptr);
    return;
  }
  closefrom(0);  // Or the other ends of the child's pipes would never see them close.
  const int status = await_end(child, parent, signals);
  kill_descendants();
  end_with(status, signals);
}

}  // namespace kinofleet
