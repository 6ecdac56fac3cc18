#include "Domains/Piece.h"

#include "Common/Structured.h"
#include "Domains/Flatten.h"
#include "Input/Sampling.h"

#include <vtkCellData.h>
#include <vtkGenericCell.h>
#include <vtkMatrix3x3.h>
#include <vtkStaticCellLocator.h>

#include <algorithm>

namespace mfa {

Piece::Piece(vtkDataSet *data, const Choice &choice)
    : Data(Flatten(data)), Field(Select(this->Data, choice)), IsGrid(IsStructured(this->Data)),
      Foreign(Flagged(this->Data->GetCellData(),
                      vtkDataSetAttributes::DUPLICATECELL | vtkDataSetAttributes::REFINEDCELL)) {
  vtkNew<vtkGenericCell> last;
  if (this->Data->GetNumberOfCells() > 0 && !this->IsGrid)
    this->Data->GetCell(this->Data->GetNumberOfCells() - 1, last);
  const auto cells = static_cast<size_t>(this->Data->GetNumberOfCells());
  if ((!this->IsGrid && last->GetCellDimension() != 2) ||
      (!this->Foreign.empty() && this->Foreign.size() != cells) ||
      this->Field.Array->GetNumberOfTuples() !=
          (this->Field.OnCells ? this->Data->GetNumberOfCells() : this->Data->GetNumberOfPoints()))
    throw Error("the block is no surface with a value for each sample");
  this->Data->GetBounds(this->Bounds.data());
  if (this->IsGrid)
    this->ReadGrid();
}

void Piece::ReadGrid() {
  size_t axes = 0, points = 1;
  for (const size_t count : SizeOf(this->Data)) {
    points *= count;
    if (count > 1 && axes++ < 2)
      this->Size[axes - 1] = static_cast<int>(count);
  }
  if (axes != 2 || points != static_cast<size_t>(this->Data->GetNumberOfPoints()))
    throw Error("the block is no surface");
  this->Low = this->Size;
  for (int j = 0; j + 1 < this->Size[1]; j++)
    for (int i = 0; i + 1 < this->Size[0]; i++)
      if (this->Owns(this->CellId({i, j}))) {
        this->Low = {std::min(this->Low[0], i), std::min(this->Low[1], j)};
        this->High = {std::max(this->High[0], i + 1), std::max(this->High[1], j + 1)};
      }
  auto *image = vtkImageData::SafeDownCast(this->Data);
  if (image ? !image->GetDirectionMatrix()->IsIdentity()
            : !vtkRectilinearGrid::SafeDownCast(this->Data))
    return;
  const Sampling sampling(this->Data, false);
  const mfa_samples samples = sampling.Samples();
  Lattice &lattice = this->Straight.emplace();
  std::copy_n(samples.frame, 9, lattice.Frame.begin());
  for (size_t a = 0; a < 2; a++)
    lattice.Lines[a].assign(samples.at[a], samples.at[a] + samples.count[a]);
}

Vector Piece::PointAt(vtkIdType id) const {
  Vector point{};
  this->Data->GetPoint(id, point.data());
  return point;
}

// An edge that only one owned cell has is on the border.
void Piece::FindRimOfMesh() {
  std::vector<Edge> edges;
  vtkNew<vtkGenericCell> cell;
  for (vtkIdType k = 0; k < this->Data->GetNumberOfCells(); k++) {
    this->Data->GetCell(k, cell);
    for (int m = 0; this->Owns(k) && m < cell->GetNumberOfEdges(); m++) {
      vtkCell *edge = cell->GetEdge(m);
      const vtkIdType a = edge->GetPointId(0), b = edge->GetPointId(1);
      edges.push_back({k, {std::min(a, b), std::max(a, b)}});
    }
  }
  std::sort(edges.begin(), edges.end(),
            [](const Edge &a, const Edge &b) { return a.Points < b.Points; });
  for (size_t k = 0; k < edges.size(); k++)
    if ((k == 0 || edges[k - 1].Points != edges[k].Points) &&
        (k + 1 == edges.size() || edges[k + 1].Points != edges[k].Points))
      this->FoundRim->push_back(edges[k]);
}

const std::vector<Piece::Edge> &Piece::Rim() {
  if (this->FoundRim)
    return *this->FoundRim;
  this->FoundRim.emplace();
  if (!this->IsGrid)
    this->FindRimOfMesh();
  for (size_t side = 0; this->IsGrid && side < 4; side++) {
    const size_t along = side / 2, across = 1 - along;
    for (int k = this->Low[along]; k < this->High[along]; k++) {
      Index from{};
      from[along] = k;
      from[across] = side % 2 ? this->High[across] : this->Low[across];
      Index to = from, cell = from;
      to[along]++;
      cell[across] -= static_cast<int>(side % 2);
      this->FoundRim->push_back({this->CellId(cell), {this->PointId(from), this->PointId(to)}});
    }
  }
  return *this->FoundRim;
}

vtkIdType Piece::Locate(const Vector &place, double reach, vtkGenericCell *cell,
                        std::vector<double> &weights) {
  std::array<double, 6> box{};
  for (size_t c = 0; c < 3; c++) {
    box[2 * c] = place[c] - reach;
    box[2 * c + 1] = place[c] + reach;
    if (box[2 * c] > this->Bounds[2 * c + 1] || box[2 * c + 1] < this->Bounds[2 * c])
      return -1;
  }
  vtkNew<vtkIdList> near;
  if (this->Straight) {
    Index at{};
    for (size_t a = 0; a < 2 && this->Low[a] < this->High[a]; a++) {
      const double *lines = this->Straight->Lines[a].data(),
                   *way = &this->Straight->Frame[3 + 3 * a];
      const double t = place[0] * way[0] + place[1] * way[1] + place[2] * way[2];
      at[a] = static_cast<int>(
                  std::upper_bound(lines + this->Low[a] + 1, lines + this->High[a], t) - lines) -
              1;
    }
    near->InsertNextId(this->CellId(at));
  } else {
    if (!this->Locator) {
      this->Locator = vtkSmartPointer<vtkStaticCellLocator>::New();
      this->Locator->SetDataSet(this->Data);
      this->Locator->BuildLocator();
    }
    this->Locator->FindCellsWithinBounds(box.data(), near);
  }
  for (const vtkIdType id : *near) {
    if (!this->Owns(id))
      continue;
    this->Data->GetCell(id, cell);
    weights.resize(static_cast<size_t>(cell->GetNumberOfPoints()));
    Vector nearest{}, within{};
    double square = 0;
    int part = 0;
    if (cell->GetCellDimension() == 2 &&
        cell->EvaluatePosition(place.data(), nearest.data(), part, within.data(), square,
                               weights.data()) >= 0 &&
        square <= reach * reach)
      return id;
  }
  return -1;
}

} // namespace mfa
