#include "fe/vtu.h"

#include <lrfsi/base/threads.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>

#include <fmt/core.h>
#include <zlib.h>

#include <cstdint>
#include <limits>
#include <numeric>
#include <ostream>

// deal.II writes points in single precision, which flattens the cells of a mesh that lies far from
// the origin, as one in map coordinates does. So the file is written here, in VTK's XML format.

namespace lrfsi {
namespace {

using Bytes = std::vector<unsigned char>;

// VTK's binary form: a header of sizes, and then the blocks, each compressed by itself.
void write_compressed(std::ostream &out, const void *data, std::size_t size) {
  constexpr std::size_t block_size = 1 << 16; // small enough to give each thread some
  std::vector<Bytes> blocks((size + block_size - 1) / block_size);
  parallel_for(static_cast<int>(blocks.size()), [&](int i) {
    const std::size_t first = i * block_size;
    const std::size_t count = std::min(block_size, size - first);
    uLongf length = compressBound(count);
    blocks[i].resize(length);
    if (compress2(blocks[i].data(), &length, static_cast<const Bytef *>(data) + first, count,
                  Z_BEST_SPEED) != Z_OK)
      throw std::bad_alloc(); // the only way to fail, with that much room
    blocks[i].resize(length);
  });
  std::vector<std::uint32_t> sizes{static_cast<std::uint32_t>(blocks.size()), block_size,
                                   static_cast<std::uint32_t>(size % block_size)};
  Bytes body;
  for (const Bytes &block : blocks) {
    sizes.push_back(block.size());
    body.insert(body.end(), block.begin(), block.end());
  }
  const auto *const header = reinterpret_cast<const unsigned char *>(sizes.data());
  out << dealii::Utilities::encode_base64({header, header + sizeof(sizes[0]) * sizes.size()})
      << dealii::Utilities::encode_base64(body);
}

template <class Array>
void write_data_array(std::ostream &out, const std::string &attributes, const Array &array) {
  using Number = typename Array::value_type;
  const char *const kind = std::is_floating_point_v<Number> ? "Float"
                           : std::is_signed_v<Number>       ? "Int"
                                                            : "UInt";
  out << fmt::format("<DataArray type=\"{}{}\" {} format=\"binary\">\n", kind, 8 * sizeof(Number),
                     attributes);
  write_compressed(out, array.data(), sizeof(Number) * array.size());
  out << "\n</DataArray>\n";
}

template <class Number>
Eigen::MatrixX<Number> with_three_components(const Matrix &vectors) {
  Eigen::MatrixX<Number> padded = Eigen::MatrixX<Number>::Zero(3, vectors.cols());
  padded.topRows(vectors.rows()) = vectors.cast<Number>();
  return padded;
}

// The corners of the degree^dim linear cells that one of ours is cut into, in VTK's order.
std::vector<int> linear_corners(int dim, int degree) {
  const int row = degree + 1;
  std::vector<int> corners;
  for (int z = 0; z < (dim == 3 ? degree : 1); ++z)
    for (int y = 0; y < degree; ++y)
      for (int x = 0; x < degree; ++x)
        for (int layer = z; layer < z + dim - 1; ++layer)
          for (const int around : {0, 1, row + 1, row})
            corners.push_back((layer * row + y) * row + x + around);
  return corners;
}

// A linear or quadratic cell with this many points.
unsigned char vtk_type(int dim, std::size_t n_points) {
  static const std::map<std::pair<int, std::size_t>, unsigned char> types{
      {{1, 2}, 3},  {{2, 3}, 5},  {{2, 4}, 9},  {{2, 6}, 22},
      {{3, 4}, 10}, {{3, 8}, 12}, {{3, 10}, 24}};
  return types.at({dim, n_points});
}

template <class Index>
void write_cells(std::ostream &out, const std::vector<Index> &connectivity,
                 const std::vector<Index> &ends, const Bytes &types) {
  out << "<Cells>\n";
  write_data_array(out, "Name=\"connectivity\"", connectivity);
  write_data_array(out, "Name=\"offsets\"", ends);
  write_data_array(out, "Name=\"types\"", types);
  out << "</Cells>\n";
}

// `pattern` has the points of the VTK cells that make up the first of ours, `size` for each.
template <class Index>
void write_repeated_cells(std::ostream &out, int dim, const std::vector<int> &pattern,
                          std::size_t size, long n_cells) {
  const long points_per_cell = *std::max_element(pattern.begin(), pattern.end()) + 1;
  std::vector<Index> connectivity;
  connectivity.reserve(n_cells * pattern.size());
  for (long cell = 0; cell < n_cells; ++cell)
    for (const int point : pattern)
      connectivity.push_back(cell * points_per_cell + point);
  std::vector<Index> ends(connectivity.size() / size);
  for (std::size_t i = 0; i < ends.size(); ++i)
    ends[i] = (i + 1) * size;
  write_cells(out, connectivity, ends, Bytes(ends.size(), vtk_type(dim, size)));
}

void begin_grid(std::ostream &out, const Matrix &points, std::size_t n_cells) {
  out << fmt::format(
      R"(<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="0.1" compressor="vtkZLibDataCompressor" byte_order="{}">
<UnstructuredGrid>
<Piece NumberOfPoints="{}" NumberOfCells="{}">
<Points>
)",
      __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", points.cols(),
      n_cells);
  write_data_array(out, "NumberOfComponents=\"3\"", with_three_components<double>(points));
  out << "</Points>\n";
}

void end_grid(std::ostream &out) {
  out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n" << std::flush;
}

void write_fields(std::ostream &out, const std::vector<CellFields::Field> &fields) {
  for (const auto &[name, values] : fields)
    if (values.rows() > 1)
      write_data_array(out, fmt::format(R"(Name="{}" NumberOfComponents="3")", name),
                       with_three_components<float>(values));
  for (const auto &[name, values] : fields)
    if (values.rows() == 1)
      write_data_array(out, fmt::format(R"(Name="{}")", name), values.cast<float>().eval());
}

} // namespace

