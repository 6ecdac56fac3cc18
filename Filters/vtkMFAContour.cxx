#include "vtkMFAContour.h"

#include "Input/Fields.h"
#include "Input/ModelReader.h"
#include "Output/Curves.h"
#include "Output/Surfaces.h"
#include "Pipeline/Job.h"

#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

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

void vtkMFAContour::Prepare(mfa::Job &job) {
  if (this->Fit != AutomaticFit && this->Fit != FaithfulFit)
    throw mfa::Error("Fit must be Automatic or Faithful");
  job.KeepsLayers = this->GetMethod() != Tracing;
  if (this->Fit == AutomaticFit && job.Smoothing == 0 && this->GetMethod() != Tracing)
    job.Fit = mfa::Fitting::InPlace;
}

vtkSmartPointer<vtkPolyData> vtkMFAContour::DrawInPlace(const Inputs &inputs,
                                                        const mfa_extract_options &options,
                                                        mfa::Job &job) {
  const mfa::Field &field = *inputs.Fields[0];
  const auto set = mfa::Create<mfa_level_set>(mfa_interpolant_contour, field.InPlace->Core.get(), 0,
                                              this->Values.data(), this->Values.size(), &options);
  auto output =
      inputs.Origin->Dimension == 3
          ? mfa::WriteSurface(
                *mfa_level_set_surface(set.get()),
                [&](auto... into) { mfa::Call(mfa_level_set_write_surface, set.get(), into...); },
                field, inputs.Carried, job)
          : mfa::WriteCurves(
                *mfa_level_set_curves(set.get()),
                [&](auto... into) { mfa::Call(mfa_level_set_write_curves, set.get(), into...); },
                MFA_CONTOUR, inputs.Fields, inputs.Carried, inputs.Origin->West, job);
  mfa::AddValue<vtkUnsignedCharArray>(output->GetFieldData(), mfa::InterpolatingName, 1);
  return output;
}

vtkSmartPointer<vtkPolyData> vtkMFAContour::DrawModelSurface(const Inputs &inputs,
                                                             const mfa_extract_options &options,
                                                             mfa::Job &job) {
  const mfa::Field &field = *inputs.Fields[0];
  const auto surface =
      mfa::Create<mfa_isosurface>(mfa_volume_contour, field.Spline.Volume(), this->Values.data(),
                                  this->Values.size(), &options);
  return mfa::WriteSurface(
      *mfa_isosurface_summarise(surface.get()),
      [&](auto... into) { mfa::Call(mfa_isosurface_write, surface.get(), into...); }, field,
      inputs.Carried, job);
}

vtkSmartPointer<vtkPolyData> vtkMFAContour::Draw(const Inputs &inputs, mfa_extract_options options,
                                                 mfa::Job &job) {
  const bool solid = inputs.Origin->Dimension == 3;
  if (solid && options.min_length > 0)
    job.Warn("MinimumLength has no effect on an isosurface.");
  if (solid) // with its normal and triangles, each point takes twice the memory
    options.max_points /= 2;
  auto output = inputs.Fields[0]->InPlace ? this->DrawInPlace(inputs, options, job)
                : solid                   ? this->DrawModelSurface(inputs, options, job)
                                          : this->Superclass::Draw(inputs, options, job);
  this->NoteReach(*inputs.Fields[0], output);
  return output;
}

// A spline's range takes a search, which is needless if the outermost levels both have contours. A
// smooth peak may rise past the samples' range, so the levels that are drawn count too.
void vtkMFAContour::NoteReach(const mfa::Field &field, vtkPolyData *output) {
  if (this->Values.empty())
    return;
  const auto [least, most] = std::minmax_element(this->Values.begin(), this->Values.end());
  auto *levels = vtkDoubleArray::SafeDownCast(output->GetCellData()->GetArray("Isovalue"));
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (auto level = levels->Begin(); level != levels->End() && (low > *least || high < *most);
       ++level)
    low = std::min(low, *level), high = std::max(high, *level);
  if (low <= high)
    this->Reach.insert(this->Reach.end(), {low, high});
  if (low > *least || high < *most)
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
