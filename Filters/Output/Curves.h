// Graphs as vtkPolyData, with the arrays that Documentation/filters.md lists.
#pragma once

#include "Input/Fields.h"

#include <vtkSmartPointer.h>
#include <vtkType.h>

class vtkPolyData;

namespace mfa {

// In the field data of a contour of the interpolating fit, so that it is measured against that.
inline constexpr char InterpolatingName[] = "MFAInterpolating";

// `carried` is the input whose other arrays are to come along, if any are. See Source for `west`.
// The curves are a graph or a level set of the core, which `write` puts into the arrays.
vtkSmartPointer<vtkPolyData>
WriteCurves(const mfa_graph_summary &summary,
            const std::function<void(const mfa_graph_buffers *, const mfa_runtime *)> &write,
            mfa_feature feature, const std::vector<const Field *> &fields, Source *carried,
            std::optional<double> west, Job &job);

// Adds a regular point that has another's values. Returns its id.
vtkIdType CopyPoint(vtkPolyData *curves, vtkIdType id, const Vector &at);
double LengthOf(vtkPolyData *curves, const std::vector<vtkIdType> &line);

// Notes in the field data which values an array of classes has, so that a legend can leave out the
// others.
void NoteClasses(vtkDataArray *classes, vtkDataObject *output);

} // namespace mfa
