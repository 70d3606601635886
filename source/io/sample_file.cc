#include "io/sample_file.h"

#include "io/numbers.h"
#include "io/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {
namespace {

constexpr int max_sample_file_megabytes = 2048;
constexpr std::size_t max_title_lines = 100;
constexpr long max_sample_file_lines = max_samples + max_title_lines;

std::vector<std::string> split_cells(const std::string &line, char separator) {
  std::vector<std::string> cells(1);
  bool in_quoted_cell = false;
  for (const char letter : line) {
    in_quoted_cell = in_quoted_cell != (letter == '"');
    if (letter == separator && !in_quoted_cell)
      cells.emplace_back();
    else
      cells.back().push_back(letter);
  }
  for (std::string &cell : cells)
    cell = trimmed(without_quotes(trimmed(cell)));
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
  return cells;
}

// The space tells a comment from a spreadsheet's #DIV/0!, whose row must not vanish.
bool is_comment(const std::string &first_cell) {
  return first_cell == "#" || first_cell.rfind("# ", 0) == 0;
}

// Beside another separator, tabs only pad.
char separator_of(const std::string &header) {
  if (const std::size_t place = header.find_first_of(";,"); place != std::string::npos)
    return header[place];
  return trimmed(header).find('\t') == std::string::npos ? ';' : '\t';
}

// NumPy writes a header as a comment.
std::vector<std::string> header_cells(const std::string &line) {
  return split_cells(is_comment(line) ? line.substr(1) : line, separator_of(line));
}

bool starts_with_number(const std::string &line) {
  const std::size_t first = line.find_first_not_of(" \t\"'+-.");
  return first != std::string::npos && line[first] >= '0' && line[first] <= '9';
}

// Counts the lines that start with a number, after the last one that could be the header.
class RowCounter {
public:
  void take(std::string_view part) {
    while (!part.empty())
      part.remove_prefix(std::min(is_line_start_ ? start_line(part) : end_line(part), part.size()));
  }

  long n_rows() const { return n_rows_; }

private:
  std::size_t start_line(std::string_view part) {
    using namespace std::string_view_literals;
    const std::size_t place = part.find_first_not_of(" \t\r\n\"'+-.\0"sv); // zeros: UTF-16
    if (place == std::string_view::npos)
      return place;
    is_line_start_ = false;
    if (part[place] >= '0' && part[place] <= '9')
      ++n_rows_;
    else if (n_lines_ < max_title_lines)
      n_rows_ = 0;
    return place;
  }

  // A search for one character is far faster, so below the title the line end is taken as known.
  std::size_t end_line(std::string_view part) {
    const std::size_t place =
        n_lines_ < max_title_lines ? part.find_first_of("\r\n") : part.find(line_end_);
    if (place == std::string_view::npos)
      return place;
    is_line_start_ = true;
    line_end_ = part[place];
    ++n_lines_;
    return place;
  }

  long n_rows_ = 0;
  std::size_t n_lines_ = 0;
  char line_end_ = '\n';
  bool is_line_start_ = true;
};

class SampleFileReader {
public:
  SampleFileReader(const std::filesystem::path &path, std::string section,
                   const std::vector<SampleColumn> &known,
                   const std::function<bool(const std::string &)> &is_ignored)
      : file_name_(path.string()),
        lines_(decode_lines(read_text(path, max_sample_file_megabytes, max_sample_file_lines),
                            file_name_)),
        section_(std::move(section)),
        known_(known),
        is_ignored_(is_ignored) {
    for (const SampleColumn &column : known)
      names_.push_back(column.name);
  }

  SampleFile read() {
    find_header();
    read_header();
    const std::size_t header_line = line_;
    while (++line_ < lines_.size())
      if (const std::vector<std::string> cells = split_cells(lines_[line_], separator_);
          !cells.empty() && !is_comment(cells[0]))
        read_row(cells);
    line_ = header_line;
    if (columns_.begin()->second.empty())
      fail("no samples follow the header; add a row for each");
    return {std::move(columns_), std::move(sample_lines_)};
  }

private:
  [[noreturn]] void fail(const std::string &message) const {
    throw InputError(fmt::format("{}:{}: {}", file_name_, line_ + 1, message));
  }

  int index_of(const std::string &name) const {
    for (std::size_t i = 0; i < known_.size(); ++i)
      if (comparable(name) == comparable(names_[i]) ||
          comparable(name) == comparable(section_ + "/" + names_[i]))
        return static_cast<int>(i);
    return -1;
  }

