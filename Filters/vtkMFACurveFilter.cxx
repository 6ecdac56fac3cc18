#include "vtkMFACurveFilter.h"

#include "Convert/Core.h"

#include <vtkPolyData.h>

vtkMFACurveFilter::vtkMFACurveFilter(int product) : vtkMFAAlgorithm(product, VTK_POLY_DATA) {}

void vtkMFACurveFilter::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Method: " << (this->Method == Tracing ? "Tracing" : "Certified") << "\n";
  os << indent << "StepsPerSpan: " << this->StepsPerSpan << "\n";
}

vtkPolyData *vtkMFACurveFilter::GetOutput() {
  return vtkPolyData::SafeDownCast(this->GetOutputDataObject(0));
}

void vtkMFACurveFilter::Describe(mfa_request &request) {
  request.method = static_cast<mfa_method>(this->Method);
  request.steps_per_span = this->StepsPerSpan;
  request.accuracy = this->Accuracy;
  request.connection_factor = this->ConnectionFactor;
  request.minimum_strength = this->MinimumStrength;
  request.minimum_length = this->MinimumLength;
  request.minimum_significance = this->MinimumSignificance;
  request.instruction_set = static_cast<mfa_isa>(this->InstructionSet);
}
