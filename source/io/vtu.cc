#include "io/vtu.h"

#include <deal.II/base/data_out_base.h>

#include <ostream>

namespace lrfsi {
namespace {

template <int dim>
void write_patches(std::ostream &out, const CellFields &data) {
  namespace output = dealii::DataOutBase;
  using Interpretation = dealii::DataComponentInterpretation::DataComponentInterpretation;
  std::vector<std::string> names;
  std::vector<std::tuple<unsigned int, unsigned int, std::string, Interpretation>> vectors;
  Matrix table(0, data.points.cols());
  const auto append = [&](const Matrix &rows) {
    table.conservativeResize(table.rows() + rows.rows(), Eigen::NoChange);
    table.bottomRows(rows.rows()) = rows;
  };
  for (const CellFields::Field &field : data.fields) {
    if (field.values.rows() > 1)
      vectors.emplace_back(names.size(), names.size() + dim - 1, field.name,
                           dealii::DataComponentInterpretation::component_is_part_of_vector);
    names.insert(names.end(), field.values.rows(), field.name);
    append(field.values);
  }
  append(data.points); // deal.II takes the points of curved patches from the last rows

  const int points_per_cell = dealii::Utilities::fixed_power<dim>(data.degree + 1);
  std::vector<output::Patch<dim, dim>> patches(table.cols() / points_per_cell);
  for (unsigned int cell = 0; cell < patches.size(); ++cell) {
    output::Patch<dim, dim> &patch = patches[cell];
    patch.patch_index = cell;
    patch.n_subdivisions = data.degree;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.points_are_available = true;
    patch.data.reinit(table.rows(), points_per_cell);
    for (int row = 0; row < table.rows(); ++row)
      for (int point = 0; point < points_per_cell; ++point)
        patch.data(row, point) =
            static_cast<float>(table(row, 1L * cell * points_per_cell + point));
  }
  output::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = output::VtkFlags::best_speed;
  output::write_vtu(patches, names, vectors, flags, out);
}

} // namespace

void write_vtu(std::ostream &out, const CellFields &data) {
  if (data.points.rows() == 2)
    write_patches<2>(out, data);
  else
    write_patches<3>(out, data);
}

void write_pvd(std::ostream &out, const std::vector<std::pair<double, std::string>> &files) {
  dealii::DataOutBase::write_pvd_record(out, files);
}

} // namespace lrfsi
