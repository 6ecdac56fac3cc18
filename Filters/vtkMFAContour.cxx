#include "vtkMFAContour.h"

#include "Convert/Description.h"
#include "Pipeline/Blocks.h"

#include <vtkDataObject.h>
#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkMFAContour);

vtkMFAContour::vtkMFAContour() : vtkMFACurveFilter(MFA_MAKE_CONTOUR) {}

void vtkMFAContour::SetValue(int index, double value) {
  if (index < 0 || (index < this->GetNumberOfContours() && this->GetValue(index) == value))
    return;
  this->SetNumberOfContours(std::max(index + 1, this->GetNumberOfContours()));
  this->Values[static_cast<size_t>(index)] = value;
  this->Modified();
}

double vtkMFAContour::GetValue(int index) {
  return index >= 0 && index < this->GetNumberOfContours()
             ? this->Values[static_cast<size_t>(index)]
             : 0;
}

void vtkMFAContour::SetNumberOfContours(int count) {
  if (count != this->GetNumberOfContours())
    this->Modified();
  this->Values.resize(static_cast<size_t>(std::max(count, 0)));
}

void vtkMFAContour::WidenRange(vtkDataObject *data, int association, const char *name,
                               double range[2]) {
  mfa_choice choice{};
  choice.name = name;
  choice.on = association == vtkDataObject::FIELD_ASSOCIATION_CELLS ? MFA_ON_CELLS : MFA_ON_POINTS;
  for (const mfa::Block &block : mfa::BlocksOf(data)) {
    const mfa::Description described(block.Data, mfa::Description::Counted);
    mfa_widen_range(&described.Data, &choice, range, nullptr); // the filter reports any fault
  }
}

void vtkMFAContour::Describe(mfa_request &request) {
  if (this->Fit != AutomaticFit && this->Fit != FaithfulFit)
    throw mfa::Error("Fit must be Automatic or Faithful");
  this->Superclass::Describe(request);
  request.fit = this->Fit == FaithfulFit ? MFA_FIT_FAITHFUL : MFA_FIT_AUTOMATIC;
  request.minimum_area = this->MinimumArea;
  request.isovalues = this->Values.data();
  request.isovalue_count = this->Values.size();
}
