#pragma once

namespace kinofleet {

/// For a process that is about to run a stranger's program: forks, and returns only in the child. The parent
/// waits until the child ends or SIGTERM arrives, kills all that the child has started, even in sessions of
/// their own, and then ends as the child did.
void fork_under_supervisor();

}  // namespace kinofleet
