#include <lrfsi/base/timer.h>

namespace lrfsi {
namespace {

const auto program_start = std::chrono::steady_clock::now();
std::map<std::string, double> sections;
const char *running_section = nullptr;
std::chrono::steady_clock::time_point running_since;

void switch_section(const char *section) {
  if (running_section != nullptr)
    sections[running_section] += seconds_since(running_since);
  running_section = section;
  running_since = std::chrono::steady_clock::now();
}

} // namespace

ScopedTimer::ScopedTimer(const char *section) : outer_section_(running_section) {
  switch_section(section);
}

ScopedTimer::~ScopedTimer() {
  switch_section(outer_section_);
}

const std::map<std::string, double> &timed_sections() {
  return sections;
}

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double seconds_since_start() {
  return seconds_since(program_start);
}

} // namespace lrfsi
