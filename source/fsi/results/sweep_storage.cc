#include "fsi/results/sweep_storage.h"

#include "base/warnings.h"

#include <lrfsi/base/errors.h>
#include <lrfsi/base/runtime.h>

#include <fmt/core.h>

#include <algorithm>

namespace lrfsi {
namespace {

constexpr double bytes_for_structure = 20e3;

template <class Map>
std::pair<std::vector<typename Map::key_type>, std::vector<typename Map::mapped_type>> unzipped(
    const Map &map) {
  std::pair<std::vector<typename Map::key_type>, std::vector<typename Map::mapped_type>> lists;
  for (const auto &[key, value] : map) {
    lists.first.push_back(key);
    lists.second.push_back(value);
  }
  return lists;
}

void write_interpolant(const Hdf5Group &group, const Interpolant &interpolant) {
  group.write_vector("least", interpolant.box.least);
  group.write_vector("greatest", interpolant.box.greatest);
  group.write_vector("axis_points", Interpolant::axis_points());
  group.write_integer_matrix("nodes", interpolant.nodes);
  group.write_matrix("surpluses", interpolant.surpluses);
}

Interpolant read_interpolant(const Hdf5Group &group, int rank) {
  Interpolant read{{group.vector("least"), group.vector("greatest")},
                   group.matrix("nodes").cast<int>(),
                   group.matrix("surpluses")};
  group.require(read.nodes.size() > 0 && read.nodes.minCoeff() >= 0 &&
                    read.nodes.maxCoeff() <= 2 * Interpolant::max_level &&
                    read.nodes.rows() == read.box.least.size() &&
                    read.nodes.rows() == read.box.greatest.size() &&
                    read.nodes.cols() == read.surpluses.cols() && read.surpluses.rows() <= rank,
                "interpolant");
  return read;
}

} // namespace

std::vector<SolutionPiece> gathered(const RowPartition &rows, std::vector<SolutionPiece> pieces) {
  for (SolutionPiece &piece : pieces)
    if (rows.communicator().size() > 1) // one rank is spared a copy
      piece.states.left = rows.gather(piece.states.left);
  return pieces;
}

Evolution gathered(const RowPartition &rows, Evolution evolution) {
  evolution.result.pieces = gathered(rows, std::move(evolution.result.pieces));
  evolution.previous_pieces = gathered(rows, std::move(evolution.previous_pieces));
  return evolution;
}

double stored_size(const std::vector<SolutionPiece> &pieces) {
  double bytes = bytes_for_structure;
  for (const SolutionPiece &piece : pieces) {
    const Eigen::Index of_interpolant =
        piece.interpolant ? piece.interpolant->surpluses.size() + piece.interpolant->nodes.size()
                          : 0;
    bytes += bytes_for_structure +
             8. * static_cast<double>(piece.states.left.size() + piece.states.right.size() +
                                      piece.states.n_columns() + of_interpolant);
  }
  return bytes;
}

double stored_size(const Evolution &evolution) {
  const SweepResult &result = evolution.result;
  return stored_size(result.pieces) + stored_size(evolution.previous_pieces) +
         8. * static_cast<double>(result.outputs.rows() + 5) * result.n_samples() +
         300. * static_cast<double>(result.failures.size());
}

void write_pieces(const Hdf5Group &group, const std::vector<SolutionPiece> &pieces) {
  int number = 0;
  for (const SolutionPiece &piece : pieces) {
    const Hdf5Group stored = group.add_group(fmt::format("{:08}", number++));
    stored.write_integers("samples", piece.samples);
    stored.write_matrix("left", piece.states.left);
    stored.write_matrix("right", piece.states.right);
    if (piece.interpolant)
      write_interpolant(stored.add_group("interpolant"), *piece.interpolant);
  }
}

std::vector<SolutionPiece> read_pieces(const Hdf5Group &group, const RowPartition &rows,
                                       int n_samples) {
  std::vector<SolutionPiece> pieces;
  for (const std::string &name : group.names()) {
    const Hdf5Group stored = group.group(name);
    SolutionPiece piece{
        stored.integers("samples"), {stored.matrix("left"), stored.matrix("right")}, {}};
    LowRankMatrix &states = piece.states;
    stored.require(states.left.rows() == rows.n_rows() && states.left.cols() == states.right.cols(),
                   "left");
    stored.require(states.n_columns() == static_cast<int>(piece.samples.size()) &&
                       std::all_of(piece.samples.begin(), piece.samples.end(),
                                   [&](int sample) { return sample >= 0 && sample < n_samples; }),
                   "samples");
    states.left = states.left.middleRows(rows.first(), rows.n_owned()).eval();
    if (stored.has("interpolant"))
      piece.interpolant = read_interpolant(stored.group("interpolant"), states.rank());
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

void write_notes(const Hdf5Group &group, const SweepResult &result) {
  const auto [samples, reasons] = unzipped(result.failures);
  group.write_integers("failed_samples", samples);
  group.write_texts("failure_reasons", reasons);
  const Hdf5Group estimates = group.add_group("error_estimates");
  for (const auto &[field, estimate] : result.error_estimates)
    estimates.write_number(field, estimate);
  group.write_integer("factorizations", result.factorizations);
  group.write_integers("limited_by_rounding",
                       {result.limited_by_rounding.begin(), result.limited_by_rounding.end()});
}

void read_notes(const Hdf5Group &group, SweepResult &result) {
  const std::vector<int> samples = group.integers("failed_samples");
  const std::vector<std::string> reasons = group.texts("failure_reasons");
  group.require(samples.size() == reasons.size(), "failure_reasons");
  for (std::size_t i = 0; i < samples.size(); ++i)
    result.failures[samples[i]] = reasons[i];
  const Hdf5Group estimates = group.group("error_estimates");
  for (const std::string &field : estimates.names())
    result.error_estimates[field] = estimates.number(field);
  result.factorizations = group.integer("factorizations");
  if (group.has("limited_by_rounding"))
    for (const int sample : group.integers("limited_by_rounding"))
      result.limited_by_rounding.insert(sample);
}

void write_evolution(const Hdf5Group &group, const Evolution &evolution) {
  const SweepResult &result = evolution.result;
  write_pieces(group.add_group("pieces"), result.pieces);
  write_pieces(group.add_group("previous_pieces"), evolution.previous_pieces);
  write_notes(group, result);
  group.write_vector("residuals", result.residuals);
  group.write_vector("margins", result.margins);
  group.write_matrix("outputs", result.outputs);
  group.write_integers("converged", {result.converged.begin(), result.converged.end()});
  group.write_vector("divisors", evolution.divisors);
  group.write_integer("step", evolution.n_steps);
  group.write_number("time", evolution.time);
  group.write_number("max_residual", evolution.max_residual);
  group.write_number("least_margin", evolution.least_margin);
  group.write_integer("max_rank", evolution.max_rank);
  group.write_integers("cuts", evolution.cuts);
  group.write_text("stop_reason", evolution.stop_reason);
  group.write_integer("revision", 1);
}

bool is_from_first_release(const Hdf5Group &step) {
  return !step.has("revision");
}

void write_warnings(const Hdf5Group &group) {
  std::vector<std::string> topics;
  std::vector<std::string> texts;
  for (const Warning &warning : warnings()) {
    topics.push_back(warning.topic);
    texts.push_back(warning.text);
  }
  group.write_texts("warning_topics", topics);
  group.write_texts("warnings", texts);
}

void repeat_warnings(const Hdf5Group &group) {
  if (!group.has("warnings"))
    return;
  const std::vector<std::string> topics = group.texts("warning_topics");
  const std::vector<std::string> texts = group.texts("warnings");
  group.require(topics.size() == texts.size(), "warnings");
  for (std::size_t i = 0; i < texts.size(); ++i)
    warn(topics[i], texts[i]);
}

Evolution read_evolution(const Hdf5Group &group, const RowPartition &rows, int n_samples) {
  Evolution evolution;
  SweepResult &result = evolution.result;
  result.pieces = read_pieces(group.group("pieces"), rows, n_samples);
  evolution.previous_pieces = read_pieces(group.group("previous_pieces"), rows, n_samples);
  read_notes(group, result);
  result.residuals = group.vector("residuals");
  result.margins = group.vector("margins");
  result.outputs = group.matrix("outputs");
  const std::vector<int> converged = group.integers("converged");
  result.converged.assign(converged.begin(), converged.end());
  evolution.divisors = group.vector("divisors");
  evolution.n_steps = group.integer("step");
  evolution.time = group.number("time");
  evolution.max_residual = group.number("max_residual");
  evolution.least_margin = group.number("least_margin");
  evolution.max_rank = group.integer("max_rank");
  evolution.cuts = group.integers("cuts");
  evolution.stop_reason = group.text("stop_reason");
  group.require(result.n_samples() == n_samples && result.residuals.size() == n_samples &&
                    result.margins.size() == n_samples && result.outputs.cols() == n_samples &&
                    (evolution.n_steps == 0 || evolution.divisors.size() == n_samples),
                "residuals");
  return evolution;
}

} // namespace lrfsi
