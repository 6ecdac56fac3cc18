// A rank's portion of a straight grid that is spread over the ranks: the piece that ParaView's own
// splitting gives it, and the ghost layers that its fit needs. The ranks send those to each other,
// so it does not matter whether the source can make them, and it never has to run again.
#pragma once

#include "Common/Core.h"
#include "Input/Selection.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <optional>

namespace mfa {

class Job;

struct Portion {
  vtkSmartPointer<vtkDataSet> Frame; // the whole grid, without arrays
  vtkSmartPointer<vtkDataSet> Data;  // with the ghost layers
  mfa_extent Given;                  // the samples that this rank answers for
};

// The fit that a filter gives to a grid.
mfa_fit_options DefaultFit(vtkDataSet *whole, bool onCells, const Job &job);

// Empty, on all ranks, if the input must be gathered. Collective.
std::optional<Portion> PortionOf(vtkDataSet *piece, const std::vector<Choice> &choices, Job &job);

} // namespace mfa
