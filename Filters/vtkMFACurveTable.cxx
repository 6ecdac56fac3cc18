#include "vtkMFACurveTable.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFACurveTable);

vtkMFACurveTable::vtkMFACurveTable() : vtkMFAAlgorithm(MFA_MAKE_TABLE, VTK_TABLE) {}

void vtkMFACurveTable::Describe(mfa_request &) {}
