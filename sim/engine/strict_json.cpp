#include "kinofleet/sim/engine/strict_json.hpp"

#include <vector>

#include <boost/interprocess/streams/bufferstream.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

/// Objects keep their keys in order, which makes adding one take time in proportion to their number.
constexpr std::size_t kMostKeys = 1000;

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
  JsonBuilder(Json& root, std::istream& in, std::size_t most_values)
      : next_(&root), in_(in), most_values_(most_values) {}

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
    const auto [item, is_new] = open_.back()->emplace(name, nullptr);
    if (!is_new) {
      refuse(fmt::format("the key {} is given twice",
                         Json(name.substr(0, 40)).dump(-1, ' ', true, Json::error_handler_t::replace)));
    }
    if (open_.back()->size() > kMostKeys) refuse(fmt::format("over the limit of {} keys", kMostKeys));
    next_ = &*item;
    return true;
  }

  static bool parse_error(std::size_t offset, const std::string& /*token*/, const Json::exception& error) {
    throw JsonError("not valid JSON: " + cause_of(error), offset, true);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw JsonError(cause, in_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in), false);
  }

  bool add(Json value) {
    if (++values_ > most_values_) refuse(fmt::format("over the limit of {} values", most_values_));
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
  std::size_t values_ = 0;
  std::size_t most_values_;
};

}  // namespace

Json parse_strict_json(std::string_view text, JsonRules rules) {
  // The parser would take a zero byte for the end, and never look at the rest.
  if (const auto zero = text.find('\0'); zero != std::string_view::npos)
    throw JsonError("not valid JSON: there is a zero byte", zero + 1, true);
  boost::interprocess::ibufferstream in(text.data(), text.size());
  Json root;
  JsonBuilder builder(root, in, rules.most_values);
  Json::sax_parse(in, &builder, Json::input_format_t::json, true, rules.allows_comments);
  return root;
}

}  // namespace kinofleet
