#include "vtkMFAFit.h"

#include "Input/Fields.h"
#include "Output/ModelWriter.h"

#include <vtkDataArray.h>
#include <vtkObjectFactory.h>
#include <vtkStructuredGrid.h>

vtkStandardNewMacro(vtkMFAFit);

void vtkMFAFit::SetNumberOfDegrees(int count) {
  this->Listed[0] = count;
  this->DegreeW = 0;
  this->Modified();
}

void vtkMFAFit::SetDegreeAlong(int axis, int degree) {
  (axis == 0 || axis == 1 ? this->Degree[axis] : this->DegreeW) = degree;
  this->Modified();
}

void vtkMFAFit::SetNumberOfSpanCounts(int count) {
  this->Listed[1] = count;
  this->SpansW = 0;
  this->Modified();
}

void vtkMFAFit::SetSpansAlong(int axis, int spans) {
  (axis == 0 || axis == 1 ? this->Spans[axis] : this->SpansW) = spans;
  this->Modified();
}

void vtkMFAFit::AddMissingValue(double value) {
  this->MissingValues.push_back(value);
  this->Modified();
}

void vtkMFAFit::ClearMissingValues() {
  this->MissingValues.clear();
  this->Modified();
}

void vtkMFAFit::AddArray(const char *name) {
  if (name && *name)
    this->Arrays.emplace_back(name);
  this->Modified();
}

void vtkMFAFit::ClearArrays() {
  this->Arrays.clear();
  this->Modified();
}

mfa::Choice vtkMFAFit::GetLeadingChoice() { return {this->Arrays.empty() ? "" : this->Arrays[0]}; }

void vtkMFAFit::Prepare(mfa::Job &job) { job.KeepsLayers = this->Method == Interpolating; }

vtkSmartPointer<vtkDataObject> vtkMFAFit::Execute(vtkDataSet *input, vtkDataSet *, mfa::Job &job) {
  if (std::min(this->Listed[0], this->Listed[1]) < 2 ||
      std::max(this->Listed[0], this->Listed[1]) > 3)
    throw mfa::Error("Degree and Spans each take two numbers, or three for a volume");
  if (this->Spans[0] < 0 || this->Spans[1] < 0 || this->SpansW < 0)
    throw mfa::Error("Spans cannot be negative; use 0 to have them chosen");
  if (this->Method < Automatic || this->Method > Interpolating)
    throw mfa::Error("Method must be Automatic, Faithful, LeastSquares or Interpolating");
  mfa_fit_options options = mfa_fit_defaults();
  const bool sized = this->Spans[0] != 0 || this->Spans[1] != 0 || this->SpansW != 0 ||
                     this->Tolerance != options.tolerance;
  if (this->Method == Faithful || (this->Method == Automatic && !sized))
    options.method = MFA_FIT_FAITHFUL;
  if (this->Method == Interpolating) {
    options.method = MFA_FIT_INTERPOLATING;
    auto isSet = [&](int degree) { return degree != 3 && degree != options.degree[0]; };
    if (sized || isSet(this->Degree[0]) || isSet(this->Degree[1]))
      job.Warn("The interpolating fit is cubic, with a span for each cell, so Degree, Spans and "
               "Tolerance have no effect on it.");
  }
  for (int a = 0; a < 2; a++) {
    options.degree[a] = this->Degree[a];
    options.spans[a] = static_cast<size_t>(this->Spans[a]);
  }
  options.w = {static_cast<size_t>(this->SpansW), this->DegreeW};
  options.tolerance = this->Tolerance;
  options.detect_fill = this->DetectFillValues;
  options.missing_values = this->MissingValues.data();
  options.missing_value_count = this->MissingValues.size();

  const vtkSmartPointer<vtkDataSet> whole = mfa::WholeOf(input, job, [&](vtkDataSet *data) {
    return mfa::HasDistinctLayers(data, mfa::SelectAll(data, this->Arrays, job), options);
  });
  if (mfa::IsModel(whole))
    throw mfa::Error("the input is a model already, and its values are control values. To fit it "
                     "again, apply MFA Sample first");
  const std::vector<mfa::Selection> selections = mfa::SelectAll(whole, this->Arrays, job);
  std::vector<std::string> names;
  names.reserve(selections.size());
  for (const mfa::Selection &selection : selections)
    names.push_back(selection.Name);
  return mfa::WriteModel(mfa::Fit(whole, selections, options, job).get(), names);
}
