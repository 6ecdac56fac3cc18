// Data that is one cell thick, as 2D cases of 3D solvers are.
#pragma once

#include <vtkSmartPointer.h>

class vtkDataSet;

namespace mfa {

// Its middle surface; any other data set as it is.
vtkSmartPointer<vtkDataSet> Flatten(vtkDataSet *data);

} // namespace mfa