  // Of the first run of lines that name a parameter, the header is the last, and a comment only if
  // all are. If no line names one, that above the first number is to blame.
  void find_header() {
    std::optional<std::size_t> header;
    std::optional<std::size_t> suspect;
    bool past_a_number = false;
    for (line_ = 0; line_ < std::min(lines_.size(), max_title_lines); ++line_) {
      const std::string &line = lines_[line_];
      const std::vector<std::string> cells = header_cells(line);
      const bool names_one = std::any_of(
          cells.begin(), cells.end(), [&](const std::string &cell) { return index_of(cell) >= 0; });
      if (header && !names_one && !cells.empty() && !is_comment(line))
        break;
      if (names_one && (!header || !is_comment(line) || is_comment(lines_[*header])))
        header = line_;
      past_a_number = past_a_number || starts_with_number(line);
      if (!cells.empty() && (!past_a_number || !suspect))
        suspect = line_;
    }
    line_ = header.value_or(suspect.value_or(0));
    if (!suspect)
      fail(
          "the file is empty; it needs a header such as \"shear_modulus, inflow_scale\" and a row "
          "for each sample");
  }

  void read_header() {
    separator_ = separator_of(lines_[line_]);
    header_ = header_cells(lines_[line_]);
    for (const std::string &name : header_) {
      const int index = index_of(name);
      if (index < 0 && try_parse_number(name))
        fail(
            "the header is missing; start with the names of the columns, such as \"shear_modulus, "
            "inflow_scale\"");
      if (index < 0 && !name.empty() && !is_ignored_(comparable(name)))
        fail(fmt::format("there is no parameter {}; did you mean \"{}\" of subsection {}?",
                         in_quotes(name), names_[nearest(name, names_)], section_));
      if (index >= 0 && !columns_.try_emplace(index).second)
        fail(fmt::format("there are two columns {}; remove one", in_quotes(name)));
      indices_.push_back(index);
    }
    if (columns_.empty())
      fail("no column is a parameter; add one such as \"shear_modulus\"");
  }

  void read_row(std::vector<std::string> cells) {
    if (cells.size() > header_.size())
      fail(
          fmt::format("the row has {} cells, but the header has {}; with decimal commas, separate "
                      "the cells by ;",
                      cells.size(), header_.size()));
    if (columns_.begin()->second.size() == max_samples)
      fail(fmt::format("there are more than the limit of {} samples; split the file", max_samples));
    cells.resize(header_.size());
    sample_lines_.push_back(static_cast<int>(line_) + 1);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      try {
        if (indices_[i] >= 0)
          columns_[indices_[i]].push_back(known_[indices_[i]].bounds.check(parse_cell(cells[i])));
      } catch (const InputError &error) {
        fail(fmt::format("column {}: {}", in_quotes(header_[i]), error.what()));
      }
    }
  }

  // 500,000 is five hundred in one country and half a million in another. In a file with semicolons
  // it is a decimal, and then 500.000 is the one in doubt. Beside decimals of the other kind, both
  // are.
  double parse_cell(std::string cell) {
    const std::size_t mark = cell.find_first_of(".,");
    if (mark == std::string::npos)
      return parse_number(cell);
    const bool has_comma = cell[mark] == ',';
    const bool is_usual = has_comma == (separator_ == ';' && header_.size() > 1);
    if (may_have_thousands_mark(cell) && (!is_usual || doubtful_cell_.empty()))
      doubtful_cell_ = fmt::format("{} on line {}", in_quotes(cell), line_ + 1);
    has_unusual_mark_ = has_unusual_mark_ || !is_usual;
    if (has_unusual_mark_ && !doubtful_cell_.empty())
      throw InputError(doubtful_cell_ +
                       " may have a decimal or a thousands mark; write it like 5e5 or 1.5");
    const std::string original = cell;
    cell[mark] = '.';
    const std::optional<double> value = try_parse_number(cell);
    return value ? *value : parse_number(original);
  }

  std::string file_name_;
  std::vector<std::string> lines_;
  std::string section_;
  const std::vector<SampleColumn> &known_;
  const std::function<bool(const std::string &)> &is_ignored_;
  std::vector<std::string> names_;
  std::size_t line_ = 0;
  char separator_ = ',';
  std::vector<std::string> header_;
  std::vector<int> indices_; // of each column among the known ones, or -1
  SampleColumns columns_;
  std::vector<int> sample_lines_;
  std::string doubtful_cell_;
  bool has_unusual_mark_ = false;
};

} // namespace

SampleFile read_sample_file(const std::filesystem::path &path, const std::string &section,
                            const std::vector<SampleColumn> &known,
                            const std::function<bool(const std::string &)> &is_ignored) {
  return SampleFileReader(path, section, known, is_ignored).read();
}

long fewest_samples_in(const std::filesystem::path &path) {
  if (std::error_code unknown; !std::filesystem::is_regular_file(path, unknown))
    return 0; // a pipe can be read only once
  RowCounter counter;
  scan_text(path, max_sample_file_megabytes, max_sample_file_lines,
            [&](std::string_view part) { counter.take(part); });
  if (counter.n_rows() > max_samples)
    throw InputError(fmt::format("{} has more than the limit of {} samples; split it",
                                 path.string(), max_samples));
  return counter.n_rows();
}

} // namespace lrfsi
