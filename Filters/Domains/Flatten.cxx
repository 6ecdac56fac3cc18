#include "Domains/Flatten.h"

#include "Common/Arrays.h"
#include "Common/ModelFormat.h"
#include "Common/Structured.h"

#include <vtkCellData.h>
#include <vtkCutter.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkMath.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <cmath>

namespace mfa {
namespace {

// A plane must be better by this much than one that was tried before it.
constexpr double SameMerit = 1e-3;

// The ids of the points on the first of the two layers, which are `step` before the second's.
std::vector<vtkIdType> FirstLayer(vtkIdType points, vtkIdType step) {
  std::vector<vtkIdType> ids;
  for (vtkIdType k = 0; k < points; k++)
    if (k / step % 2 == 0)
      ids.push_back(k);
  return ids;
}

void MoveToMiddle(vtkImageData *from, size_t axis, vtkIdType, vtkImageData *flat) {
  Vector index{}, origin{};
  index[axis] = 0.5;
  from->TransformContinuousIndexToPhysicalPoint(index.data(), origin.data());
  flat->SetOrigin(origin.data());
}

void MoveToMiddle(vtkRectilinearGrid *from, size_t axis, vtkIdType, vtkRectilinearGrid *flat) {
  vtkDataArray *ends = CoordinatesOf(from, axis);
  const auto middle = NewArray<vtkDoubleArray>("middle", 1);
  middle->SetValue(0, (ends->GetComponent(0, 0) + ends->GetComponent(1, 0)) / 2);
  SetCoordinates(flat, axis, middle);
}

void MoveToMiddle(vtkStructuredGrid *from, size_t, vtkIdType step, vtkStructuredGrid *flat) {
  std::vector<double> points = std::move(Doubles(from->GetPoints()->GetData()).Writable());
  const size_t count =
      mfa_take_midpoints(points.data(), points.size(), 3 * static_cast<size_t>(step), 2);
  std::copy_n(points.data(), count, AddPoints(flat, count / 3));
}

vtkSmartPointer<vtkDataSet> FlattenGrid(vtkDataSet *data) {
  const auto size = SizeOf(data);
  const auto axis = static_cast<size_t>(std::min_element(size.begin(), size.end()) - size.begin());
  if (size[axis] != 2 || std::count(size.begin(), size.end(), 2) > 1 ||
      static_cast<size_t>(data->GetNumberOfPoints()) != size[0] * size[1] * size[2])
    return data;
  const auto step = static_cast<vtkIdType>(axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1]);
  auto flat = vtk::TakeSmartPointer(data->NewInstance());
  flat->CopyStructure(data);
  Extent extent = ExtentOf(data);
  extent[2 * axis + 1] = extent[2 * axis];
  AsStructured(flat, [&](auto *grid) {
    grid->SetExtent(extent.data());
    MoveToMiddle(static_cast<decltype(grid)>(data), axis, step, grid);
  });
  flat->GetFieldData()->ShallowCopy(data->GetFieldData());
  flat->GetCellData()->ShallowCopy(data->GetCellData());
  vtkPointData *values = flat->GetPointData();
  values->Initialize();
  values->InterpolateAllocate(data->GetPointData(), data->GetNumberOfPoints() / 2);
  vtkIdType made = 0;
  for (const vtkIdType id : FirstLayer(data->GetNumberOfPoints(), step))
    values->InterpolateEdge(data->GetPointData(), made++, id, id + step, 0.5);
  return flat;
}

// A plane midway between a mesh's ends.
struct Middle {
  Vector Normal;
  double Height = 0;
  double Merit = 0; // 1 if all the points lie at those ends; 0 unless it cuts every cell
};

Middle MiddleAlong(vtkDataSet *mesh, const std::vector<double> &points, const Vector &normal) {
  std::vector<double> heights(points.size() / 3);
  for (size_t k = 0; k < heights.size(); k++)
    heights[k] = vtkMath::Dot(&points[3 * k], normal.data());
  const auto [low, high] = std::minmax_element(heights.begin(), heights.end());
  Middle middle{normal, (*low + *high) / 2};
  vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < mesh->GetNumberOfCells(); cell++) {
    mesh->GetCellPoints(cell, ids);
    const auto above = std::count_if(ids->begin(), ids->end(), [&](vtkIdType id) {
      return heights[static_cast<size_t>(id)] > middle.Height;
    });
    if (above == 0 || above == ids->GetNumberOfIds())
      return middle;
  }
  for (const double height : heights)
    middle.Merit += std::abs(height - middle.Height) / (*high - middle.Height) /
                    static_cast<double>(heights.size());
  return middle;
}

// The plane is one of the axes', as a wedge's is, or parallel to a face of the first cell.
vtkSmartPointer<vtkDataSet> FlattenMesh(vtkDataSet *mesh) {
  vtkNew<vtkGenericCell> first;
  mesh->GetCell(0, first);
  if (first->GetCellDimension() < 3)
    return mesh;
  std::vector<Vector> normals{{0, 0, 1}, {0, 1, 0}, {1, 0, 0}};
  for (int k = 0; k < first->GetNumberOfFaces(); k++) {
    vtkPoints *corners = first->GetFace(k)->GetPoints();
    std::array<Vector, 3> p{};
    for (size_t m = 0; m < 3; m++)
      corners->GetPoint(static_cast<vtkIdType>(m), p[m].data());
    vtkMath::Subtract(p[1].data(), p[0].data(), p[1].data());
    vtkMath::Subtract(p[2].data(), p[0].data(), p[2].data());
    vtkMath::Cross(p[1].data(), p[2].data(), normals.emplace_back().data());
    vtkMath::Normalize(normals.back().data());
  }
  std::vector<double> points(3 * static_cast<size_t>(mesh->GetNumberOfPoints()));
  CopyPoints(mesh, points.data());
  Middle best{};
  for (const Vector &normal : normals)
    if (const Middle middle = MiddleAlong(mesh, points, normal);
        middle.Merit > best.Merit + SameMerit)
      best = middle;
  if (best.Merit == 0)
    return mesh;
  vtkNew<vtkPlane> plane;
  plane->SetNormal(best.Normal.data());
  plane->SetOrigin(best.Height * best.Normal[0], best.Height * best.Normal[1],
                   best.Height * best.Normal[2]);
  vtkNew<vtkCutter> cutter;
  cutter->SetCutFunction(plane);
  cutter->GenerateTrianglesOff();
  cutter->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  const auto copy = vtk::TakeSmartPointer(mesh->NewInstance());
  copy->ShallowCopy(mesh);
  cutter->SetInputData(copy);
  cutter->Update();
  cutter->GetOutput()->GetFieldData()->ShallowCopy(mesh->GetFieldData());
  return cutter->GetOutput();
}

} // namespace

vtkSmartPointer<vtkDataSet> Flatten(vtkDataSet *data) {
  if (!data || data->GetNumberOfCells() == 0 || IsModel(data))
    return data;
  return IsStructured(data) ? FlattenGrid(data) : FlattenMesh(data);
}

} // namespace mfa
