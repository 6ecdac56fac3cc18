// A block of samples that may be a piece of a larger domain.
#pragma once

#include "Common/Core.h"
#include "Input/Selection.h"

#include <vtkSmartPointer.h>

#include <array>
#include <optional>

class vtkGenericCell;
class vtkStaticCellLocator;

namespace mfa {

using Index = std::array<int, 2>;

// Of the side of a cell: points that are one.
constexpr double SamePoint = 1e-2;

class Piece {
public:
  // Throws unless the data set is a surface that has the chosen field.
  Piece(vtkDataSet *data, const Choice &choice);

  // Ghost cells and refined ones are another block's.
  bool Owns(vtkIdType cell) const {
    return this->Foreign.empty() || !this->Foreign[static_cast<size_t>(cell)];
  }

  // A cell on the border of what it owns.
  struct Edge {
    vtkIdType Cell;
    std::array<vtkIdType, 2> Points;
  };
  const std::vector<Edge> &Rim();

  // An owned cell within `reach` of a place, or -1. It is left in `cell`, with the weights of its
  // points.
  vtkIdType Locate(const Vector &place, double reach, vtkGenericCell *cell,
                   std::vector<double> &weights);

  Vector PointAt(vtkIdType id) const;
  // For a grid, by the numbers of its two lines.
  vtkIdType PointId(Index at) const {
    return static_cast<vtkIdType>(at[1]) * this->Size[0] + at[0];
  }
  vtkIdType CellId(Index at) const {
    return static_cast<vtkIdType>(at[1]) * (this->Size[0] - 1) + at[0];
  }

  vtkSmartPointer<vtkDataSet> Data; // flattened
  Selection Field;
  std::array<double, 6> Bounds{};
  bool IsGrid = false;
  Index Size{}; // of a grid, in points
  Index Low{},
      High{}; // its first and last point on owned cells; High is below Low if there are none

  // A grid along the coordinate axes.
  struct Lattice {
    std::array<double, 9> Frame; // as in mfa_samples
    std::array<std::vector<double>, 2> Lines;
  };
  std::optional<Lattice> Straight;

private:
  void ReadGrid();
  void FindRimOfMesh();

  std::vector<bool> Foreign;
  std::optional<std::vector<Edge>> FoundRim;
  vtkSmartPointer<vtkStaticCellLocator> Locator;
};

} // namespace mfa
