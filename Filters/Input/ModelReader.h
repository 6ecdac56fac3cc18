// A field from a model data set.
#pragma once

#include "Common/ModelFormat.h"
#include "Input/Fields.h"

class vtkAbstractArray;

namespace mfa {

// Whether one of a model's point arrays can be read as splines.
bool HoldsControlValues(vtkAbstractArray *array);

// With a field of the same model as `sibling`, its geometry is not read again.
Field ReadField(vtkDataSet *data, const Selection &selection, Job &job,
                const Spline *sibling = nullptr);

} // namespace mfa
