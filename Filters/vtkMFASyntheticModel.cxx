#include "vtkMFASyntheticModel.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFASyntheticModel);

vtkMFASyntheticModel::vtkMFASyntheticModel()
    : vtkMFAAlgorithm(MFA_MAKE_SYNTHETIC_MODEL, VTK_STRUCTURED_GRID) {
  this->SetNumberOfInputPorts(0);
}

void vtkMFASyntheticModel::Describe(mfa_request &request) {
  request.synthetic = static_cast<mfa_synthetic>(this->Model);
}
