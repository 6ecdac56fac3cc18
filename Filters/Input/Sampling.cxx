#include "Input/Sampling.h"

#include "Common/Arrays.h"
#include "Common/Structured.h"

#include <vtkCellData.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkUnsignedCharArray.h>

namespace mfa {
namespace {

// The coordinates of a straight grid's points along one of its axes.
std::vector<double> Coordinates(vtkDataSet *data, const int extent[6], size_t axis,
                                bool withOrigin) {
  if (auto *grid = vtkRectilinearGrid::SafeDownCast(data)) {
    vtkDataArray *array = CoordinatesOf(grid, axis);
    if (!array || array->GetNumberOfTuples() != extent[2 * axis + 1] - extent[2 * axis] + 1)
      throw Error("the grid's coordinates do not fit its dimensions");
    return Doubles(array, 0).Writable();
  }
  auto *image = vtkImageData::SafeDownCast(data);
  const double origin = withOrigin ? image->GetOrigin()[axis] : 0,
               spacing = image->GetSpacing()[axis];
  std::vector<double> coordinates;
  for (int k = extent[2 * axis]; k <= extent[2 * axis + 1]; k++)
    coordinates.push_back(origin + k * spacing);
  return coordinates;
}

} // namespace

std::vector<bool> Flagged(vtkDataSetAttributes *attributes, unsigned char wanted) {
  auto *ghosts = vtkUnsignedCharArray::SafeDownCast(
      attributes->GetArray(vtkDataSetAttributes::GhostArrayName()));
  std::vector<bool> flags;
  for (vtkIdType k = 0; ghosts && k < ghosts->GetNumberOfValues(); k++)
    flags.push_back((ghosts->GetValue(k) & wanted) != 0);
  return flags;
}

Sampling::Sampling(vtkDataSet *data, bool onCells) {
  if (IsStructured(data))
    this->ReadGrid(data, onCells);
  else
    this->ReadMesh(data, onCells);
}

void Sampling::ReadGrid(vtkDataSet *data, bool onCells) {
  mfa_grid grid = mfa_grid_defaults();
  grid.on_cells = onCells;
  std::copy_n(SizeOf(data).begin(), 3, grid.count);
  auto *image = vtkImageData::SafeDownCast(data);
  if (image && !image->GetDirectionMatrix()->IsIdentity()) {
    grid.origin = image->GetOrigin();
    grid.direction = image->GetDirectionMatrix()->GetData();
  }
  std::array<std::vector<double>, 3> lines;
  std::vector<Numbers> points;
  for (size_t a = 0; a < 3; a++) {
    if (IsStraight(data)) {
      lines[a] = Coordinates(data, ExtentOf(data).data(), a, !grid.origin);
      grid.coordinates[a] = lines[a].data();
      continue;
    }
    vtkDataArray *xyz = vtkPointSet::SafeDownCast(data)->GetPoints()->GetData();
    if (static_cast<size_t>(xyz->GetNumberOfTuples()) !=
        grid.count[0] * grid.count[1] * grid.count[2])
      throw Error("the grid's points do not fit its dimensions");
    grid.points[a] = points.emplace_back(xyz, static_cast<int>(a)).Get();
  }
  this->Positions = Create<mfa_positions>(mfa_grid_place, &grid);
}

// For data on cells, their centres come first, and the corners follow as samples without values.
void Sampling::ReadMesh(vtkDataSet *data, bool onCells) {
  const vtkIdType cells = data->GetNumberOfCells(), offset = onCells ? cells : 0;
  this->Points.resize(3 * static_cast<size_t>(offset + data->GetNumberOfPoints()));
  auto point = [&](vtkIdType id) { return &this->Points[3 * static_cast<size_t>(id)]; };
  CopyPoints(data, point(offset));
  vtkNew<vtkGenericCell> cell;
  vtkNew<vtkIdList> corners;
  vtkNew<vtkPoints> unused;
  for (vtkIdType k = 0; k < cells; k++) {
    data->GetCell(k, cell);
    if (cell->GetCellDimension() == 3)
      throw Error(
          "the input is a 3D mesh, but a volume must be a grid. Apply Resample To Image to it "
          "first, or Slice");
    const vtkIdType size = cell->GetNumberOfPoints();
    for (vtkIdType m = 0; onCells && m < 3 * size; m++)
      point(k)[m % 3] += point(offset + cell->GetPointId(static_cast<int>(m / 3)))[m % 3] /
                         static_cast<double>(size);
    if (cell->GetCellDimension() < 2)
      continue;
    cell->Triangulate(0, corners, unused);
    for (vtkIdType m = 0; m < corners->GetNumberOfIds(); m++)
      this->Triangles.push_back(offset + corners->GetId(m));
    this->TriangleSamples.resize(onCells ? this->Triangles.size() / 3 : 0, k);
  }
  if (this->Triangles.empty())
    throw Error("the input has no 2D cells, so its domain is unknown. Apply Delaunay 2D to loose "
                "points first");
}

std::vector<bool> FindHidden(vtkDataSet *data, bool onCells) {
  std::vector<bool> points = Flagged(data->GetPointData(), vtkDataSetAttributes::HIDDENPOINT);
  std::vector<bool> cells = Flagged(data->GetCellData(), vtkDataSetAttributes::HIDDENCELL);
  vtkDataArray *valid = data->GetPointData()->GetArray("vtkValidPointMask");
  if (points.empty() && cells.empty() && !valid)
    return {};
  points.resize(static_cast<size_t>(data->GetNumberOfPoints()));
  cells.resize(static_cast<size_t>(data->GetNumberOfCells()));
  for (size_t k = 0; valid && k < points.size(); k++)
    points[k] = points[k] || valid->GetComponent(static_cast<vtkIdType>(k), 0) == 0;

  // A hidden point hides its cells. A cell that is hidden by itself hides its points.
  std::vector<bool> hidden = onCells ? cells : points;
  vtkNew<vtkIdList> list;
  for (size_t k = 0; k < cells.size(); k++) {
    if (cells[k] == onCells)
      continue;
    data->GetCellPoints(static_cast<vtkIdType>(k), list);
    const bool byPoint = std::any_of(list->begin(), list->end(),
                                     [&](vtkIdType id) { return points[static_cast<size_t>(id)]; });
    if (onCells)
      hidden[k] = byPoint;
    else if (!byPoint)
      for (const vtkIdType id : *list)
        hidden[static_cast<size_t>(id)] = true;
  }
  return hidden;
}

mfa_samples Sampling::Samples() const {
  if (this->Positions)
    return *this->Positions->samples;
  mfa_samples samples = mfa_samples_defaults();
  samples.count[0] = this->Points.size() / 3, samples.count[1] = 1;
  samples.points = this->Points.data();
  samples.triangles = this->Triangles.data();
  samples.triangle_count = this->Triangles.size() / 3;
  samples.triangle_samples = this->TriangleSamples.empty() ? nullptr : this->TriangleSamples.data();
  return samples;
}

size_t Sampling::Size() const {
  const mfa_samples samples = this->Samples();
  return samples.count[0] * samples.count[1] * std::max<size_t>(samples.w.count, 1);
}

} // namespace mfa
