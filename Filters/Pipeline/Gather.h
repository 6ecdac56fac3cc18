// Puts a data set that the ranks hold in pieces together again, on each of them.
#pragma once

#include <vtkSmartPointer.h>

class vtkDataSet;

namespace mfa {

class Ranks;

// Collective. Without ranks, the piece is the whole. Null if no rank has a piece.
vtkSmartPointer<vtkDataSet> Gather(Ranks *ranks, vtkDataSet *piece);

// Collective. False if the ranks hold grids that merely have the same place in a composite.
bool ArePiecesOfOne(Ranks &ranks, vtkDataSet *piece);

} // namespace mfa
