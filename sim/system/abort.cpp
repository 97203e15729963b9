#include "kinofleet/sim/system/abort.hpp"

#include <utility>

#include "kinofleet/sim/system/deadline.hpp"

namespace kinofleet {
namespace {

thread_local const std::function<void()>* present_look = nullptr;

}  // namespace

AbortWatch::AbortWatch(std::function<void()> look)
    : look_(std::move(look)), outer_(std::exchange(present_look, &look_)) {}
AbortWatch::~AbortWatch() { present_look = outer_; }

void look_for_abort() {
  if (present_look != nullptr) (*present_look)();
}

}  // namespace kinofleet
