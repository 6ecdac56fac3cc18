// Turns the parts of the core's results into VTK data objects. These take over the arrays' memory,
// so nothing is copied.
#pragma once

#include "Convert/Core.h"

#include <vtkSmartPointer.h>

class vtkDataObject;

namespace mfa {

// The type is VTK_POLY_DATA, VTK_TABLE, or that of any grid. A grid becomes an image if it is
// straight, and otherwise a structured grid.
vtkSmartPointer<vtkDataObject> ToVTK(const mfa_dataset &part, int type);

// Adds the arrays of the whole to an object's field data.
void AddFieldData(const mfa_dataset &part, vtkDataObject *object);

} // namespace mfa
