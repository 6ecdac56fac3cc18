// Takes an input's other arrays along to what is made from it.
#pragma once

#include "Input/Fields.h"

class vtkPolyData;

namespace mfa {

// Gives the points of `output` the input's other point and cell arrays, interpolated. `parameters`
// has u and v for each point.
void CarryArrays(Source &source, const std::vector<double> &parameters, vtkPolyData *output);

// Adds the field data that the output has none of, except for what describes a model.
void CarryFieldData(vtkDataObject *input, vtkDataObject *output);

} // namespace mfa
