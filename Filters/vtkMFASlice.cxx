#include "vtkMFASlice.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFASlice);

vtkMFASlice::vtkMFASlice() : vtkMFAFit(MFA_MAKE_SLICE) {}

void vtkMFASlice::Describe(mfa_request &request) {
  this->Superclass::Describe(request);
  this->GetOrigin(request.origin);
  this->GetNormal(request.normal);
}
