#pragma once

#include "kinofleet/scenarios/files/dates.hpp"
#include "kinofleet/scenarios/formats/order_format.hpp"

namespace kinofleet {

/// Whether this is what exports write for no date at all, such as "0000-00-00", "9999-12-31" or "NULL".
bool says_never(std::string_view text);

/// What a time in an order file comes to, as it is written.
struct Reading {
  enum class Kind : std::uint8_t { never, seconds, time_of_day, day, moment };
  Time time = 0;  ///< Since the start, midnight, or 1970 began.
  Kind kind = Kind::never;
  bool says_utc = false;
  std::optional<std::int16_t> minutes_from_utc = std::nullopt;

  [[nodiscard]] bool has_date() const { return kind >= Kind::day; }
};

/// What the time columns of one file show together of how it writes them.
struct DateEvidence {
  struct Example {
    int line = 0;
    std::string text;
  };
  std::optional<Example> day_first;    ///< A text that is a date only that way,
  std::optional<Example> month_first;  ///< or only that way,
  std::optional<Example> either;       ///< or both ways.
  bool fits_format = false;            ///< Whether a column is in that of `orders.dates`.
  Reading::Kind releases = Reading::Kind::never;
};

/// The texts of a column of times. Its spelling is decided once, from all of them but those that say "never".
class TimeColumn {
 public:
  /// The arguments must outlive it.
  TimeColumn(const CsvReader& csv, std::size_t column, OrderField field, const OrderFormat& format)
      : csv_(csv), column_(column), field_(field), format_(format) {}

  /// A text of the reader's present row.
  void add(std::string_view text);

  [[nodiscard]] std::size_t size() const { return lines_.size(); }
  [[nodiscard]] std::string_view text(std::size_t index) const {
    return std::string_view(texts_).substr(ends_[index], ends_[index + 1] - ends_[index]);
  }

  /// As "Created (UTC)" is.
  [[nodiscard]] bool is_named_utc() const;

  /// Call it for all of a file's columns, before any is read.
  void survey(DateEvidence& evidence);

  /// By text.
  std::vector<Reading> read(const DateEvidence& evidence);

  /// For the column that gives another's dates their times of day. It needs no survey.
  std::vector<Reading> read_times_of_day();

  [[noreturn]] void refuse(std::size_t index, const std::string& cause) const {
    csv_.refuse(lines_[index], cause);
  }

 private:
  [[nodiscard]] const std::string& name() const { return csv_.names_as_written()[column_]; }
  [[nodiscard]] bool are_numbers() const;
  [[nodiscard]] double number(std::size_t index) const;
  Stamp stamp(std::size_t index);
  [[nodiscard]] bool is_day_first(const DateEvidence& evidence) const;
  DateStyle style_of_numbers(Reading::Kind releases);
  std::vector<Reading> read_numbers(DateStyle style);

  const CsvReader& csv_;
  std::size_t column_;
  OrderField field_;
  const OrderFormat& format_;
  StampReader reader_;
  bool is_in_format_ = false;
  std::string texts_;  ///< One after the other.
  std::vector<std::uint32_t> ends_ = {0};
  std::vector<int> lines_;
  std::vector<std::uint32_t> given_;  ///< The texts that do not say "never".
};

}  // namespace kinofleet
