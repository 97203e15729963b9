#pragma once

#include <memory>
#include <vector>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/time.hpp"

// How values cross into Python.

namespace kinofleet::python {

namespace nb = nanobind;

/// A NumPy array that owns the values. One extent may be 0.
template <typename Value>
nb::object array_of(std::vector<Value> values, std::initializer_list<std::size_t> shape) {
  values.reserve(1);  // NumPy wants an address even for no values.
  auto owned = std::make_unique<std::vector<Value>>(std::move(values));
  Value* data = owned->data();
  const nb::capsule owner(owned.release(),
                          [](void* held) noexcept { delete static_cast<std::vector<Value>*>(held); });
  return nb::cast(nb::ndarray<nb::numpy, Value>(data, shape, owner));
}

inline double seconds_or_infinity(Time time) {
  return time < kForever ? to_seconds(time) : std::numeric_limits<double>::infinity();
}

/// For `json.loads`.
inline std::string text_of(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace kinofleet::python
