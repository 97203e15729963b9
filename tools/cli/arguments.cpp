#include "kinofleet/tools/cli/arguments.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

namespace po = boost::program_options;

po::options_description describe(const Syntax& syntax) {
  po::options_description description("Options", 100);
  for (const Option& option : syntax.options) {
    if (*option.value == '\0') {
      description.add_options()(option.name, option.help);
    } else {
      description.add_options()(option.name, po::value<std::string>()->value_name(option.value), option.help);
    }
  }
  description.add_options()("help,h", "show this help");
  return description;
}

double parse_number(const std::string& option, std::string_view text, Range range, bool whole) {
  double value = 0;
  const char* const last = std::to_address(text.end());
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, value);
  const bool in_range = value >= range.least && value <= range.most;
  if (error != std::errc() || end != last || !in_range || (whole && value != std::floor(value))) {
    throw InputError(fmt::format("--{}: expected a {} from {} to {}, found {}", option,
                                 whole ? "whole number" : "number", range.least, range.most, quote(text)));
  }
  return value;
}

}  // namespace

std::string help_text(const Syntax& syntax) {
  std::ostringstream options;
  options << describe(syntax);
  return fmt::format("{}.\n\nUsage: kinofleet {} {}{}{}[OPTIONS]\n\n{}\nExample:\n  {}\n", syntax.purpose,
                     syntax.name, syntax.operand, syntax.most_operands > 1 ? "..." : "",
                     *syntax.operand == '\0' ? "" : " ", options.str(), syntax.example);
}

Arguments::Arguments(const Syntax& syntax, std::span<const std::string> words)
    : words_(words.begin(), words.end()) {
  const po::options_description description = describe(syntax);
  std::map<std::string, bool> repeats;
  std::map<std::string, bool> may_be_empty;
  std::vector<std::string> names;
  for (const Option& option : syntax.options) {
    repeats[option.name] = option.repeats;
    const std::string_view value = option.value;
    may_be_empty[option.name] = value == "TEXT" || value == "LIST";
    names.push_back(std::string("--") + option.name);
  }
  try {
    // An abbreviation that works today would break when a later release adds an option.
    const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
    po::command_line_parser parser(words_);
    for (const po::option& given : parser.options(description).style(style).run().options) {
      if (has(given.string_key) && !repeats[given.string_key]) {
        throw InputError(fmt::format("--{} is given twice", given.string_key));
      }
      // Most often that is an unset variable in a script.
      if (std::ranges::count(given.value, "") > 0 && !may_be_empty[given.string_key]) {
        throw InputError(
            fmt::format("{} is empty", given.string_key.empty() ? "an argument" : "--" + given.string_key));
      }
      auto& values = given.string_key.empty() ? operands_ : values_[given.string_key];
      values.insert(values.end(), given.value.begin(), given.value.end());
    }
  } catch (const po::unknown_option& error) {
    throw InputError("unknown option " + error.get_option_name() + suggest(error.get_option_name(), names));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  const std::size_t most = *syntax.operand == '\0' ? 0 : syntax.most_operands;
  if (operands_.size() > most) {
    throw InputError(fmt::format("{} is one argument too many; see kinofleet {} --help",
                                 quote(operands_[most]), syntax.name));
  }
  if (operands_.empty() && most > 0 && *syntax.operand != '[' && !has("help")) {
    throw InputError(fmt::format("{} is missing; see kinofleet {} --help", syntax.operand, syntax.name));
  }
}

std::vector<std::string> Arguments::all(const std::string& option) const {
  return has(option) ? values_.at(option) : std::vector<std::string>();
}

std::optional<std::string> Arguments::text(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  return required(option);
}

std::string Arguments::required(const std::string& option) const {
  if (!has(option)) throw InputError(fmt::format("--{} is required", option));
  return values_.at(option).front();
}

std::optional<double> Arguments::number(const std::string& option, Range range) const {
  if (!has(option)) return std::nullopt;
  return parse_number(option, required(option), range, false);
}

std::optional<std::int64_t> Arguments::integer(const std::string& option, Range range) const {
  if (!has(option)) return std::nullopt;
  return static_cast<std::int64_t>(parse_number(option, required(option), range, true));
}

std::optional<std::vector<int>> Arguments::integers(const std::string& option, std::size_t count,
                                                    char separator, Range range) const {
  if (!has(option)) return std::nullopt;
  const std::string given = lower_case(required(option));
  std::vector<int> values;
  for (const std::string_view part : split(given, separator)) {
    values.push_back(static_cast<int>(parse_number(option, part, range, true)));
  }
  if (values.size() != count) {
    throw InputError(fmt::format("--{}: expected {} numbers joined by \"{}\", found {}", option, count,
                                 separator, quote(given)));
  }
  return values;
}

}  // namespace kinofleet
