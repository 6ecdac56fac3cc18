#include "vtkMFARidgeValley.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFARidgeValley);

vtkMFARidgeValley::vtkMFARidgeValley() : vtkMFACurveFilter(MFA_MAKE_RIDGE_VALLEY) {}

void vtkMFARidgeValley::Describe(mfa_request &request) {
  this->Superclass::Describe(request);
  request.classification = static_cast<mfa_classification>(this->Classification);
  request.ridges = this->Ridges;
  request.valleys = this->Valleys;
  request.pseudo_ridges = this->PseudoRidges;
  request.pseudo_valleys = this->PseudoValleys;
}
