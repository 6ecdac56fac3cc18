#include "Pipeline/Gather.h"

#include "Common/Joined.h"
#include "Pipeline/Parcels.h"
#include "Pipeline/Ranks.h"

#include <vtkAppendFilter.h>
#include <vtkFieldData.h>
#include <vtkMath.h>
#include <vtkStructuredData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace mfa {
namespace {

vtkSmartPointer<vtkDataSet> BroadcastPiece(Ranks &ranks, vtkDataSet *piece, int root) {
  std::string bytes = root == ranks.Rank() ? Pack(piece) : "";
  size_t size = bytes.size();
  ranks.Broadcast(&size, sizeof size, root);
  bytes.resize(size);
  ranks.Broadcast(bytes.data(), size, root);
  // The sender unpacks its own piece too, so that all ranks hold exactly the same.
  return Unpack(bytes);
}

Extent Bounding(const Pieces &pieces) {
  Extent whole = ExtentOf(pieces[0]);
  for (const auto &piece : pieces)
    for (size_t a = 0; a < 6; a += 2) {
      whole[a] = std::min(whole[a], ExtentOf(piece)[a]);
      whole[a + 1] = std::max(whole[a + 1], ExtentOf(piece)[a + 1]);
    }
  return whole;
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
    return FillExtent(Bounding(pieces), pieces);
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
