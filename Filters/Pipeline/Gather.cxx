#include "Pipeline/Gather.h"

#include "Common/Joined.h"
#include "Common/Structured.h"
#include "Pipeline/Ranks.h"

#include <vtkAppendFilter.h>
#include <vtkCellData.h>
#include <vtkCharArray.h>
#include <vtkCommunicator.h>
#include <vtkMath.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStructuredData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace mfa {
namespace {

using Pieces = std::vector<vtkSmartPointer<vtkDataSet>>;

// VTK's own marshalling rounds an image's geometry, or drops it.
struct Header {
  vtkIdType Bytes;
  Extent Box;
  double Origin[3], Spacing[3], Direction[9];
};

vtkSmartPointer<vtkDataSet> BroadcastPiece(Ranks &ranks, vtkDataSet *piece, int root) {
  const bool ours = root == ranks.Rank();
  Header header{};
  vtkNew<vtkCharArray> bytes;
  if (ours && piece && piece->GetNumberOfPoints() > 0) {
    vtkCommunicator::MarshalDataObject(piece, bytes);
    header.Bytes = bytes->GetNumberOfValues();
    header.Box = ExtentOf(piece);
    if (auto *image = vtkImageData::SafeDownCast(piece)) {
      image->GetOrigin(header.Origin);
      image->GetSpacing(header.Spacing);
      std::copy_n(image->GetDirectionMatrix()->GetData(), 9, header.Direction);
    }
  }
  ranks.Broadcast(&header, sizeof header, root);
  if (header.Bytes == 0)
    return nullptr;
  if (!bytes->SetNumberOfValues(header.Bytes))
    throw std::bad_alloc();
  ranks.Broadcast(bytes->GetPointer(0), static_cast<size_t>(header.Bytes), root);
  // The sender unpacks its own piece too, so that all ranks hold exactly the same.
  vtkSmartPointer<vtkDataSet> result =
      vtkDataSet::SafeDownCast(vtkCommunicator::UnMarshalDataObject(bytes));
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

Extent CellsOf(Extent points) {
  for (size_t a = 0; a < 6; a += 2)
    points[a + 1] = std::max(points[a], points[a + 1] - 1);
  return points;
}

void CopyRows(vtkAbstractArray *from, Extent part, vtkAbstractArray *to, Extent whole) {
  const vtkIdType length = part[1] - part[0] + 1;
  vtkIdType source = 0;
  for (int k = part[4]; k <= part[5]; k++)
    for (int j = part[2]; j <= part[3]; j++, source += length) {
      int start[3] = {part[0], j, k};
      to->InsertTuples(vtkStructuredData::ComputePointIdForExtent(whole.data(), start), length,
                       source, from);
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

void JoinGeometry(const Pieces &, Extent, vtkImageData *) {}

void JoinGeometry(const Pieces &pieces, Extent whole, vtkStructuredGrid *grid) {
  vtkNew<vtkPoints> points;
  points->SetDataType(grid->GetPoints()->GetDataType());
  points->SetNumberOfPoints(vtkStructuredData::GetNumberOfPoints(whole.data()));
  for (const auto &piece : pieces)
    CopyRows(vtkPointSet::SafeDownCast(piece)->GetPoints()->GetData(), ExtentOf(piece),
             points->GetData(), whole);
  grid->SetPoints(points);
}

void JoinGeometry(const Pieces &pieces, Extent whole, vtkRectilinearGrid *grid) {
  for (size_t a = 0; a < 3; a++) {
    auto all = vtk::TakeSmartPointer(CoordinatesOf(grid, a)->NewInstance());
    for (const auto &piece : pieces) {
      vtkDataArray *part = CoordinatesOf(vtkRectilinearGrid::SafeDownCast(piece), a);
      all->InsertTuples(ExtentOf(piece)[2 * a] - whole[2 * a], part->GetNumberOfTuples(), 0, part);
    }
    SetCoordinates(grid, a, all);
  }
}

vtkSmartPointer<vtkDataSet> JoinStructured(const Pieces &pieces) {
  Extent whole = ExtentOf(pieces[0]);
  for (const auto &piece : pieces)
    for (size_t a = 0; a < 6; a += 2) {
      whole[a] = std::min(whole[a], ExtentOf(piece)[a]);
      whole[a + 1] = std::max(whole[a + 1], ExtentOf(piece)[a + 1]);
    }
  auto result = vtk::TakeSmartPointer(pieces[0]->NewInstance());
  result->CopyStructure(pieces[0]);
  result->GetFieldData()->ShallowCopy(pieces[0]->GetFieldData());
  AsStructured(result, [&](auto *grid) {
    grid->SetExtent(whole.data());
    JoinGeometry(pieces, whole, grid);
  });
  result->GetPointData()->Initialize();
  result->GetCellData()->Initialize();
  for (const auto &piece : pieces) {
    CopyAttributes(piece->GetPointData(), ExtentOf(piece), result->GetPointData(), whole);
    CopyAttributes(piece->GetCellData(), CellsOf(ExtentOf(piece)), result->GetCellData(),
                   CellsOf(whole));
  }
  return result;
}

} // namespace

vtkSmartPointer<vtkDataSet> Gather(Ranks *ranks, vtkDataSet *piece) {
  if (!ranks || IsJoined(piece))
    return piece;
  Pieces pieces;
  for (int root = 0; root < ranks->Size(); root++)
    if (auto received = BroadcastPiece(*ranks, piece, root))
      pieces.push_back(received);
  if (pieces.size() < 2)
    return pieces.empty() ? vtkSmartPointer<vtkDataSet>(piece) : pieces[0];
  if (IsStructured(pieces[0]))
    return JoinStructured(pieces);
  vtkNew<vtkAppendFilter> append;
  append->MergePointsOn();
  for (const auto &each : pieces)
    append->AddInputData(each);
  append->Update();
  append->GetOutput()->GetFieldData()->ShallowCopy(pieces[0]->GetFieldData());
  return append->GetOutput();
}

// Pieces of one grid have its numbering, so they agree on the place of any point that they share.
bool ArePiecesOfOne(Ranks &ranks, vtkDataSet *piece) {
  constexpr size_t probeSize = 6; // a point's indices and position
  constexpr double apart = 1e-5;  // of a piece's diagonal
  const bool present = piece && piece->GetNumberOfPoints() > 0;
  const bool structured = present && IsStructured(piece);
  Extent box = structured ? ExtentOf(piece) : Extent{};
  std::vector<double> corners;
  for (size_t k = 0; structured && k < 8; k++) {
    int index[3] = {box[k & 1], box[2 + (k >> 1 & 1)], box[4 + (k >> 2)]};
    const double *at =
        piece->GetPoint(vtkStructuredData::ComputePointIdForExtent(box.data(), index));
    corners.insert(corners.end(), index, index + 3);
    corners.insert(corners.end(), at, at + 3);
  }
  corners = ranks.Concatenate(corners);
  bool differs = present && !structured && !corners.empty();
  for (size_t k = 0; structured && k < corners.size(); k += probeSize) {
    int index[3];
    bool inside = true;
    for (size_t a = 0; a < 3; a++) {
      index[a] = static_cast<int>(corners[k + a]);
      inside &= index[a] >= box[2 * a] && index[a] <= box[2 * a + 1];
    }
    double at[3];
    if (inside)
      piece->GetPoint(vtkStructuredData::ComputePointIdForExtent(box.data(), index), at);
    differs |= inside && std::sqrt(vtkMath::Distance2BetweenPoints(at, &corners[k + 3])) >
                             apart * piece->GetLength();
  }
  return !ranks.Any(differs);
}

} // namespace mfa
