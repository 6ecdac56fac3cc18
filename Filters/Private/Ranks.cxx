#include "Ranks.h"

#include <vtkAppendFilter.h>
#include <vtkCellData.h>
#include <vtkCharArray.h>
#include <vtkCommunicator.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkMultiProcessController.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredData.h>
#include <vtkStructuredGrid.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <climits>

namespace mfa {
namespace {

using Extent = std::array<int, 6>;
using Pieces = std::vector<vtkSmartPointer<vtkDataSet>>;

bool Broadcast(void *ranks, void *data, size_t bytes, int root) {
  constexpr size_t most = INT_MAX / 2;
  bool sent = true;
  for (size_t done = 0; sent && done < bytes; done += most)
    sent = static_cast<vtkMultiProcessController *>(ranks)->Broadcast(
               static_cast<char *>(data) + done,
               static_cast<vtkIdType>(std::min(most, bytes - done)), root) != 0;
  return sent;
}

// Calls a function with the data set as its own structured class. False if it has none.
template <typename Function> bool AsStructured(vtkDataSet *data, Function function) {
  if (auto *image = vtkImageData::SafeDownCast(data))
    function(image);
  else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(data))
    function(rectilinear);
  else if (auto *grid = vtkStructuredGrid::SafeDownCast(data))
    function(grid);
  else
    return false;
  return true;
}

Extent ExtentOf(vtkDataSet *data) {
  Extent extent{};
  AsStructured(data, [&](auto *grid) { grid->GetExtent(extent.data()); });
  return extent;
}

// VTK's own marshalling rounds an image's geometry, or drops it.
struct Header {
  vtkIdType Bytes;
  Extent Box;
  double Origin[3], Spacing[3], Direction[9];
};

vtkSmartPointer<vtkDataSet> BroadcastPiece(vtkMultiProcessController *ranks, vtkDataSet *piece,
                                           int root) {
  const bool ours = root == ranks->GetLocalProcessId();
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
  Broadcast(ranks, &header, sizeof header, root);
  if (header.Bytes == 0)
    return nullptr;
  bytes->SetNumberOfValues(header.Bytes);
  Broadcast(ranks, bytes->GetPointer(0), static_cast<size_t>(header.Bytes), root);
  // The sender unpacks its own piece too, so that all ranks hold exactly the same.
  vtkSmartPointer<vtkDataSet> result =
      vtkDataSet::SafeDownCast(vtkCommunicator::UnMarshalDataObject(bytes));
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
      all->SetNumberOfTuples(vtkStructuredData::GetNumberOfPoints(whole.data()));
      all->Fill(0);
      to->AddArray(all);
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
  using Grid = vtkRectilinearGrid;
  const std::array get{&Grid::GetXCoordinates, &Grid::GetYCoordinates, &Grid::GetZCoordinates};
  const std::array set{&Grid::SetXCoordinates, &Grid::SetYCoordinates, &Grid::SetZCoordinates};
  for (size_t a = 0; a < 3; a++) {
    auto all = vtk::TakeSmartPointer((grid->*get[a])()->NewInstance());
    for (const auto &piece : pieces) {
      vtkDataArray *part = (Grid::SafeDownCast(piece)->*get[a])();
      all->InsertTuples(ExtentOf(piece)[2 * a] - whole[2 * a], part->GetNumberOfTuples(), 0, part);
    }
    (grid->*set[a])(all);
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

vtkMultiProcessController *RanksFor(int pieces) {
  vtkMultiProcessController *ranks = vtkMultiProcessController::GetGlobalController();
  return pieces > 1 && ranks && ranks->GetNumberOfProcesses() == pieces ? ranks : nullptr;
}

mfa_team Team(vtkMultiProcessController *ranks) {
  return {ranks->GetLocalProcessId(), ranks->GetNumberOfProcesses(), Broadcast, ranks};
}

bool AnyRank(vtkMultiProcessController *ranks, bool ours) {
  int mine = ours, any = ours;
  if (ranks)
    ranks->AllReduce(&mine, &any, 1, vtkCommunicator::MAX_OP);
  return any != 0;
}

void MaximumOverRanks(vtkMultiProcessController *ranks, std::vector<double> &values) {
  if (!ranks)
    return;
  auto size = static_cast<vtkIdType>(values.size()), longest = size;
  ranks->AllReduce(&size, &longest, 1, vtkCommunicator::MAX_OP);
  values.resize(static_cast<size_t>(longest));
  const std::vector<double> ours = values;
  ranks->AllReduce(ours.data(), values.data(), longest, vtkCommunicator::MAX_OP);
}

vtkSmartPointer<vtkDataSet> Gather(vtkMultiProcessController *ranks, vtkDataSet *piece) {
  if (!ranks)
    return piece;
  Pieces pieces;
  for (int root = 0; root < ranks->GetNumberOfProcesses(); root++)
    if (auto received = BroadcastPiece(ranks, piece, root))
      pieces.push_back(received);
  if (pieces.size() < 2)
    return pieces.empty() ? vtkSmartPointer<vtkDataSet>(piece) : pieces[0];
  if (AsStructured(pieces[0], [](auto *) {}))
    return JoinStructured(pieces);
  vtkNew<vtkAppendFilter> append;
  append->MergePointsOn();
  for (const auto &each : pieces)
    append->AddInputData(each);
  append->Update();
  append->GetOutput()->GetFieldData()->ShallowCopy(pieces[0]->GetFieldData());
  return append->GetOutput();
}

} // namespace mfa
