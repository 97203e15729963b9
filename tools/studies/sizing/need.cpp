#include "kinofleet/tools/studies/sizing/need.hpp"

#include <charconv>
#include <cmath>
#include <cstdio>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/distribution.hpp"
#include "kinofleet/tools/run/run.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

/// The usual needs, with how each reads: its title, and a sentence round its relation and amount.
struct Wording {
  const char* key;
  const char* title;
  const char* sentence;
};
constexpr std::array kWordings = {
    Wording{"orders.units_per_hour", "Units an hour", "{} units an hour"},
    Wording{"orders.orders_per_hour", "Orders an hour", "{} orders an hour"},
    Wording{"orders.lines_per_hour", "Lines an hour", "{} lines an hour"},
    Wording{kLateShare, "Orders late", "{} of orders late"},
    Wording{"orders.late", "Late orders", "{} late orders"},
    Wording{"orders.unfinished", "Unfinished orders", "{} unfinished orders"},
    Wording{"orders.order_seconds.mean", "Mean order time (s)", "a mean order time of {} s"},
    Wording{"orders.order_seconds.p95", "95% of orders within (s)", "95% of orders done in {} s"},
    Wording{"orders.last_completed", "Last order done (s)", "the last order done after {} s"},
    Wording{"cost", "Cost", "a cost of {}"},
    Wording{"floor.shelves", "Shelves", "{} shelves"},
    Wording{"floor.square_metres", "Floor (m²)", "{} m² of floor"},
    Wording{"goals", "Goals", "{} goals"},
    Wording{"throughput", "Goals a second", "{} goals a second"},
    Wording{"tasks_per_hour", "Tasks an hour", "{} tasks an hour"}};

Wording wording_of(const std::string& key) {
  const auto* found = std::ranges::find(kWordings, key, &Wording::key);
  return found != kWordings.end() ? *found : Wording{nullptr, nullptr, nullptr};
}

/// A figure that is null after one second is taken to be a number later, or a distribution if it is of
/// seconds.
void add_names(const Json& value, const std::string& name, std::vector<std::string>& names) {
  if (value.is_number() || (value.is_null() && name.find("_seconds") == std::string::npos))
    names.push_back(name);
  if (value.is_null() && name.find("_seconds") != std::string::npos)
    add_names(distribution({0}), name, names);
  if (!value.is_structured()) return;
  for (const auto& item : value.items())
    add_names(item.value(), name.empty() ? item.key() : name + "." + item.key(), names);
}

std::vector<std::string> names_after_a_second(LoadedConfig config) {
  Scenario& scenario = config.scenario;
  const bool has_due_times = scenario.orders() != nullptr && scenario.orders()->demand.has_due_times;
  std::tie(scenario.duration, scenario.warm_up, scenario.ends_with_orders) = std::tuple(kSecond, 0, false);
  Json result = Run(std::move(config)).finish();
  for (const char* key : {"config", "version", "waiting_by_cell", "shelves", "throughput_over_time", "bill"})
    result.erase(key);
  std::vector<std::string> names;
  add_names(result, "", names);
  std::erase_if(names, [&](const std::string& name) {
    return name.ends_with("_clock") || name.ends_with("limit_station") ||
           name.find("by_episode") != std::string::npos ||
           (!has_due_times && (name == kLateShare || name == "orders.late"));
  });
  return names;
}

}  // namespace

Need Need::parse(const std::string& text) {
  const std::size_t mark = text.find_first_of("<>");
  const auto refuse = [&](const char* cause) {
    std::vector<std::string> usual;
    std::ranges::transform(kWordings, std::back_inserter(usual), &Wording::key);
    return InputError(fmt::format(
        "--need {}: {}. Write it in quotes, as in 'orders.late_share<=0.02'. Usual results are {}",
        quote(text), cause, fmt::join(usual, ", ")));
  };
  if (mark == std::string::npos) throw refuse("it has no <=, >=, < or >");
  Need need{std::string(trim(text.substr(0, mark))), text.substr(mark, text[mark + 1] == '=' ? 2 : 1)};
  if (need.key.empty() || need.key.find_first_of("= ") != std::string::npos)
    throw refuse("it must begin with the name of a result");
  std::string number(trim(text.substr(mark + need.relation.size())));
  const bool is_percent = number.ends_with('%');
  if (is_percent) number.pop_back();
  const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), need.limit);
  if (error != std::errc() || end != number.data() + number.size() || !std::isfinite(need.limit))
    throw refuse("it must end with one number");
  need.limit /= is_percent ? 100 : 1;
  return need;
}

