#pragma once

#include <lrfsi/base/errors.h>

#include <filesystem>
#include <functional>
#include <string>
#include <utility>
#include <vector>

namespace lrfsi {

/// The numbers that a key accepts.
struct Bounds {
  double least;
  double greatest;
  bool excludes_least = false;
  bool excludes_greatest = false;

  static Bounds positive();
  static Bounds not_negative();
  static Bounds any();

  std::string describe() const;

  /// Returns `value`, or throws InputError.
  double check(double value) const;
};

/// The keys of a parameter file, each tied to the variable that it sets. A key is written
/// "Section/Name", and its default is the value that its variable has when it is added.
class ParameterTable {
public:
  /// How a value is read from text, throwing InputError, and how it is written.
  struct Binding {
    std::string accepts;
    std::function<void(const std::string &)> read;
    std::function<std::string()> write;
  };

  void add(const std::string &key, Binding binding, const std::string &description);
  void add(const std::string &key, double &value, const Bounds &bounds,
           const std::string &description);
  void add(const std::string &key, int &value, const Bounds &bounds,
           const std::string &description);
  void add(const std::string &key, bool &value, const std::string &description);

  /// A path is relative to the file that sets it.
  void add(const std::string &key, std::filesystem::path &value, const std::string &description);

  /// Names or numbers, separated by commas.
  void add(const std::string &key, std::vector<std::string> &value, const std::string &description);

  template <class Choice>
  void add(const std::string &key, Choice &value,
           const std::vector<std::pair<std::string, Choice>> &choices,
           const std::string &description) {
    std::vector<std::string> names;
    names.reserve(choices.size());
    for (const auto &choice : choices)
      names.push_back(choice.first);
    add_choice(
        key, names, [&value, choices](std::size_t i) { value = choices[i].second; },
        [&value, choices](std::size_t i) { return value == choices[i].second; }, description);
  }

  /// Set a key, which is matched whatever its letter case. `origin` names the place in messages.
  /// Returns the key as it was declared.
  std::string set(const std::string &key, const std::string &text, const std::string &origin,
                  const std::filesystem::path &folder);

  /// Throws InputError, with the nearest valid name, unless there is such a section.
  void require_section(const std::string &section) const;

  /// Whether the user gave the key a value that is not empty.
  bool is_set(const std::string &key) const;

  /// The error's message, behind the place where its key was set, or else behind `fallback`.
  std::string locate(const SettingError &error, const std::string &fallback) const;

  /// Each key with its present value.
  std::vector<std::pair<std::string, std::string>> values() const;

  /// A parameter file with the present values of all keys.
  std::string to_text(bool with_descriptions) const;

private:
  struct Entry {
    std::string key;
    Binding binding;
    std::string description;
    std::string origin;
    bool is_set = false;
  };

  void add_choice(const std::string &key, const std::vector<std::string> &names,
                  const std::function<void(std::size_t)> &choose,
                  const std::function<bool(std::size_t)> &is_chosen,
                  const std::string &description);
  const Entry *find(const std::string &key) const;
  std::string unknown_key_message(const std::string &key) const;

  std::vector<Entry> entries_;
  std::filesystem::path current_folder_;
};

/// Read a file in deal.II's syntax: `subsection`, `set`, `end`, `include`, `#` and `\`.
void read_parameter_file(const std::filesystem::path &path, ParameterTable &table);

/// The same for the content of a file, which messages call `name`.
void read_parameter_text(const std::string &text, const std::filesystem::path &name,
                         ParameterTable &table);

} // namespace lrfsi