void write_vtu(std::ostream &out, const CellFields &data) {
  const int dim = static_cast<int>(data.points.rows());
  std::vector<int> pattern((dim + 1) * (dim + 2) / 2); // the nodes of a simplex
  std::iota(pattern.begin(), pattern.end(), 0);
  if (!data.is_simplex)
    pattern = linear_corners(dim, data.degree);
  const std::size_t size = data.is_simplex ? pattern.size() : 1 << dim;
  const long n_cells = data.points.cols() / (*std::max_element(pattern.begin(), pattern.end()) + 1);
  const std::size_t n_entries = n_cells * pattern.size();
  begin_grid(out, data.points, n_entries / size);
  if (n_entries <= std::numeric_limits<std::int32_t>::max())
    write_repeated_cells<std::int32_t>(out, dim, pattern, size, n_cells);
  else
    write_repeated_cells<std::int64_t>(out, dim, pattern, size, n_cells);
  out << "<PointData Scalars=\"scalars\">\n";
  write_fields(out, data.fields);
  out << "</PointData>\n";
  end_grid(out);
}

void write_vtu(std::ostream &out, const MarkedCells &cells) {
  std::vector<std::int64_t> connectivity;
  std::vector<std::int64_t> ends;
  Bytes types;
  for (const std::vector<int> &corners : cells.corners) {
    connectivity.insert(connectivity.end(), corners.begin(), corners.end());
    ends.push_back(static_cast<std::int64_t>(connectivity.size()));
    types.push_back(vtk_type(cells.dimensions[types.size()], corners.size()));
  }
  begin_grid(out, cells.points, types.size());
  write_cells(out, connectivity, ends, types);
  out << "<CellData>\n";
  for (const auto &[name, numbers] : cells.numbers)
    write_data_array(out, fmt::format(R"(Name="{}")", name), numbers);
  write_fields(out, cells.fields);
  out << "</CellData>\n";
  end_grid(out);
}

void write_pvd(std::ostream &out, const std::vector<std::pair<double, std::string>> &files) {
  dealii::DataOutBase::write_pvd_record(out, files);
}

} // namespace lrfsi
