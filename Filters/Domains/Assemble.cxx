#include "Domains/Assemble.h"

#include "Common/Arrays.h"
#include "Input/Sampling.h"

#include <vtkAppendFilter.h>
#include <vtkDataSetAttributes.h>
#include <vtkIdList.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <cmath>

namespace mfa {
namespace {

bool HasFractions(vtkDataArray *array) {
  return array && (array->GetDataType() == VTK_FLOAT || array->GetDataType() == VTK_DOUBLE);
}

// The points or the cells of the grid, as they are filled.
class Filling {
public:
  Filling(const std::vector<Piece *> &pieces, bool onCells, vtkDataSet *grid)
      : Kind(onCells ? vtkDataObject::CELL : vtkDataObject::POINT),
        To(grid->GetAttributes(this->Kind)),
        Shares(static_cast<size_t>(grid->GetNumberOfElements(this->Kind))) {
    vtkDataSetAttributes *first = pieces[0]->Data->GetAttributes(this->Kind);
    for (int k = 0; k < first->GetNumberOfArrays(); k++)
      if (vtkAbstractArray *array = first->GetAbstractArray(k);
          array->GetName() && !IsBookkeeping(array->GetName()))
        this->Start(pieces, array, first->IsArrayAnAttribute(k));
  }

  // Where pieces share a point, it gets the mean of their values.
  void Add(const Piece &piece, const std::vector<std::array<vtkIdType, 2>> &pairs) {
    vtkNew<vtkIdList> from, to;
    std::vector<std::array<vtkIdType, 3>> again;
    for (const auto &[source, target] : pairs)
      if (const vtkIdType share = ++this->Shares[static_cast<size_t>(target)]; share > 1) {
        again.push_back({source, target, share});
      } else {
        from->InsertNextId(source);
        to->InsertNextId(target);
      }
    for (int k = 0; k < this->To->GetNumberOfArrays(); k++) {
      vtkAbstractArray *all = this->To->GetAbstractArray(k);
      vtkAbstractArray *part =
          piece.Data->GetAttributes(this->Kind)->GetAbstractArray(all->GetName());
      all->InsertTuples(to, from, part);
      auto *mean = vtkDataArray::SafeDownCast(all);
      for (size_t n = 0; HasFractions(mean) && n < again.size(); n++)
        for (int c = 0; c < all->GetNumberOfComponents(); c++) {
          const auto [source, target, share] = again[n];
          const double old = mean->GetComponent(target, c),
                       value = vtkDataArray::SafeDownCast(part)->GetComponent(source, c);
          if (value != old)
            mean->SetComponent(target, c, old + (value - old) / static_cast<double>(share));
        }
    }
  }

  void Blank(unsigned char flag) {
    if (std::find(this->Shares.begin(), this->Shares.end(), 0) == this->Shares.end())
      return;
    auto *flags = AddArray<vtkUnsignedCharArray>(this->To, vtkDataSetAttributes::GhostArrayName(),
                                                 this->Shares.size());
    for (size_t k = 0; k < this->Shares.size(); k++)
      flags[k] = this->Shares[k] ? 0 : flag;
  }

private:
  void Start(const std::vector<Piece *> &pieces, vtkAbstractArray *first, int attribute) {
    bool sameType = true;
    for (const Piece *piece : pieces) {
      vtkAbstractArray *own =
          piece->Data->GetAttributes(this->Kind)->GetAbstractArray(first->GetName());
      if (!own || own->GetNumberOfComponents() != first->GetNumberOfComponents() ||
          own->GetNumberOfTuples() != piece->Data->GetNumberOfElements(this->Kind) ||
          own->IsNumeric() != first->IsNumeric())
        return;
      sameType &= own->GetDataType() == first->GetDataType();
    }
    if (!sameType && !first->IsNumeric())
      return;
    const auto all = vtk::TakeSmartPointer(
        vtkAbstractArray::CreateArray(sameType ? first->GetDataType() : VTK_DOUBLE));
    all->SetName(first->GetName());
    all->SetNumberOfComponents(first->GetNumberOfComponents());
    all->CopyComponentNames(first);
    if (!all->SetNumberOfValues(static_cast<vtkIdType>(this->Shares.size()) *
                                first->GetNumberOfComponents()))
      throw std::bad_alloc();
    if (auto *numbers = vtkDataArray::SafeDownCast(all))
      numbers->Fill(HasFractions(numbers) ? NAN : 0);
    this->To->AddArray(all);
    if (attribute >= 0)
      this->To->SetActiveAttribute(first->GetName(), attribute);
  }

