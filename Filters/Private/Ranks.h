// Working with ParaView's MPI controller. Every function here is collective.
#pragma once

#include "Core.h"

#include <vtkSmartPointer.h>

#include <vector>

class vtkDataSet;
class vtkMultiProcessController;

namespace mfa {

// The global controller, if the pipeline has asked each of its ranks for one piece; else null.
vtkMultiProcessController *RanksFor(int pieces);

mfa_team Team(vtkMultiProcessController *ranks);

// With null ranks, these leave their argument as it is.
bool AnyRank(vtkMultiProcessController *ranks, bool ours);
// Entry by entry. Shorter vectors count as padded with zeros.
void MaximumOverRanks(vtkMultiProcessController *ranks, std::vector<double> &values);
// Puts the pieces together again, on every rank.
vtkSmartPointer<vtkDataSet> Gather(vtkMultiProcessController *ranks, vtkDataSet *piece);

} // namespace mfa
