// Joins grids that share their points, whichever way their axes run.
#pragma once

#include "Domains/Contacts.h"

namespace mfa {

// Null unless the pieces are parts of one grid, which may close on itself.
vtkSmartPointer<vtkDataSet> JoinCurvilinear(const Group &group);

} // namespace mfa