  int Kind;
  vtkDataSetAttributes *To;
  std::vector<uint16_t> Shares;
};

// Calls a function with the id of a place in a grid of some size, and with those of its repeats.
template <typename Function>
void ForEachImage(Index at, Index size, Index period, Function function) {
  for (size_t a = 0; a < 2; a++)
    at[a] = period[a] ? (at[a] % period[a] + period[a]) % period[a] : at[a];
  for (int j = at[1]; j < size[1]; j += period[1] ? period[1] : size[1])
    for (int i = at[0]; i < size[0]; i += period[0] ? period[0] : size[0])
      function(static_cast<vtkIdType>(j) * size[0] + i);
}

} // namespace

void FillGrid(const std::vector<Piece *> &pieces, const std::vector<Placement> &placements,
              Index size, Index period, vtkDataSet *grid,
              const std::function<void(const Piece &, vtkIdType, vtkIdType)> &visit) {
  Filling points(pieces, false, grid), cells(pieces, true, grid);
  for (size_t k = 0; k < pieces.size(); k++) {
    const Piece &piece = *pieces[k];
    const std::array hidden{FindHidden(piece.Data, false), FindHidden(piece.Data, true)};
    std::vector<bool> owned(static_cast<size_t>(piece.Data->GetNumberOfPoints()));
    std::array<std::vector<std::array<vtkIdType, 2>>, 2> pairs;
    auto add = [&](size_t onCells, vtkIdType source, vtkIdType target) {
      if (hidden[onCells].empty() || !hidden[onCells][static_cast<size_t>(source)])
        pairs[onCells].push_back({source, target});
    };
    for (int j = piece.Low[1]; j <= piece.High[1]; j++)
      for (int i = piece.Low[0]; i <= piece.High[0]; i++) {
        const vtkIdType point = piece.PointId({i, j}), cell = piece.CellId({i, j});
        const Index at = placements[k]({i, j}), far = placements[k]({i + 1, j + 1});
        if (i < piece.High[0] && j < piece.High[1] && piece.Owns(cell)) {
          for (const int corner : {0, 1, piece.Size[0], piece.Size[0] + 1})
            owned[static_cast<size_t>(point + corner)] = true;
          ForEachImage({std::min(at[0], far[0]), std::min(at[1], far[1])},
                       {size[0] - 1, size[1] - 1}, period,
                       [&](vtkIdType target) { add(1, cell, target); });
        }
        if (owned[static_cast<size_t>(point)])
          ForEachImage(at, size, period, [&](vtkIdType target) {
            add(0, point, target);
            if (visit)
              visit(piece, point, target);
          });
      }
    points.Add(piece, pairs[0]);
    cells.Add(piece, pairs[1]);
  }
  // A blank cell would hide its points, and a blank point its cells, so only the field's kind is
  // flagged.
  if (pieces[0]->Field.OnCells)
    cells.Blank(vtkDataSetAttributes::HIDDENCELL);
  else
    points.Blank(vtkDataSetAttributes::HIDDENPOINT);
}

vtkSmartPointer<vtkDataSet> JoinAsMesh(const std::vector<Piece *> &pieces) {
  vtkNew<vtkAppendFilter> all;
  all->MergePointsOn();
  all->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  for (const Piece *piece : pieces) {
    const auto copy = vtk::TakeSmartPointer(piece->Data->NewInstance());
    copy->ShallowCopy(piece->Data);
    std::vector<bool> hidden = FindHidden(copy, true);
    hidden.resize(static_cast<size_t>(copy->GetNumberOfCells()));
    copy->GetAttributes(vtkDataObject::POINT)->RemoveArray(vtkDataSetAttributes::GhostArrayName());
    copy->GetAttributes(vtkDataObject::CELL)->RemoveArray(vtkDataSetAttributes::GhostArrayName());
    vtkNew<vtkAppendFilter> one;
    one->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
    one->AddInputData(copy);
    one->Update();
    const auto mesh = vtkSmartPointer<vtkUnstructuredGrid>::New();
    mesh->ShallowCopy(one->GetOutput());
    auto *flags =
        AddArray<vtkUnsignedCharArray>(mesh->GetAttributes(vtkDataObject::CELL),
                                       vtkDataSetAttributes::GhostArrayName(), hidden.size());
    for (size_t k = 0; k < hidden.size(); k++)
      flags[k] = hidden[k] || !piece->Owns(static_cast<vtkIdType>(k))
                     ? vtkDataSetAttributes::DUPLICATECELL
                     : 0;
    mesh->RemoveGhostCells();
    all->AddInputData(mesh);
  }
  all->Update();
  return all->GetOutput();
}

} // namespace mfa
