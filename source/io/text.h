#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace lrfsi {

/// The bytes of a file. Throws InputError if it cannot be read or has more than `max_megabytes`.
std::string read_bytes(const std::filesystem::path &path, int max_megabytes);

/// The lines of a text as UTF-8. It may be UTF-8 or UTF-16, with or without a byte-order mark, or
/// Latin-1, with any line ends. Unusual spaces become plain ones. Throws InputError if it is
/// binary.
std::vector<std::string> decode_lines(const std::string &bytes, const std::string &file_name);

std::string trimmed(std::string_view text);

/// The trimmed parts between the separators; none if `text` is blank.
std::vector<std::string> split(std::string_view text, char separator);

/// The parts between blanks.
std::vector<std::string> words_of(const std::string &text);

/// What is left of a name to compare it by: lower case, no accent on e, and single spaces in place
/// of blanks, hyphens and underscores.
std::string comparable(std::string_view name);

/// The index of the candidate that the fewest edits turn `name` into.
std::size_t nearest(std::string_view name, const std::vector<std::string> &candidates);

/// `text` in quotes, cut short and without control characters, for a message.
std::string in_quotes(std::string_view text);

} // namespace lrfsi
