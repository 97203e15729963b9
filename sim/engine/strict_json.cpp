#include "kinofleet/sim/engine/strict_json.hpp"

#include <map>
#include <unordered_set>
#include <vector>

#include <boost/interprocess/streams/bufferstream.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

/// The library looks through all keys of an object to add one. Past this many, a set of them is kept instead.
constexpr std::size_t kFewKeys = 32;

/// The library's message without its error code and position.
std::string cause_of(const Json::exception& error) {
  std::string_view text = error.what();
  for (const std::string_view prefix_end : {"] ", ": ", " - "}) {
    if (const auto at = text.find(prefix_end); at < 50) text.remove_prefix(at + prefix_end.size());
  }
  return std::string(text.substr(0, 200));
}

/// Builds the value from the parser's events. The library's own way to watch them, a callback, takes
/// quadratic time on a list of objects.
class JsonBuilder {
 public:
  JsonBuilder(Json& root, std::istream& in, JsonRules rules) : next_(&root), in_(in), rules_(rules) {}

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(Json::number_integer_t value) { return add(value); }
  bool number_unsigned(Json::number_unsigned_t value) { return add(value); }
  bool number_float(double value, const std::string& /*digits*/) { return add(value); }
  bool string(std::string& value) { return add(value); }
  bool binary(Json::binary_t& value) { return add(value); }
  bool start_object(std::size_t /*size*/) { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) { return open(Json::array()); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(const std::string& name) {
    auto& items = open_.back()->get_ref<Json::object_t&>();
    if (is_given(name, items)) {
      refuse(fmt::format("the key {} is given twice",
                         Json(name.substr(0, 40)).dump(-1, ' ', true, Json::error_handler_t::replace)));
    }
    if (items.size() == rules_.most_keys) refuse(fmt::format("over the limit of {} keys", rules_.most_keys));
    next_ = &items.emplace_back(name, nullptr).second;
    return true;
  }

  static bool parse_error(std::size_t offset, const std::string& /*token*/, const Json::exception& error) {
    throw JsonError("not valid JSON: " + cause_of(error), offset, true);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw JsonError(cause, in_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in), false);
  }

  bool is_given(const std::string& name, const Json::object_t& items) {
    if (items.size() < kFewKeys) return items.count(name) > 0;
    std::unordered_set<std::string>& names = names_by_depth_[open_.size()];
    if (items.size() == kFewKeys) {
      names.clear();
      for (const auto& item : items) names.insert(item.first);
    }
    return !names.insert(name).second;
  }

  bool add(Json value) {
    if (!open_.empty() && open_.back()->is_array()) next_ = &open_.back()->emplace_back();
    *next_ = std::move(value);
    return true;
  }

  bool open(Json container) {
    if (open_.size() == kDeepestJson) refuse(fmt::format("nested deeper than the limit of {}", kDeepestJson));
    add(std::move(container));
    open_.push_back(next_);
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  std::vector<Json*> open_;
  Json* next_;  ///< Where the next value goes, unless that is a list.
  std::istream& in_;
  JsonRules rules_;
  std::map<std::size_t, std::unordered_set<std::string>> names_by_depth_;
};

/// Counts values without keeping them, as a value takes up to 30 times the memory of its text. It stops at
/// the first that is too many.
struct ValueCounter {
  std::size_t most;
  std::size_t count = 0;

  bool add() { return ++count <= most; }
  bool null() { return add(); }
  bool boolean(bool /*value*/) { return add(); }
  bool number_integer(Json::number_integer_t /*value*/) { return add(); }
  bool number_unsigned(Json::number_unsigned_t /*value*/) { return add(); }
  bool number_float(double /*value*/, const std::string& /*digits*/) { return add(); }
  bool string(std::string& /*value*/) { return add(); }
  bool binary(Json::binary_t& /*value*/) { return add(); }
  bool start_object(std::size_t /*size*/) { return add(); }
  bool start_array(std::size_t /*size*/) { return add(); }
  static bool key(const std::string& /*name*/) { return true; }
  static bool end_object() { return true; }
  static bool end_array() { return true; }
  static bool parse_error(std::size_t /*offset*/, const std::string& /*token*/,
                          const Json::exception& /*error*/) {
    return false;  // The builder reports it.
  }
};

}  // namespace

void require_few_values(std::string_view text, JsonRules rules) {
  if (text.size() / 2 < rules.most_values) return;  // A value and its comma take two bytes or more.
  boost::interprocess::ibufferstream in(text.data(), text.size());
  ValueCounter counter{rules.most_values};
  Json::sax_parse(in, &counter, Json::input_format_t::json, true, rules.allows_comments);
  if (counter.count > counter.most)
    throw JsonError(fmt::format("over the limit of {} values", counter.most),
                    in.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in), false);
}

Json parse_strict_json(std::string_view text, JsonRules rules) {
  // The parser would take a zero byte for the end, and never look at the rest.
  if (const auto zero = text.find('\0'); zero != std::string_view::npos)
    throw JsonError("not valid JSON: there is a zero byte", zero + 1, true);
  require_few_values(text, rules);
  boost::interprocess::ibufferstream in(text.data(), text.size());
  Json root;
  JsonBuilder builder(root, in, rules);
  Json::sax_parse(in, &builder, Json::input_format_t::json, true, rules.allows_comments);
  return root;
}

}  // namespace kinofleet
