#include "kinofleet/tools/views/page/html.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/tools/run/output/release.hpp"
#include "kinofleet/tools/views/page/assets.hpp"
#include "kinofleet/tools/views/paint/palette.hpp"

namespace kinofleet {

std::string page_html(const PageHead& head, const std::string& body_html) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
      "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; style-src "
      "'unsafe-inline'; script-src 'unsafe-inline'\">\n"
      "<link rel=icon href=\"data:,\">\n<title>{2}</title>\n<style>{1}</style>\n"
      "<header><p class=kicker>{0}</p><h1>{2}</h1>{3}</header>\n<main>\n{4}</main>\n"
      "<footer>This page was written by kinofleet {5}, commit {6}.</footer>\n</html>\n",
      html_text(head.kicker), palette::as_css() + kPageStyle, html_text(head.headline), note_html(head.note),
      body_html, release_number(), release_commit());
}

std::string section_html(const std::string& heading, const std::string& body_html, const std::string& id) {
  if (body_html.empty()) return "";
  return fmt::format("<section{}><h2>{}</h2>\n{}</section>\n", id.empty() ? "" : " id=" + id,
                     html_text(heading), body_html);
}

std::string pair_html(const std::string& sections_html) {
  return sections_html.empty() ? "" : "<div class=pair>\n" + sections_html + "</div>\n";
}

std::string paragraph_html(const std::string& text) {
  return text.empty() ? "" : "<p>" + html_text(text) + "</p>\n";
}
std::string note_html(const std::string& text) {
  return text.empty() ? "" : "<p class=note>" + html_text(text) + "</p>\n";
}
std::string table_html(const Table& table) {
  return "<div class=scroll tabindex=0>" + table.html() + "</div>\n";
}

std::string list_html(const std::vector<std::string>& lines) {
  std::string html = "<ul>\n";
  for (const std::string& line : lines) html += fmt::format("<li>{}</li>\n", html_text(line));
  return html + "</ul>\n";
}

std::string trouble_html(const std::string& heading, const std::vector<std::string>& lines) {
  return lines.empty() ? ""
                       : fmt::format("<div class=trouble><p><b>{}</b></p>{}</div>\n", html_text(heading),
                                     list_html(lines));
}

std::string key_figures_html(const std::vector<KeyFigure>& figures) {
  std::string html = "<dl class=figures>\n";
  for (const auto& [name, value, note] : figures)
    html += fmt::format("<div><dt>{}</dt><dd><b>{}</b><span class=note>{}</span></dd></div>\n",
                        html_text(name), html_text(value), html_text(note));
  return html + "</dl>\n";
}

std::string facts_html(const std::vector<std::pair<std::string, std::string>>& facts) {
  std::string html = "<dl class=facts>\n";
  for (const auto& [name, text] : facts)
    html += fmt::format("<dt>{}</dt><dd>{}</dd>\n", html_text(name), html_text(text));
  return html + "</dl>\n";
}

std::string bars_html(const std::vector<ShareBar>& bars) {
  if (bars.empty()) return "";
  std::string html = "<div class=bars>\n";
  for (const auto& [name, share, value, colour] : bars) {
    html += fmt::format(
        "<span>{}</span><div class=track><i "
        "style=\"width:{:.1f}%;background:var(--{})\"></i></div><span>{}</span>\n",
        html_text(name), 100 * std::clamp(share, 0.0, 1.0), colour, html_text(value));
  }
  return html + "</div>\n";
}

std::string legend_html(const std::vector<std::pair<std::string, const char*>>& entries) {
  std::string html = "<p class=legend>";
  for (const auto& [name, colour] : entries)
    html += fmt::format("<span><i style=\"background:var(--{})\"></i>{}</span>", colour, html_text(name));
  return html + "</p>\n";
}

std::string notes_html(const std::vector<std::string>& notes) {
  return section_html("Notes", notes.empty() ? "" : list_html(notes));
}

std::string script_html() { return fmt::format("<script type=module>{}</script>\n", kPageScript); }

}  // namespace kinofleet
