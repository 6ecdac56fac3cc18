#include "vtkMFAMeasureCurves.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAMeasureCurves);

vtkMFAMeasureCurves::vtkMFAMeasureCurves() : vtkMFAAlgorithm(MFA_MAKE_MEASURES, VTK_TABLE) {
  this->SetNumberOfInputPorts(2);
  this->PortOfLines = 1;
}

void vtkMFAMeasureCurves::Describe(mfa_request &request) {
  if (this->Fit != AutomaticFit && this->Fit != FaithfulFit)
    throw mfa::Error("Fit must be Automatic or Faithful");
  request.fit = this->Fit == FaithfulFit ? MFA_FIT_FAITHFUL : MFA_FIT_AUTOMATIC;
  request.feature = static_cast<mfa_feature>(this->Feature);
  request.isovalues = &this->Isovalue;
  request.isovalue_count = 1;
  request.exclude_boundary = this->ExcludeBoundary;
}
