#include "kinofleet/sim/engine/options.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const bool same = std::tolower(static_cast<unsigned char>(letter)) ==
                        std::tolower(static_cast<unsigned char>(b[j - 1]));
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (same ? 0 : 1)}));
    }
  }
  return row.back();
}

std::string show(const Json& value) {
  if (value.is_structured()) return value.is_array() ? "a list" : "an object";
  const std::string text = value.dump(-1, ' ', true, Json::error_handler_t::replace);
  return text.size() > 60 ? text.substr(0, 57) + "..." : text;
}

}  // namespace

std::string suggest(const std::string& word, const std::vector<std::string>& candidates) {
  const auto distance = [&](const std::string& candidate) {
    const bool abbreviated = word.size() >= 4 && candidate.find(word) != std::string::npos;
    return std::min(edit_distance(word, candidate), abbreviated ? 2 : std::string::npos);
  };
  const auto closest = std::ranges::min_element(candidates, {}, distance);
  if (closest != candidates.end() &&
      distance(*closest) <= std::max({std::size_t{2}, closest->size() / 3, word.size() / 3})) {
    return fmt::format("; did you mean \"{}\"?", *closest);
  }
  return fmt::format("; expected one of: {}", fmt::join(candidates, ", "));
}

struct Options::Section {
  const Json* given = nullptr;  ///< None if the file leaves this object out.
  std::string prefix;           ///< "robots.loaded.", for messages.
  Json::json_pointer place;     ///< In the resolved config.
  std::vector<std::string> known = {};
  std::map<std::string, Section> below = {};
};

struct Options::File {
  Json given;
  std::string source;
  Json resolved = Json::object();
  Section root{nullptr, "", Json::json_pointer()};
};

Options::Options(const Json& given, std::string source)
    : file_(new File{given, std::move(source)}), section_(&file_->root) {
  if (!given.is_object()) {
    throw InputError(fmt::format("{}: expected a JSON object, found {}", file_->source, show(given)));
  }
  section_->given = &file_->given;
}

Options::Options(std::shared_ptr<File> file, Section* section) : file_(std::move(file)), section_(section) {}

bool Options::has(const std::string& key) const {
  return section_->given != nullptr && section_->given->contains(key);
}

const Json* Options::read(const std::string& key) const {
  if (std::ranges::count(section_->known, key) == 0) section_->known.push_back(key);
  return has(key) ? &section_->given->at(key) : nullptr;
}

Options Options::section(const std::string& key) const {
  const Json* given = read(key);
  if (given != nullptr && !given->is_object()) refuse(key, "expected an object, found " + show(*given));
  const auto [below, is_new] =
      section_->below.try_emplace(key, Section{given, section_->prefix + key + ".", section_->place / key});
  if (is_new) resolve_as(key, Json::object());
  return {file_, &below->second};
}

std::vector<Options> Options::sections(const std::string& key) const {
  const Json& list = value(key);
  if (has(key) && (!list.is_array() || !std::ranges::all_of(list, &Json::is_object)))
    refuse(key, "expected a list of objects");
  if (!file_->resolved.contains(section_->place / key)) resolve_as(key, Json(list.size(), Json::object()));
  std::vector<Options> items;
  for (const Json& item : list) {
    const std::string name = fmt::format("{}[{}]", key, items.size());
    const Section below{&item, section_->prefix + name + ".", section_->place / key / items.size()};
    items.push_back({file_, &section_->below.try_emplace(name, below).first->second});
  }
  return items;
}

std::optional<double> Options::number_or_word(const std::string& key, double fallback, Range range,
                                              const std::string& word) const {
  if (!value(key).is_string()) return number(key, fallback, range);
  if (text(key) != word)
    refuse(key, fmt::format("expected a number or \"{}\", found {}", word, show(value(key))));
  return std::nullopt;
}

std::optional<double> Options::number_unless_word(const std::string& key, Range range,
                                                  const std::string& word) const {
  if (has(key)) return number_or_word(key, 0, range, word);
  choice(key, word, {word});
  return std::nullopt;
}

double Options::number(const std::string& key, double fallback, Range range) const {
  double number = fallback;
  if (const Json* given = read(key)) {
    if (!given->is_number() || given->get<double>() < range.least || given->get<double>() > range.most) {
      refuse(key,
             fmt::format("expected a number from {} to {}, found {}", range.least, range.most, show(*given)));
    }
    number = given->get<double>();
  }
  resolve_as(key, number);
  return number;
}

std::int64_t Options::integer(const std::string& key, std::int64_t fallback, Range range) const {
  const double whole = number(key, static_cast<double>(fallback), range);
  if (whole != std::floor(whole)) refuse(key, fmt::format("expected a whole number, found {}", whole));
  resolve_as(key, static_cast<std::int64_t>(whole));
  return static_cast<std::int64_t>(whole);
}

bool Options::flag(const std::string& key, bool fallback) const {
  const Json* given = read(key);
  if (given != nullptr && !given->is_boolean()) refuse(key, "expected true or false, found " + show(*given));
  const bool flag = given != nullptr ? given->get<bool>() : fallback;
  resolve_as(key, flag);
  return flag;
}

std::optional<std::string> Options::text(const std::string& key) const {
  const Json* given = read(key);
  if (given == nullptr) return std::nullopt;
  if (!given->is_string()) refuse(key, "expected text in quotes, found " + show(*given));
  resolve_as(key, *given);
  return given->get<std::string>();
}

std::optional<std::filesystem::path> Options::path(const std::string& key, const char* fallback) const {
  std::optional<std::string> given = text(key);
  if (!given && fallback == nullptr) return std::nullopt;
  if (!given) given = fallback;
  if (given->empty()) refuse(key, "the path is empty");
  const std::filesystem::path named = std::filesystem::path(file_->source).parent_path() / *given;
  std::error_code error;
  std::filesystem::path found = canonical(named, error);
  if (error) refuse(key, fmt::format("cannot open {}: {}", named.string(), error.message()));
  resolve_as(key, found.string());
  return found;
}

std::string Options::choice(const std::string& key, const std::string& fallback,
                            const std::vector<std::string>& choices) const {
  std::string chosen = text(key).value_or(fallback);
  const auto found =
      std::ranges::find_if(choices, [&](const std::string& each) { return boost::iequals(each, chosen); });
  if (found != choices.end()) {
    chosen = *found;
  } else if (has(key)) {
    refuse(key, fmt::format("unknown value {}{}", show(chosen), suggest(chosen, choices)));
  }
  resolve_as(key, chosen);
  return chosen;
}

const Json& Options::value(const std::string& key) const {
  static const Json missing;
  const Json* given = read(key);
  return given != nullptr ? *given : missing;
}

void Options::resolve_as(const std::string& key, const Json& value) const {
  file_->resolved[section_->place][key] = value;
}

void Options::refuse(const std::string& key, const std::string& cause) const {
  throw InputError(fmt::format("{}: {}{}: {}", file_->source, section_->prefix, key, cause));
}

void Options::refuse_unknown_keys() const {
  if (section_->given == nullptr) return;
  for (const auto& item : section_->given->items()) {
    if (std::ranges::count(section_->known, item.key()) == 0) {
      refuse(item.key(), "unknown key" + suggest(item.key(), section_->known));
    }
  }
  for (auto& [key, below] : section_->below) Options(file_, &below).refuse_unknown_keys();
}

std::vector<std::string> Options::known_keys() const { return section_->known; }

const Json& Options::resolved() const { return file_->resolved; }

}  // namespace kinofleet
