#pragma once

#include "kinofleet/tools/python/binding/functions.hpp"
#include "kinofleet/tools/studies/compare/run_store.hpp"

namespace kinofleet::python {

/// The parts of `kinofleet compare` that come before and after its runs. Python does the runs.
class Comparison {
 public:
  /// `experiment` is the text of one, with paths relative to the working folder.
  Comparison(const std::string& experiment, const nb::dict& functions);

  /// As text: for each run its "group", its "seed", its "config", and the "folder" for its result.
  [[nodiscard]] std::string runs() const;

  /// As text, once those folders in `sweep` have their results: the "summary" as CSV, the overview as "text"
  /// and "html", its "caption", and the "warnings".
  std::string tables(const std::filesystem::path& sweep);

 private:
  SweepPlan plan_;
};

}  // namespace kinofleet::python
