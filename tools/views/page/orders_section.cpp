// Which orders were late and why, and a table in which any order can be found.

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/tools/views/page/bands.hpp"
#include "kinofleet/tools/views/page/sections.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostOrdersShown = 10'000;
constexpr std::array kOrderHeadings = {"Order", "Station", "Released", "Due", "Finished", "Late by"};

/// A break is named as a cause if it ends at most this many seconds before a cut-off.
constexpr double kShortlyBefore = 3600;

using Orders = std::span<const StoredRun::Order* const>;

/// The script finds the row by its number, and shows one that was on time only to a search.
std::string order_row(const StoredRun& run, const StoredRun::Order& order, std::size_t number) {
  const double shown_at = order.is_late ? order.due.value_or(0) : order.finished.value_or(run.duration);
  const std::string address = address_of(run, std::max(shown_at, order.release));
  std::string html = fmt::format(
      "<tr id=order-{}{}><td class=text>{}</td>", number, order.is_late ? "" : " class=on-time",
      address.empty()
          ? html_text(order.name)
          : fmt::format("<a href=\"{}&amp;order={}\">{}</a>", address, number, html_text(order.name)));
  html += fmt::format("<td class=text data-label=Station>{}</td>", html_text(order.station));
  auto add_cell = [&, column = 2](double value, const std::string& text) mutable {
    html += fmt::format("<td data-label=\"{}\" data-value={}>{}</td>", kOrderHeadings[column++], value,
                        html_text(text));
  };
  const double due = order.due.value_or(2 * run.duration);
  add_cell(order.release, run.moment(order.release));
  add_cell(due, order.due ? run.moment(std::max(due, run.clock ? due : 0)) : "never");
  add_cell(order.finished.value_or(2 * run.duration),
           order.finished ? run.moment(*order.finished) : "not finished");
  add_cell(run.seconds_late(order),
           !order.is_late ? "not late"
                          : (order.finished ? "" : "over ") + readable_seconds(run.seconds_late(order)));
  return html + "</tr>\n";
}

std::string break_before(const StoredRun& run, double due) {
  for (const Band& band : bands_of(run)) {
    for (const auto [from, until] : band.spells) {
      if (band.closes_stations && from < due && until > due - kShortlyBefore)
        return fmt::format(" That is {} {}, with {} from {} to {}.", until > due ? "during" : "soon after",
                           band.name.empty() ? "a break" : band.name, band.what, run.moment(from, false),
                           run.moment(until, false));
    }
  }
  return "";
}

/// What most of the late orders have in common: their due time, and how little time they had.
std::string what_made_them_late(const StoredRun& run, Orders late) {
  std::map<double, std::vector<double>> allowed;  // By due time: the seconds that each order had.
  for (const StoredRun::Order* order : late)
    allowed[order->due.value_or(0)].push_back(order->due.value_or(0) - std::max(0.0, order->release));
  auto [due, seconds] =
      *std::ranges::max_element(allowed, {}, [](const auto& each) { return each.second.size(); });
  if (2 * seconds.size() <= late.size() || due < 0)
    return "The late orders are spread over several due times.";
  std::ranges::sort(seconds);
  const std::string who = late.size() == 1 ? "The late order was"
                          : seconds.size() == late.size()
                              ? fmt::format("All {} late orders were", late.size())
                              : fmt::format("Of {} late orders, {} were", late.size(), seconds.size());
  return fmt::format("{} due at {}.{} {} came in {} before that{}.", who, run.moment(due, false),
                     break_before(run, due), seconds.size() == 1 ? "It" : "At least half of them",
                     readable_seconds(std::max(0.0, seconds[(seconds.size() - 1) / 2])),
                     seconds.size() == 1 ? "" : ", or later");
}

}  // namespace

std::string orders_section(const StoredRun& run) {
  if (run.orders.empty()) return "";
  std::vector<const StoredRun::Order*> orders;
  orders.reserve(run.orders.size());
  for (const StoredRun::Order& order : run.orders) orders.push_back(&order);
  std::ranges::stable_sort(orders, {}, [&](const StoredRun::Order* order) {
    return order->is_late ? -run.seconds_late(*order) : 1;
  });
  const std::size_t late = std::ranges::count(orders, true, &StoredRun::Order::is_late);
  std::string html = late > 0 ? paragraph_html(what_made_them_late(run, std::span(orders).first(late))) : "";
  html +=
      "<p class=screen><input type=search placeholder=\"Find any order\" aria-label=\"Find any order\"> "
      "<span class=note role=status></span></p><div class=scroll><table class=sorted><thead><tr>";
  for (int column = 0; const char* heading : kOrderHeadings)
    html += fmt::format("<th{}><button>{}</button></th>", column++ < 2 ? " class=text" : "", heading);
  html += "</tr></thead><tbody>\n";
  for (std::size_t number = 0; number < std::min(orders.size(), kMostOrdersShown); ++number)
    html += order_row(run, *orders[number], number);
  html += "</tbody></table></div>\n";
  if (orders.size() > kMostOrdersShown)
    html += note_html(fmt::format("This page holds {} of the {}, the latest first.",
                                  readable_number(kMostOrdersShown),
                                  counted(static_cast<double>(orders.size()), "order")));
  return late > 0 ? section_html("Late orders", html, "late")
                  : "<div class=screen>" + section_html("Orders", html, "late") + "</div>";
}

}  // namespace kinofleet
