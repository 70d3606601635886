#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Numbers as people type them. The errors are InputErrors that say what is wrong but not where.

namespace lrfsi {

constexpr int max_samples = 10'000'000;

/// A finite number, and nothing else. A plus sign, a Unicode minus and Fortran's 1d-3 are fine.
std::optional<double> try_parse_number(std::string_view text);
double parse_number(std::string_view text);
int parse_integer(std::string_view text);

/// Numbers separated by commas.
std::vector<double> parse_numbers(std::string_view text);

/// A number, a list "a, b, c", linspace(a, b, n) or geomspace(a, b, n).
std::vector<double> parse_values(std::string_view text);

} // namespace lrfsi