Json Need::figure_in(const Json& result) const {
  const Json* place = &result;
  for (const std::string_view part : split(key, '.')) {
    const Json::json_pointer step = Json::json_pointer() / std::string(part);
    if (!place->is_structured() || !place->contains(step)) return nullptr;
    place = &place->at(step);
  }
  return *place;
}

std::string Need::text() const { return fmt::format("{}{}{}", key, relation, limit); }

std::string Need::title() const { return wording_of(key).title != nullptr ? wording_of(key).title : key; }

std::string Need::amount(double value) const {
  const bool is_share = key.ends_with("share") || key.ends_with("busy") || key.ends_with("utilisation");
  return is_share ? readable_number(100 * value) + "%" : readable_number(value);
}

std::string Need::in_words() const {
  const std::map<std::string, const char*> relations = {
      {"<=", "at most"}, {"<", "under"}, {">=", "at least"}, {">", "over"}};
  const std::string bound = fmt::format("{} {}", relations.at(relation), amount(limit));
  const char* sentence = wording_of(key).sentence;
  return sentence != nullptr ? fmt::format(fmt::runtime(sentence), bound) : fmt::format("{} {}", key, bound);
}

/// The run has a process of its own, as one that has used threads must start no jobs.
std::vector<std::string> result_names(LoadedConfig config) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
  if (!file) throw std::system_error(errno, std::generic_category(), "cannot make a temporary file");
  ChildProcess probe([&] {
    try {
      fmt::print(file.get(), "{}", Json(names_after_a_second(std::move(config))).dump());
    } catch (const std::exception& error) {
      fmt::print(file.get(), "{}", Json(error.what()).dump(-1, ' ', true, Json::error_handler_t::replace));
    }
    return std::fflush(file.get());
  });
  const std::string ending = probe.wait().value_or("left no result");
  const Json names =
      std::fseek(file.get(), 0, SEEK_SET) == 0 ? Json::parse(file.get(), nullptr, false) : Json();
  if (!names.is_array())
    throw std::runtime_error("a trial run failed: " +
                             (names.is_string() ? names.get<std::string>() : "it " + ending));
  return names;
}

void require_known(const Need& need, const std::vector<std::string>& names, bool has_orders) {
  if (std::ranges::count(names, need.key) > 0) return;
  std::vector<std::string> offered;
  for (const std::string& name : names) {
    const bool is_in_list = std::ranges::any_of(split(name, '.'), [](std::string_view part) {
      return !part.empty() && std::isdigit(static_cast<unsigned char>(part[0])) != 0;
    });
    if (name.starts_with(need.key + ".") || (!is_in_list && !name.starts_with("timing.")))
      offered.push_back(name);
  }
  const auto is_part = [&](const std::string& name) { return name.starts_with(need.key + "."); };
  std::string cause = "runs of this config give no such number";
  if (std::ranges::any_of(names, is_part)) {
    cause = "it is no single number";
    std::erase_if(offered, std::not_fn(is_part));
  } else if (need.key.starts_with("orders.") && !has_orders) {
    cause = "this config has no orders";
  } else if (need.key == kLateShare || need.key == "orders.late") {
    cause =
        "no order has a due time, so the share of late ones is null; set orders.due to cut-offs, "
        R"(such as ["12:00", "17:00"], with a start such as "06:00")";
  } else if (const std::string hint = suggest(need.key, offered); hint.ends_with('?')) {
    cause += hint;
  }
  throw InputError(fmt::format("--need {}: {}{} These would do: {}", need.key, cause,
                               cause.ends_with('?') ? "" : ".", fmt::join(offered, ", ")));
}

void require_something_due(const Need& need, const Scenario& scenario) {
  const OrderSetup* orders = scenario.orders();
  // All the orders of a file can be finished, and are then known to be on time.
  if (!need.key.starts_with("orders.late") || orders == nullptr || !orders->demand.has_due_times ||
      orders->source)
    return;
  if (orders->demand.first_due <= scenario.duration) return;
  throw InputError(
      fmt::format("--need {}: nothing falls due in this run, so no fleet could be late; set a duration well "
                  "past {}, not {:.10g} s",
                  need.key,
                  orders->demand.first_due < kForever
                      ? fmt::format("the first due time at {:.10g} s", to_seconds(orders->demand.first_due))
                      : "a cut-off that lies after the start",
                  to_seconds(scenario.duration)));
}

}  // namespace kinofleet
