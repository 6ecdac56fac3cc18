// Joins images and rectilinear grids that lie in one plane.
#pragma once

#include "Domains/Piece.h"

namespace mfa {

// One rectilinear grid if their lines agree, and otherwise the finest of some nested ones; see
// Common/Joined.h. Null if the pieces are not all such grids.
vtkSmartPointer<vtkDataSet> JoinStraight(std::vector<Piece *> pieces);

} // namespace mfa
