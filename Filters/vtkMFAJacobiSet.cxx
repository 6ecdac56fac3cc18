#include "vtkMFAJacobiSet.h"

#include "Convert/Core.h"

#include <vtkInformation.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAJacobiSet);

vtkMFAJacobiSet::vtkMFAJacobiSet() : vtkMFACurveFilter(MFA_MAKE_JACOBI_SET) {
  this->SetNumberOfInputPorts(2);
}

int vtkMFAJacobiSet::FillInputPortInformation(int port, vtkInformation *information) {
  information->Set(INPUT_IS_OPTIONAL(), port == 1);
  return this->Superclass::FillInputPortInformation(port, information);
}
