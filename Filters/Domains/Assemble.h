// Copies pieces into one grid or one mesh.
#pragma once

#include "Domains/Piece.h"

#include <functional>

namespace mfa {

// Where a piece's points go in a grid: a turn or a mirror, and then a shift.
struct Placement {
  std::array<int, 4> Turn{1, 0, 0, 1};
  Index Shift{};

  Index operator()(Index at) const {
    return {this->Turn[0] * at[0] + this->Turn[1] * at[1] + this->Shift[0],
            this->Turn[2] * at[0] + this->Turn[3] * at[1] + this->Shift[1]};
  }
};

// Fills the arrays of a grid that has its size, with those that all the pieces have. What no piece
// owns is blanked. Along an axis with a period, the last line repeats the first. `visit` is told of
// each point that is set: the piece, its id there, and that in the grid.
void FillGrid(const std::vector<Piece *> &pieces, const std::vector<Placement> &placements,
              Index size, Index period, vtkDataSet *grid,
              const std::function<void(const Piece &, vtkIdType, vtkIdType)> &visit = nullptr);

// The cells that the pieces own, with coincident points merged.
vtkSmartPointer<vtkDataSet> JoinAsMesh(const std::vector<Piece *> &pieces);

} // namespace mfa
