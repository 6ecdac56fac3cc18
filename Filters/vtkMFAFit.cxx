#include "vtkMFAFit.h"

#include "Input/Fields.h"
#include "Input/Fitting.h"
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

vtkSmartPointer<vtkDataObject> vtkMFAFit::Execute(vtkDataSet *input, vtkDataSet *, mfa::Job &job) {
  const vtkSmartPointer<vtkDataSet> whole = mfa::WholeOf(input, job);
  if (mfa::IsModel(whole))
    throw mfa::Error("the input is a model already, and its values are control values. To fit it "
                     "again, apply MFA Sample first");
  if (std::min(this->Listed[0], this->Listed[1]) < 2 ||
      std::max(this->Listed[0], this->Listed[1]) > 3)
    throw mfa::Error("Degree and Spans each take two numbers, or three for a volume");
  if (this->Spans[0] < 0 || this->Spans[1] < 0 || this->SpansW < 0)
    throw mfa::Error("Spans cannot be negative; use 0 to have them chosen");
  if (this->Method < Automatic || this->Method > LeastSquares)
    throw mfa::Error("Method must be Automatic, Faithful or LeastSquares");
  mfa_fit_options options = mfa_fit_defaults();
  const bool sized = this->Spans[0] != 0 || this->Spans[1] != 0 || this->SpansW != 0 ||
                     this->Tolerance != options.tolerance;
  if (this->Method == Faithful || (this->Method == Automatic && !sized))
    options.method = MFA_FIT_FAITHFUL;
  for (int a = 0; a < 2; a++) {
    options.degree[a] = this->Degree[a];
    options.spans[a] = static_cast<size_t>(this->Spans[a]);
  }
  options.w = {static_cast<size_t>(this->SpansW), this->DegreeW};
  options.tolerance = this->Tolerance;
  options.detect_fill = this->DetectFillValues;
  options.missing_values = this->MissingValues.data();
  options.missing_value_count = this->MissingValues.size();

  const std::vector<mfa::Selection> selections = mfa::SelectAll(whole, this->Arrays, job);
  std::vector<std::string> names;
  names.reserve(selections.size());
  for (const mfa::Selection &selection : selections)
    names.push_back(selection.Name);
  return mfa::WriteModel(mfa::Fit(whole, selections, options, job).get(), names);
}
