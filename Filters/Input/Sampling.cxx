#include "Input/Sampling.h"

#include "Common/Arrays.h"
#include "Common/Structured.h"

#include <vtkCellData.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkMath.h>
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

void TakeMidpoints(std::vector<double> &items, size_t step, size_t count) {
  items.resize(mfa_take_midpoints(items.data(), items.size(), step, count));
}

// Whether each point of the last plane across an axis is far nearer to the first than to the one
// before.
bool Closes(const std::vector<double> &points, size_t step, size_t count) {
  constexpr double near = 1e-4; // as a ratio of squares
  for (size_t start = 0; start < points.size(); start += step * count)
    for (size_t first = start; first < start + step; first += 3) {
      const double *last = &points[first + (count - 1) * step];
      if (!(vtkMath::Distance2BetweenPoints(last, &points[first]) <=
            near * vtkMath::Distance2BetweenPoints(last, last - step)))
        return false;
    }
  return true;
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

Sampling::Sampling(vtkDataSet *data, bool onCells) : OnCells(onCells) {
  if (IsStructured(data))
    this->ReadGrid(data, ExtentOf(data).data());
  else
    this->ReadMesh(data);
}

void Sampling::ReadGrid(vtkDataSet *data, const int extent[6]) {
  std::array<size_t, 3> points{}, samples{};
  std::vector<size_t> axes;
  for (size_t a = 0; a < 3; a++) {
    points[a] = static_cast<size_t>(extent[2 * a + 1] - extent[2 * a]) + 1;
    samples[a] = std::max<size_t>(points[a] - this->OnCells, 1);
    if (samples[a] > 1)
      axes.push_back(a);
  }
  if (axes.size() < 2)
    throw Error(Text("too few samples: the grid has ", samples[0], " x ", samples[1], " x ",
                     samples[2], ", but a 2D or 3D field is needed"));
  for (size_t slot = 0; slot < axes.size(); slot++)
    this->Count[slot] = samples[axes[slot]];
  if (vtkStructuredGrid::SafeDownCast(data)) {
    this->ReadCurvilinear(data, points);
    return;
  }

  // Unless the grid is turned, the parameters are its own coordinates, negated if they descend.
  auto *image = vtkImageData::SafeDownCast(data);
  const bool turned = image && !image->GetDirectionMatrix()->IsIdentity();
  if (turned)
    image->GetOrigin(this->Frame.data());
  for (size_t a = 0, slot = 0; a < 3; a++) {
    std::vector<double> at = Coordinates(data, extent, a, !turned);
    if (this->OnCells)
      TakeMidpoints(at, 1, at.size());
    const double sign = at.back() < at.front() ? -1 : 1;
    for (size_t c = 0; c < 3; c++) {
      const double direction = turned ? image->GetDirectionMatrix()->GetData()[3 * c + a] : c == a;
      if (at.size() > 1)
        this->Frame[3 * (1 + slot) + c] = sign * direction;
      else
        this->Frame[c] += at[0] * direction;
    }
    for (double &t : at)
      t *= sign;
    if (at.size() > 1)
      this->At[slot++] = std::move(at);
  }
}

void Sampling::ReadCurvilinear(vtkDataSet *data, const std::array<size_t, 3> &points) {
  this->Points =
      std::move(Doubles(vtkPointSet::SafeDownCast(data)->GetPoints()->GetData()).Writable());
  if (this->Points.size() != 3 * points[0] * points[1] * points[2])
    throw Error("the grid's points do not fit its dimensions");
  const bool solid = this->Count[2] > 1;
  const std::array<size_t, 3> corners{this->Count[0] + this->OnCells,
                                      this->Count[1] + this->OnCells,
                                      this->Count[2] + (this->OnCells && solid)};
  if (this->Points.size() != 3 * corners[0] * corners[1] * corners[2])
    throw Error("too few samples: the grid is one cell thick along two of its axes");
  if (!solid)
    this->Mend(corners);
  for (size_t a = 0, step = 3; a < 3; step *= this->Count[a++]) {
    this->Closed |= solid && Closes(this->Points, step, corners[a]);
    if (this->OnCells)
      TakeMidpoints(this->Points, step, corners[a]);
  }
}

void Sampling::Mend(const std::array<size_t, 3> &corners) {
  std::vector<uint8_t> broken(corners[0] * corners[1]);
  Call(mfa_mend_grid, this->Points.data(), corners.data(), broken.data(), &this->Mended);
  for (size_t k = 0; this->Mended.replaced > 0 && k < this->Size(); k++) {
    const uint8_t *own = &broken[k / this->Count[0] * corners[0] + k % this->Count[0]];
    if (own[0] || (this->OnCells && (own[1] || own[corners[0]] || own[corners[0] + 1])))
      this->BrokenSamples.push_back(k);
  }
}

// For data on cells, their centres come first, and the corners follow as samples without values.
void Sampling::ReadMesh(vtkDataSet *data) {
  const vtkIdType cells = data->GetNumberOfCells(), offset = this->OnCells ? cells : 0;
  this->Count = {static_cast<size_t>(offset + data->GetNumberOfPoints()), 1, 1};
  this->Points.resize(3 * this->Size());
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
    for (vtkIdType m = 0; this->OnCells && m < 3 * size; m++)
      point(k)[m % 3] += point(offset + cell->GetPointId(static_cast<int>(m / 3)))[m % 3] /
                         static_cast<double>(size);
    if (cell->GetCellDimension() < 2)
      continue;
    cell->Triangulate(0, corners, unused);
    for (vtkIdType m = 0; m < corners->GetNumberOfIds(); m++)
      this->Triangles.push_back(offset + corners->GetId(m));
    this->TriangleSamples.resize(this->Triangles.size() / 3, k);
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
  mfa_samples samples = mfa_samples_defaults();
  for (size_t a = 0; a < 2; a++) {
    samples.count[a] = this->Count[a];
    samples.at[a] = this->At[a].data();
  }
  if (this->Count[2] > 1)
    samples.w = {this->Count[2], this->At[2].data(),
                 this->Points.empty() ? &this->Frame[9] : nullptr};
  if (this->Points.empty())
    samples.frame = this->Frame.data();
  else
    samples.points = this->Points.data();
  if (!this->Triangles.empty()) {
    samples.triangles = this->Triangles.data();
    samples.triangle_count = this->TriangleSamples.size();
    samples.triangle_samples = this->OnCells ? this->TriangleSamples.data() : nullptr;
  }
  return samples;
}

} // namespace mfa
