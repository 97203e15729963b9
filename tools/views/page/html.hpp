#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {

// The parts that all pages are made of. Arguments are plain text, unless their names say that they are
// markup.

struct PageHead {
  std::string kicker;  ///< What the page is about.
  std::string headline;
  std::string note = {};
};

/// A whole page, which the browser is told to fetch nothing for.
std::string page_html(const PageHead& head, const std::string& body_html);

/// Empty if the body is.
std::string section_html(const std::string& heading, const std::string& body_html,
                         const std::string& id = {});

/// Side by side where there is room.
std::string pair_html(const std::string& sections_html);

std::string paragraph_html(const std::string& text);
std::string note_html(const std::string& text);
std::string list_html(const std::vector<std::string>& lines);
std::string table_html(const Table& table);

/// Empty if there are no lines.
std::string trouble_html(const std::string& heading, const std::vector<std::string>& lines);

/// A section for the end of a page.
std::string notes_html(const std::vector<std::string>& notes);

/// What makes the replay and the table of orders work.
std::string script_html();

struct KeyFigure {
  std::string name;
  std::string value;
  std::string note = {};
};
std::string key_figures_html(const std::vector<KeyFigure>& figures);

/// Names, each with its text.
std::string facts_html(const std::vector<std::pair<std::string, std::string>>& facts);

struct ShareBar {
  std::string name;
  double share = 0;  ///< Of the full length.
  std::string value;
  const char* colour = "accent";  ///< A variable of the style sheet.
};
std::string bars_html(const std::vector<ShareBar>& bars);

/// Names, each with its colour.
std::string legend_html(const std::vector<std::pair<std::string, const char*>>& entries);

}  // namespace kinofleet
