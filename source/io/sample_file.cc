#include "io/sample_file.h"

#include "io/numbers.h"
#include "io/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {
namespace {

constexpr int max_sample_file_megabytes = 2048;

std::vector<std::string> split_cells(const std::string &line, char separator) {
  std::vector<std::string> cells(1);
  bool in_quoted_cell = false;
  for (const char letter : line) {
    if (letter == '"')
      in_quoted_cell = !in_quoted_cell;
    else if (letter == separator && !in_quoted_cell)
      cells.emplace_back();
    else
      cells.back().push_back(letter);
  }
  std::transform(cells.begin(), cells.end(), cells.begin(), trimmed);
  while (!cells.empty() && cells.back().empty())
    cells.pop_back();
  return cells;
}

// The space tells a comment from a spreadsheet's #DIV/0!, whose row must not vanish.
bool is_comment(const std::string &first_cell) {
  return first_cell == "#" || first_cell.rfind("# ", 0) == 0;
}

char separator_of(const std::string &header) {
  const std::size_t place = header.find_first_of(";\t,");
  return place == std::string::npos ? ';' : header[place];
}

class SampleFileReader {
public:
  SampleFileReader(const std::filesystem::path &path, const std::vector<SampleColumn> &known,
                   const std::function<bool(const std::string &)> &is_ignored)
      : file_name_(path.string()),
        lines_(decode_lines(read_bytes(path, max_sample_file_megabytes), file_name_)),
        known_(known),
        is_ignored_(is_ignored) {
    for (const SampleColumn &column : known)
      names_.push_back(column.name);
  }

  SampleColumns read() {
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
    return std::move(columns_);
  }

private:
  [[noreturn]] void fail(const std::string &message) const {
    throw InputError(fmt::format("{}:{}: {}", file_name_, line_ + 1, message));
  }

  int index_of(const std::string &name) const {
    const std::size_t best = nearest(name, names_);
    return comparable(names_[best]) == comparable(name) ? static_cast<int>(best) : -1;
  }

  // The header is the first line that names a parameter; what stands above it is a title. If no
  // line does, the one above the first number is to blame.
  void find_header() {
    constexpr std::size_t max_title_lines = 100;
    std::optional<std::size_t> suspect;
    bool past_a_number = false;
    for (line_ = 0; line_ < std::min(lines_.size(), max_title_lines); ++line_) {
      const std::vector<std::string> cells =
          split_cells(lines_[line_], separator_of(lines_[line_]));
      if (std::any_of(cells.begin(), cells.end(),
                      [&](const std::string &cell) { return index_of(cell) >= 0; }))
        return;
      past_a_number = past_a_number || (!cells.empty() && try_parse_number(cells[0]));
      if (!cells.empty() && (!past_a_number || !suspect))
        suspect = line_;
    }
    line_ = suspect.value_or(0);
    if (!suspect)
      fail(
          "the file is empty; it needs a header such as \"shear_modulus, inflow_scale\" and a row "
          "for each sample");
  }

  void read_header() {
    separator_ = separator_of(lines_[line_]);
    header_ = split_cells(lines_[line_], separator_);
    for (const std::string &name : header_) {
      const int index = index_of(name);
      if (index < 0 && try_parse_number(name))
        fail(
            "the header is missing; start with the names of the columns, such as \"shear_modulus, "
            "inflow_scale\"");
      if (index < 0 && !name.empty() && !is_ignored_(comparable(name)))
        fail(fmt::format("there is no parameter {}; did you mean \"{}\"?", in_quotes(name),
                         names_[nearest(name, names_)]));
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
  // it is a decimal, and then 500.000 is the one in doubt.
  double parse_cell(std::string cell) const {
    const std::size_t mark = cell.find_first_of(".,");
    if (mark == std::string::npos)
      return parse_number(cell);
    const std::string original = cell;
    const char used = cell[mark];
    const bool like_thousands = cell.size() == mark + 4 && mark > 0 && mark <= 3 &&
                                cell[0] != '0' &&
                                cell.find_first_not_of("0123456789", mark + 1) == std::string::npos;
    const bool is_decimal_comma_file = separator_ == ';' && header_.size() > 1;
    if (like_thousands && (used == ',') != is_decimal_comma_file)
      throw InputError(fmt::format(
          "{} may have a decimal or a thousands mark; write it like 5e5 or 1.5", in_quotes(cell)));
    cell[mark] = '.';
    const std::optional<double> value = try_parse_number(cell);
    return value ? *value : parse_number(original);
  }

  std::string file_name_;
  std::vector<std::string> lines_;
  const std::vector<SampleColumn> &known_;
  const std::function<bool(const std::string &)> &is_ignored_;
  std::vector<std::string> names_;
  std::size_t line_ = 0;
  char separator_ = ',';
  std::vector<std::string> header_;
  std::vector<int> indices_; // of each column among the known ones, or -1
  SampleColumns columns_;
};

} // namespace

SampleColumns read_sample_file(const std::filesystem::path &path,
                               const std::vector<SampleColumn> &known,
                               const std::function<bool(const std::string &)> &is_ignored) {
  return SampleFileReader(path, known, is_ignored).read();
}

} // namespace lrfsi
