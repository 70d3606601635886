#include "io/expression.h"

#include "io/text.h"

#include <lrfsi/base/errors.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <muParser.h>

#include <algorithm>
#include <deque>
#include <regex>

namespace lrfsi {

namespace {

// Lower case, plain minus signs, and e for Fortran's d.
std::string in_plain_form(const std::string &formula) {
  static const std::regex fortran_exponent(R"((\d\.?)d([-+]?\d))");
  return std::regex_replace(
      with_plain_minus(boost::algorithm::to_lower_copy(formula, std::locale::classic())),
      fortran_exponent, "$1e$2");
}

} // namespace

struct VectorExpression::Formulas {
  std::deque<mu::Parser> parsers;
  Point place = Point::Zero();
  double time = 0;

  void add(const std::string &formula) {
    mu::Parser &parser = parsers.emplace_back();
    parser.DefineVar("x", &place.x());
    parser.DefineVar("y", &place.y());
    parser.DefineVar("z", &place.z());
    parser.DefineVar("t", &time);
    parser.DefineConst("pi", M_PI);
    // As in deal.II's FunctionParser.
    parser.DefineFun(
        "pow", +[](double base, double power) { return std::pow(base, power); });
    parser.DefineFun(
        "if", +[](double condition, double yes, double no) { return condition != 0 ? yes : no; });
    parser.SetExpr(in_plain_form(formula));
    parser.Eval();
    // muParser would read 0,3*y as two formulas, and y=0 as an assignment, without complaint.
    if (parser.GetNumResults() != 1)
      throw mu::ParserError("use a decimal point, and ; between components");
    for (std::size_t i = formula.find('='); i != std::string::npos; i = formula.find('=', i + 1))
      if (formula[i + 1] != '=' &&
          std::string_view("<>!=").find(formula[i - 1]) == std::string_view::npos)
        throw mu::ParserError("write == to compare");
  }
};

VectorExpression::VectorExpression(const std::string &text)
    : formulas_(std::make_unique<Formulas>()) {
  const std::vector<std::string> components = split(text, ';');
  if (components.size() > 3)
    throw InputError(fmt::format("there are {} components; give at most three", components.size()));
  for (const std::string &formula : components) {
    try {
      formulas_->add(formula);
    } catch (const mu::ParserError &error) {
      throw InputError(fmt::format("cannot read the formula {} ({}); it may use x, y, z, t and pi",
                                   in_quotes(formula), error.GetMsg()));
    }
  }
}

VectorExpression::~VectorExpression() = default;

int VectorExpression::n_components() const {
  return static_cast<int>(formulas_->parsers.size());
}

bool VectorExpression::depends_on_time() const {
  return std::any_of(formulas_->parsers.begin(), formulas_->parsers.end(),
                     [](const mu::Parser &parser) { return parser.GetUsedVar().count("t") > 0; });
}

Point VectorExpression::operator()(const Point &place, double time) const {
  formulas_->place = place;
  formulas_->time = time;
  Point value = Point::Zero();
  for (int i = 0; i < n_components(); ++i)
    value[i] = formulas_->parsers[i].Eval();
  return value;
}

} // namespace lrfsi
