#include "kinofleet/tools/studies/compare/unfinished_work.hpp"

#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

/// Any fleet may have so many orders under way when a run ends, or this share of all.
constexpr double kFewUnderWay = 3;
constexpr double kShareUnderWay = 0.1;

/// Null if it is missing.
Json value_at(const Json& result, const char* pointer) {
  const Json::json_pointer place(pointer);
  return result.contains(place) ? result[place] : Json();
}

double number_at(const Json& result, const char* pointer) {
  return value_at(result, pointer).is_number() ? value_at(result, pointer).get<double>() : 0;
}

bool has_list_of_tasks(const Json& result) {
  return value_at(result, "/config/tasks/kind") == "file" &&
         value_at(result, "/config/tasks/repeat") == false;
}

}  // namespace

std::int64_t unfinished_orders(const Json& result) {
  return std::llround(number_at(result, "/orders/open") + number_at(result, "/orders/queued") +
                      number_at(result, "/orders/waiting_for_stock"));
}

bool has_finished_its_list(const Json& result) {
  if (value_at(result, "/config/orders/file").is_string())
    return unfinished_orders(result) == 0 && number_at(result, "/orders/completed") > 0;
  return has_list_of_tasks(result) && value_at(result, "/ran_out_of_tasks") == true &&
         number_at(result, "/tasks_completed") > 0 && number_at(result, "/tasks_abandoned") == 0;
}

bool is_about_waiting(const std::string& key) {
  return key.starts_with("orders.order_seconds.") || key.starts_with("task_seconds_from_release.") ||
         key == "orders.late" || key == "orders.late_share" || key == "orders.last_completed";
}

bool is_flattered_by_unfinished_work(const Json& result, const std::string& key, double harmless_seconds) {
  if (!is_about_waiting(key)) return false;
  if (!key.starts_with("orders."))
    return has_list_of_tasks(result) && result.contains("ran_out_of_tasks") && !has_finished_its_list(result);
  const auto unfinished = static_cast<double>(unfinished_orders(result));
  if (!value_at(result, "/config/orders/file").is_string() || unfinished == 0) return false;
  const double many =
      std::max(kFewUnderWay, kShareUnderWay * (unfinished + number_at(result, "/orders/completed")));
  // Those that are overdue count as late already.
  if (key.starts_with("orders.late"))
    return result["orders"].contains("overdue") && unfinished - number_at(result, "/orders/overdue") > many;
  const bool are_left_for_good =
      value_at(result, "/config/duration").is_string() || number_at(result, "/orders/waiting_for_stock") > 0;
  return key == "orders.last_completed" || are_left_for_good || unfinished > many ||
         number_at(result, "/orders/oldest_unfinished") >
             std::max(harmless_seconds, number_at(result, "/orders/order_seconds/max"));
}

}  // namespace kinofleet
