#include "Pipeline/Parcels.h"

#include "Common/Core.h"

#include <vtkCellData.h>
#include <vtkCharArray.h>
#include <vtkCommunicator.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStructuredData.h>

#include <algorithm>
#include <cstring>

namespace mfa {
namespace {

// VTK's own marshalling rounds an image's geometry, or drops it.
struct Header {
  Extent Box;
  double Origin[3], Spacing[3], Direction[9];
};

Extent CellsOf(Extent points) {
  for (size_t a = 0; a < 6; a += 2)
    points[a + 1] = std::max(points[a], points[a + 1] - 1);
  return points;
}

void CopyRows(vtkAbstractArray *from, Extent part, vtkAbstractArray *to, Extent whole) {
  const Extent both = Overlap(part, whole);
  for (int k = both[4]; k <= both[5] && both[0] <= both[1]; k++)
    for (int j = both[2]; j <= both[3]; j++) {
      int start[3] = {both[0], j, k};
      to->InsertTuples(vtkStructuredData::ComputePointIdForExtent(whole.data(), start),
                       both[1] - both[0] + 1,
                       vtkStructuredData::ComputePointIdForExtent(part.data(), start), from);
    }
}

void CopyAttributes(vtkDataSetAttributes *from, Extent part, vtkDataSetAttributes *to,
                    Extent whole) {
  for (int k = 0; k < from->GetNumberOfArrays(); k++) {
    vtkDataArray *array = from->GetArray(k);
    if (!array || !array->GetName())
      continue;
    if (!to->HasArray(array->GetName())) {
      auto all = vtk::TakeSmartPointer(array->NewInstance());
      all->SetName(array->GetName());
      all->SetNumberOfComponents(array->GetNumberOfComponents());
      all->CopyComponentNames(array);
      if (!all->SetNumberOfValues(vtkStructuredData::GetNumberOfPoints(whole.data()) *
                                  array->GetNumberOfComponents()))
        throw std::bad_alloc();
      all->Fill(0);
      to->AddArray(all);
      if (const int attribute = from->IsArrayAnAttribute(k); attribute >= 0)
        to->SetActiveAttribute(array->GetName(), attribute);
    }
    CopyRows(array, part, to->GetArray(array->GetName()), whole);
  }
}

void FillGeometry(const Pieces &, Extent, vtkImageData *) {}

void FillGeometry(const Pieces &pieces, Extent whole, vtkStructuredGrid *grid) {
  vtkNew<vtkPoints> points;
  points->SetDataType(grid->GetPoints()->GetDataType());
  points->SetNumberOfPoints(vtkStructuredData::GetNumberOfPoints(whole.data()));
  for (const auto &piece : pieces)
    CopyRows(vtkPointSet::SafeDownCast(piece)->GetPoints()->GetData(), ExtentOf(piece),
             points->GetData(), whole);
  grid->SetPoints(points);
}

void FillGeometry(const Pieces &pieces, Extent whole, vtkRectilinearGrid *grid) {
  for (size_t a = 0; a < 3; a++) {
    auto all = vtk::TakeSmartPointer(CoordinatesOf(grid, a)->NewInstance());
    for (const auto &piece : pieces)
      CopyRows(CoordinatesOf(vtkRectilinearGrid::SafeDownCast(piece), a),
               {ExtentOf(piece)[2 * a], ExtentOf(piece)[2 * a + 1]}, all,
               {whole[2 * a], whole[2 * a + 1]});
    SetCoordinates(grid, a, all);
  }
}

} // namespace

std::string Pack(vtkDataSet *data) {
  if (!data || data->GetNumberOfPoints() == 0)
    return "";
  Header header{};
  header.Box = ExtentOf(data);
  if (auto *image = vtkImageData::SafeDownCast(data)) {
    image->GetOrigin(header.Origin);
    image->GetSpacing(header.Spacing);
    std::copy_n(image->GetDirectionMatrix()->GetData(), 9, header.Direction);
  }
  vtkNew<vtkCharArray> rest;
  vtkCommunicator::MarshalDataObject(data, rest);
  return std::string(reinterpret_cast<const char *>(&header), sizeof header)
      .append(rest->GetPointer(0), static_cast<size_t>(rest->GetNumberOfValues()));
}

vtkSmartPointer<vtkDataSet> Unpack(std::string &bytes) {
  if (bytes.empty())
    return nullptr;
  Header header{};
  std::memcpy(&header, bytes.data(), sizeof header);
  vtkNew<vtkCharArray> rest;
  rest->SetArray(bytes.data() + sizeof header, static_cast<vtkIdType>(bytes.size() - sizeof header),
                 1);
  vtkSmartPointer<vtkDataSet> result =
      vtkDataSet::SafeDownCast(vtkCommunicator::UnMarshalDataObject(rest));
  if (!result)
    throw Error("a piece of the input could not be sent between the ranks");
  AsStructured(result, [&](auto *grid) { grid->SetExtent(header.Box.data()); });
  if (auto *image = vtkImageData::SafeDownCast(result)) {
    image->SetOrigin(header.Origin);
    image->SetSpacing(header.Spacing);
    image->SetDirectionMatrix(header.Direction);
  }
  return result;
}

Extent Overlap(const Extent &first, const Extent &second) {
  Extent both{};
  for (size_t a = 0; a < 6; a += 2) {
    both[a] = std::max(first[a], second[a]);
    both[a + 1] = std::min(first[a + 1], second[a + 1]);
  }
  return both;
}

vtkSmartPointer<vtkDataSet> FillExtent(Extent extent, const Pieces &pieces) {
  auto result = vtk::TakeSmartPointer(pieces[0]->NewInstance());
  result->CopyStructure(pieces[0]);
  result->GetFieldData()->ShallowCopy(pieces[0]->GetFieldData());
  AsStructured(result, [&](auto *grid) {
    grid->SetExtent(extent.data());
    FillGeometry(pieces, extent, grid);
  });
  result->GetPointData()->Initialize();
  result->GetCellData()->Initialize();
  for (const auto &piece : pieces) {
    CopyAttributes(piece->GetPointData(), ExtentOf(piece), result->GetPointData(), extent);
    CopyAttributes(piece->GetCellData(), CellsOf(ExtentOf(piece)), result->GetCellData(),
                   CellsOf(extent));
  }
  return result;
}

} // namespace mfa
