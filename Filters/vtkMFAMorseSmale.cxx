#include "vtkMFAMorseSmale.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAMorseSmale);

vtkMFAMorseSmale::vtkMFAMorseSmale() : vtkMFAAlgorithm(MFA_MAKE_MORSE_SMALE, VTK_POLY_DATA) {
  this->SetNumberOfOutputPorts(PortCount);
}

int vtkMFAMorseSmale::GetOutputType(int port) const {
  return port == BasinPort ? VTK_STRUCTURED_GRID : VTK_POLY_DATA;
}

void vtkMFAMorseSmale::Describe(mfa_request &request) {
  request.minimum_persistence = this->MinimumPersistence;
  request.ascending = this->Ascending;
  request.descending = this->Descending;
  request.along_border = this->AlongBorder;
  request.steps_per_span = this->StepsPerSpan;
  request.basins = this->Basins;
  request.sampling_ratio = this->SamplingRatio;
}
