#pragma once

#include <chrono>
#include <string>

namespace lrfsi {

/// The log goes to standard output. It is off until a program turns it on, on one rank.
void set_log_enabled(bool enabled);

void log_line(const std::string &text);

/// A bar that redraws itself on a terminal, and prints a line for each fifth elsewhere.
class ProgressBar {
public:
  ProgressBar(std::string label, int total);
  ~ProgressBar();
  ProgressBar(const ProgressBar &) = delete;
  ProgressBar &operator=(const ProgressBar &) = delete;

  void advance(int steps = 1);

private:
  void draw() const;

  std::string label_;
  int total_;
  int done_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

} // namespace lrfsi
