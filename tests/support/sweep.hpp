#pragma once

#include "kinofleet/scenarios/files/text_file.hpp"
#include "sandbox.hpp"

namespace kinofleet {

/// A small experiment in e.json.
class Sweep : public Sandbox {
 public:
  Sweep() {
    write("floors/f.layout", "RR..R\n.S.S.\n.....\nP...P\n");
    write("floors/base.json", R"({"map": "f.layout", "duration": 120})");
    use(R"("seeds": 3, "vary": {"planner.window": [20, 30], "planner": [{"name": "mass"}, {"name": "pp-adg"}]})");
  }

  void use(const std::string& keys) const {
    write("e.json", R"({"version": 1, "base": "floors/base.json", )" + keys + "}");
  }

  /// Drawing would take most of the time.
  [[nodiscard]] Exit without_gnuplot(const std::string& arguments) const {
    return shell("k=$(command -v kinofleet); PATH=/nowhere \"$k\" " + arguments);
  }

  [[nodiscard]] Exit compare(const std::string& options) const {
    return without_gnuplot("compare e.json " + options);
  }

  /// One column of a CSV file with no quoted fields.
  [[nodiscard]] std::vector<std::string> column(const std::string& file, const std::string& name) const {
    const std::string text = read(file);
    LineReader lines(text, file);
    const auto header = split(lines.expect("a header").text, ',');
    std::vector<std::string> cells;
    while (const auto line = lines.next())
      cells.emplace_back(split(line->text, ',').at(std::ranges::find(header, name) - header.begin()));
    return cells;
  }
};

}  // namespace kinofleet
