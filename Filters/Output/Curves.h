// Graphs as vtkPolyData, with the arrays that Documentation/filters.md lists.
#pragma once

#include "Input/Fields.h"

#include <vtkSmartPointer.h>

class vtkPolyData;

namespace mfa {

// `carried` is the input whose other arrays are to come along, if any are.
vtkSmartPointer<vtkPolyData> WriteCurves(const mfa_graph *graph, mfa_feature feature,
                                         const std::vector<const Field *> &fields, Source *carried,
                                         Job &job);

// Makes component ids unique across the blocks, and gives the composite the totals. Collective.
void SumBlocks(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite);

// Notes in the field data which values an array of classes has, so that a legend can leave out the
// others.
void NoteClasses(vtkDataArray *classes, vtkDataObject *output);

} // namespace mfa
