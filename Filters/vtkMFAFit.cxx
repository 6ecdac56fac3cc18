#include "vtkMFAFit.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAFit);

vtkMFAFit::vtkMFAFit() : vtkMFAFit(MFA_MAKE_MODEL) { this->KeepsFit = false; }
vtkMFAFit::vtkMFAFit(int product) : vtkMFAAlgorithm(product, VTK_STRUCTURED_GRID) {}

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

void vtkMFAFit::Describe(mfa_request &request) {
  if (std::min(this->Listed[0], this->Listed[1]) < 2 ||
      std::max(this->Listed[0], this->Listed[1]) > 3)
    throw mfa::Error("Degree and Spans each take two numbers, or three for a volume");
  if (this->Spans[0] < 0 || this->Spans[1] < 0 || this->SpansW < 0)
    throw mfa::Error("Spans cannot be negative; use 0 to have them chosen");
  if (this->Method < Automatic || this->Method > Interpolating)
    throw mfa::Error("Method must be Automatic, Faithful, LeastSquares or Interpolating");
  constexpr mfa_fit_method methods[] = {MFA_FIT_AUTOMATIC, MFA_FIT_FAITHFUL, MFA_FIT_LEAST_SQUARES,
                                        MFA_FIT_INTERPOLATING};
  request.fit = methods[this->Method];
  request.detect_fill_values = this->DetectFillValues;
  request.missing_values = this->MissingValues.data();
  request.missing_value_count = this->MissingValues.size();
  this->ArrayNames.clear();
  for (const std::string &name : this->Arrays)
    this->ArrayNames.push_back(name.c_str());
  request.arrays = this->ArrayNames.data();
  request.array_count = this->ArrayNames.size();

  request.is_lenient = true; // a panel keeps the values of the properties that it hides
  for (int a = 0; a < 3; a++) {
    request.degree[a] = a < 2 ? this->Degree[a] : this->DegreeW;
    request.spans[a] = static_cast<size_t>(a < 2 ? this->Spans[a] : this->SpansW);
  }
  request.tolerance = this->Tolerance;
}
