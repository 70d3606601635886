#include <lrfsi/io/parameter_table.h>

#include <fmt/core.h>

#include <cmath>

namespace lrfsi {

Bounds Bounds::positive() {
  return {0, HUGE_VAL, true};
}

Bounds Bounds::not_negative() {
  return {0, HUGE_VAL};
}

Bounds Bounds::any() {
  return {-HUGE_VAL, HUGE_VAL};
}

std::string Bounds::describe() const {
  if (std::isinf(least))
    return "of any size";
  std::string lower = fmt::format("{} {}", excludes_least ? "above" : "at least", least);
  if (std::isinf(greatest))
    return lower;
  return fmt::format("{} and {} {}", lower, excludes_greatest ? "below" : "at most", greatest);
}

double Bounds::check(double value) const {
  if (!std::isfinite(value) || value < least || value > greatest ||
      (excludes_least && value == least) || (excludes_greatest && value == greatest))
    throw InputError(fmt::format("{} is out of range; it must be {}", value, describe()));
  return value;
}

} // namespace lrfsi
