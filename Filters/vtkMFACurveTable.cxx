#include "vtkMFACurveTable.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFACurveTable);

vtkMFACurveTable::vtkMFACurveTable() : vtkMFAAlgorithm(MFA_MAKE_TABLE, VTK_TABLE) {
  this->PortOfLines = 0;
  this->MergesBlocks = true;
}

void vtkMFACurveTable::Describe(mfa_request &) {}
