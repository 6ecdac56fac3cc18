// Isosurfaces as vtkPolyData, with the arrays that Documentation/filters.md lists.
#pragma once

#include "Input/Fields.h"

class vtkPolyData;

namespace mfa {

// `carried` is the input whose other arrays are to come along, if any are. Collective.
vtkSmartPointer<vtkPolyData>
WriteSurface(const mfa_isosurface_summary &summary,
             const std::function<void(const mfa_isosurface_buffers *, const mfa_runtime *)> &write,
             const Field &field, Source *carried, Job &job);

} // namespace mfa
