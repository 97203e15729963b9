#pragma once

#include <filesystem>
#include <optional>

#include "kinofleet/scenarios/files/workbook.hpp"
#include "kinofleet/scenarios/plans/imported_floor.hpp"
#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// A floor as a spreadsheet has it, with its owner's codes. What is wrong with it throws InputError.
class CodedGrid {
 public:
  /// From a workbook or delimited text. `range` is as in "B2:AK26".
  CodedGrid(const std::filesystem::path& file, const std::optional<std::string>& sheet,
            const std::optional<std::string>& range);

  /// A legend to fill in: each code, with its count and its first cell.
  [[nodiscard]] Json blank_legend() const;

  /// A cell's text goes before its fill. `source` names the legend. Only a draft may lack codes, which are
  /// then floor.
  [[nodiscard]] ImportedFloor decoded(const Json& legend, const std::string& source,
                                      bool is_draft = false) const;

  /// The sheet's name for a cell of the floor, such as "B2".
  [[nodiscard]] std::string reference(int x, int y) const;

 private:
  void read_sheet(std::string_view bytes, const std::optional<std::string>& name);
  void read_delimited(std::string text, bool may_be_ragged);
  [[nodiscard]] Workbook::Mark mark_at(int x, int y) const;

  std::string name_;
  Workbook::Marks marks_;
  int left_ = 0;
  int top_ = 0;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace kinofleet
