#pragma once

#include <concepts>
#include <memory>
#include <string>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

/// Holds an object of a class that derives from T, as a value: a copy has an object of its own, made by
/// `T::copy`.
template <typename T>
class Owned {
 public:
  Owned() = default;

  /// `name` is for the message if the object cannot be copied.
  template <std::derived_from<T> Derived>
  Owned(std::unique_ptr<Derived> object, std::string name = "a part of the run")
      : object_(std::move(object)), name_(std::move(name)) {}

  /// Throws InputError if `T::copy` gives null.
  Owned(const Owned& other) : object_(other ? other->copy() : nullptr), name_(other.name_) {
    if (other && !object_)
      throw InputError("this simulation cannot be copied, as " + name_ +
                       " cannot: it is an outside program or function, or it does not override copy()");
  }
  Owned(Owned&&) noexcept = default;
  Owned& operator=(const Owned&) = delete;
  Owned& operator=(Owned&&) noexcept = default;
  ~Owned() = default;

  explicit operator bool() const { return object_ != nullptr; }
  [[nodiscard]] T* get() const { return object_.get(); }
  T* operator->() const { return get(); }
  T& operator*() const { return *get(); }

 private:
  std::unique_ptr<T> object_;
  std::string name_;
};

}  // namespace kinofleet
