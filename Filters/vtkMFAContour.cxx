#include "vtkMFAContour.h"

#include "Private/Fields.h"
#include "Private/Fitting.h"
#include "Private/Job.h"
#include "Private/ModelDataSet.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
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

void vtkMFAContour::WidenRange(vtkDataObject *data, int association, const char *name,
                               double range[2]) {
  const mfa::Choice choice{name ? name : "", association == vtkDataObject::FIELD_ASSOCIATION_CELLS};
  for (vtkDataSet *block : vtkCompositeDataSet::GetDataSets(data)) {
    double own[2] = {range[0], range[1]};
    try {
      const mfa::Selection selection = mfa::Select(block, choice, 0);
      mfa::Job unheard(nullptr, 1);
      if (mfa::IsModel(block))
        mfa_field_range(mfa::ReadField(block, selection, unheard).Spline.get(), own);
      else
        mfa::FindKnownRange(block, selection, own);
    } catch (const std::exception &) {
      continue; // the filter reports the fault when it runs
    }
    range[0] = std::min(range[0], own[0]);
    range[1] = std::max(range[1], own[1]);
  }
}

mfa_graph *vtkMFAContour::Extract(const std::vector<const mfa::Field *> &fields,
                                  mfa_extract_options &options) {
  return mfa::Create<mfa_graph>(mfa_contour, fields[0]->Spline.get(), this->Values.data(),
                                this->Values.size(), &options)
      .release();
}
