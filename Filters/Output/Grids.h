// The grids that fields are sampled on.
#pragma once

#include "Common/Spline.h"

#include <vtkSmartPointer.h>

#include <vector>

class vtkDataSet;
class vtkPointData;

namespace mfa {

// An image or a structured grid without arrays. Sets the buffers' `evenly` and `points`. Throws if
// it would not fit in memory with that many numbers on each point.
vtkSmartPointer<vtkDataSet> NewGrid(const Spline &field, int ratio, bool image,
                                    size_t numbersPerPoint, mfa_sample_buffers &buffers);

// Blanks the points at which every field is masked, so that they are not drawn.
void HideUnknown(const std::vector<const double *> &fields, size_t count, vtkPointData *data);

} // namespace mfa
