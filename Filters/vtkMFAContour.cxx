#include "vtkMFAContour.h"

#include "Private/Fields.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAContour);

vtkMFAContour::vtkMFAContour() : vtkMFACurveFilter(MFA_CONTOUR) {}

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

mfa_graph *vtkMFAContour::Extract(const std::vector<const mfa::Field *> &fields,
                                  mfa_extract_options &options) {
  return mfa::Create<mfa_graph>(mfa_contour, fields[0]->Spline.get(), this->Values.data(),
                                this->Values.size(), &options)
      .release();
}
