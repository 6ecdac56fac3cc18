// Takes an input's other arrays along to what is made from it.
#pragma once

#include "Input/Fields.h"

class vtkPolyData;

namespace mfa {

// Whether there is an input to carry arrays from, and it has any.
bool Carries(const Source *source);

// Wraps the longitudes of `output` as Source says of `west`, and gives its points the other point
// and cell arrays of the source, if there is one, interpolated. `parameters` has those of each
// point.
void PlaceOnInput(std::optional<double> west, Source *source, const std::vector<double> &parameters,
                  vtkPolyData *output);

// Adds the field data that the output has none of, except for what describes a model.
void CarryFieldData(vtkDataObject *input, vtkDataObject *output);

} // namespace mfa
