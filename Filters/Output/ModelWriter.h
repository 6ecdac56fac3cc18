// A model as a data set.
#pragma once

#include "Common/ModelFormat.h"

#include <vtkSmartPointer.h>

#include <vector>

class vtkStructuredGrid;

namespace mfa {

// `names` has one entry for each of the model's fields.
vtkSmartPointer<vtkStructuredGrid> WriteModel(const mfa_model *model,
                                              const std::vector<std::string> &names);

} // namespace mfa
