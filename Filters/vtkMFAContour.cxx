#include "vtkMFAContour.h"

#include "Input/Fields.h"
#include "Input/Fitting.h"
#include "Input/ModelReader.h"
#include "Output/Surfaces.h"
#include "Pipeline/Job.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkDoubleArray.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <utility>

vtkStandardNewMacro(vtkMFAContour);

vtkMFAContour::vtkMFAContour() : vtkMFACurveFilter(MFA_CONTOUR) { this->TakesVolumes = true; }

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
      const mfa::Selection selection = mfa::Select(block, choice);
      mfa::Job unheard(nullptr, 1);
      if (mfa::IsModel(block))
        mfa::ReadField(block, selection, unheard).Spline.Range(own);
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
  return mfa::Create<mfa_graph>(mfa_contour, fields[0]->Spline.Surface(), this->Values.data(),
                                this->Values.size(), &options)
      .release();
}

vtkSmartPointer<vtkDataObject> vtkMFAContour::ExecuteOnVolume(const mfa::Field &field,
                                                              mfa::Source *carried,
                                                              mfa_extract_options &options,
                                                              mfa::Job &job) {
  if (options.min_length > 0)
    job.Warn("MinimumLength has no effect on an isosurface.");
  options.max_points /= 2; // with its normal and triangles, each takes twice the memory
  const auto surface =
      mfa::Create<mfa_isosurface>(mfa_volume_contour, field.Spline.Volume(), this->Values.data(),
                                  this->Values.size(), &options);
  return mfa::WriteSurface(surface.get(), field, carried, job);
}

// The field's range takes a search, which is needless if the outermost levels both have contours.
void vtkMFAContour::Review(const mfa::Field &field, vtkDataObject *output) {
  const auto [least, most] = std::minmax_element(this->Values.begin(), this->Values.end());
  auto *levels = vtkDoubleArray::SafeDownCast(
      output->GetAttributes(vtkDataObject::CELL)->GetArray("Isovalue"));
  auto isDrawn = [&](double level) {
    return std::find(levels->Begin(), levels->End(), level) != levels->End();
  };
  if (this->Values.empty())
    return;
  if (isDrawn(*least) && isDrawn(*most))
    this->Reach.insert(this->Reach.end(), {*least, *most});
  else
    this->Reach.insert(this->Reach.end(), field.Range().begin(), field.Range().end());
}

// A level that one block lacks may be in another, so this waits for them all.
void vtkMFAContour::Finish(const std::vector<mfa::Result> &blocks, vtkDataObject *output,
                           mfa::Job &job) {
  std::vector<double> reach = std::exchange(this->Reach, {});
  this->Superclass::Finish(blocks, output, job);
  if (job.Ranks)
    reach = job.Ranks->Concatenate(reach);
  if (reach.empty() || job.Aborted())
    return;
  const auto [low, high] = std::minmax_element(reach.begin(), reach.end());
  const double slack = 1e-7 * (*high - *low); // the accuracy of a spline's range
  std::vector<double> outside;
  for (const double value : this->Values)
    if (value < *low - slack || value > *high + slack)
      outside.push_back(value);
  if (outside.empty())
    return;
  // Enough digits to tell the level from the nearer end.
  const double gap = std::min(std::abs(outside[0] - *low), std::abs(outside[0] - *high));
  const double digits = std::clamp(2 + std::log10(std::abs(outside[0]) / gap), 6.0, 17.0);
  job.Warn(
      mfa::Text(std::setprecision(static_cast<int>(digits)), "There is no contour at ", outside[0],
                outside.size() > 1 ? mfa::Text(" or at ", outside.size() - 1, " more levels") : "",
                ": the field ranges from ", *low, " to ", *high, "."));
}
