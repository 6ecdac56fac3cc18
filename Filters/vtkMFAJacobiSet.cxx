#include "vtkMFAJacobiSet.h"

#include "Input/Fields.h"

#include <vtkInformation.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAJacobiSet);

vtkMFAJacobiSet::vtkMFAJacobiSet() : vtkMFACurveFilter(MFA_JACOBI_SET) {
  this->SetNumberOfInputPorts(2);
}

int vtkMFAJacobiSet::FillInputPortInformation(int port, vtkInformation *information) {
  information->Set(INPUT_IS_OPTIONAL(), port == 1);
  return this->Superclass::FillInputPortInformation(port, information);
}

mfa_graph *vtkMFAJacobiSet::Extract(const std::vector<const mfa::Field *> &fields,
                                    mfa_extract_options &options) {
  return mfa::Create<mfa_graph>(mfa_jacobi_set, fields[0]->Spline.Surface(),
                                fields[1]->Spline.Surface(), &options)
      .release();
}
