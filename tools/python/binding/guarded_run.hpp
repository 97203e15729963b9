#pragma once

#include <nanobind/ndarray.h>

#include "kinofleet/tools/python/binding/functions.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/simulation.hpp"

namespace kinofleet::python {

/// `source` is the text of a config if it `is_text`, and otherwise names a file or an example.
NamedConfig read_source(const std::string& source, bool is_text, const std::vector<std::string>& settings,
                        const Registry& registry);

/// A Simulation that Python cannot misuse: it is run by one call at a time, looked at only while the engine
/// stands still, and not run again after an exception has come through the engine.
class GuardedRun {
 public:
  GuardedRun(const std::string& source, bool is_text, const std::vector<std::string>& settings,
             const nb::dict& functions, const GuardedRun* earlier);

  /// It may be made from an assigner too. Its offer then waits for an answer.
  explicit GuardedRun(GuardedRun& original);

  /// Ctrl-C ends it between two episodes or at an offer, from where it can go on.
  void run_until(double seconds, const nb::dict& functions);

  using Pairs = std::vector<std::pair<int, int>>;

  /// For a caller that is the assigner itself. It gives the fields of the next offer, or None at the end.
  nb::object run_to_offer(const nb::dict& functions);
  void answer(const Pairs& pairs);

  /// The result, as text. It must have run to its end.
  std::string finish(const nb::dict& functions);

  /// For what reads it, or changes no more than the next episode does. It may be called from an assigner or a
  /// planner. The reference is good until Python code next runs.
  Simulation& at_rest();

  /// The same, but not from those.
  Simulation& between_calls();

  nb::dict robots();
  nb::dict traffic();

  /// (height, width, 3) The present moment.
  nb::object picture(int width, int height);
  std::string limits();
  std::string stations();
  std::string orders();

  /// Each row has a start's x and y, a goal's x and y, whether the robot is loaded, and the robot's number.
  nb::object travel_times(
      const nb::ndarray<const std::int64_t, nb::shape<-1, 6>, nb::c_contig, nb::device::cpu>& trips);

 private:
  /// An exception leaves it where it is. In an episode it can still be looked at, and while it finishes it
  /// cannot.
  enum class Stage : std::uint8_t { between_episodes, in_episode, finishing };

  std::optional<Offer> advance(Simulation& simulation, double seconds);
  void ask_assigner(Simulation& simulation, const Offer& offer);
  void drive(const nb::dict& functions, const std::function<void(Simulation&)>& work);

  Lock lock_;
  bool is_at_offer_ = false;  ///< In a call of the assigner, the only function that may copy the run.
  std::optional<Simulation> simulation_;
  bool is_in_call_ = false;
  Stage stage_ = Stage::between_episodes;
};

}  // namespace kinofleet::python
