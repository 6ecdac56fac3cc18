// The counts and errors in the field data of curves and surfaces.
#pragma once

#include "Pipeline/Blocks.h"

#include <array>

class vtkFieldData;

namespace mfa {

// Curves have loops, and surfaces an Euler characteristic. The other is NaN, and is not written.
enum Total { Components, Loops, Euler, Undecided, MaxError, MeanError, Points, TotalCount };
using Totals = std::array<double, TotalCount>;

void WriteTotals(const Totals &totals, vtkFieldData *data);

// Makes component ids unique across the blocks, and gives the composite the totals. Collective.
void SumBlocks(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite);

} // namespace mfa
