// Graphs as vtkPolyData, with the arrays that Documentation/filters.md lists.
#pragma once

#include "Input/Fields.h"

#include <vtkSmartPointer.h>
#include <vtkType.h>

class vtkPolyData;

namespace mfa {

// `carried` is the input whose other arrays are to come along, if any are. See Source for `west`.
vtkSmartPointer<vtkPolyData> WriteCurves(mfa_graph *graph, mfa_feature feature,
                                         const std::vector<const Field *> &fields, Source *carried,
                                         std::optional<double> west, Job &job);

// Adds a regular point that has another's values. Returns its id.
vtkIdType CopyPoint(vtkPolyData *curves, vtkIdType id, const Vector &at);
double LengthOf(vtkPolyData *curves, const std::vector<vtkIdType> &line);

// Notes in the field data which values an array of classes has, so that a legend can leave out the
// others.
void NoteClasses(vtkDataArray *classes, vtkDataObject *output);

} // namespace mfa
