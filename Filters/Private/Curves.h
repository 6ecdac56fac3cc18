// Graphs as vtkPolyData, with the arrays that Documentation/filters.md lists.
#pragma once

#include "Fields.h"

#include <vtkSmartPointer.h>

class vtkCompositeDataSet;
class vtkMultiProcessController;
class vtkPolyData;

namespace mfa {

vtkSmartPointer<vtkPolyData> WriteCurves(const mfa_graph *graph, mfa_feature feature,
                                         const std::vector<const Field *> &fields, Job &job);

// Makes component ids unique across the blocks, and gives the composite the totals. Collective.
void SumBlocks(vtkCompositeDataSet *blocks, vtkMultiProcessController *ranks);

} // namespace mfa
