// Making and reading VTK arrays.
#pragma once

#include "Common/Core.h"
#include "Common/Memory.h"

#include <vtkAOSDataArrayTemplate.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkSmartPointer.h>

#include <algorithm>
#include <string>
#include <vector>

class vtkCellArray;
class vtkDataSet;
class vtkPointSet;
class vtkPolyData;

namespace mfa {

template <typename Array>
vtkSmartPointer<Array> NewArray(const std::string &name, size_t tuples, int components = 1) {
  using Value = typename Array::ValueType;
  const size_t count = tuples * static_cast<size_t>(components);
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name.c_str());
  array->SetNumberOfComponents(components);
  array->SetArray(static_cast<Value *>(AllocateStorage(count * sizeof(Value))),
                  static_cast<vtkIdType>(count), 0);
  return array;
}

// Returns the array's storage, to be filled.
template <typename Array>
auto *AddArray(vtkFieldData *data, const std::string &name, size_t tuples, int components = 1) {
  auto array = NewArray<Array>(name, tuples, components);
  data->AddArray(array);
  return array->GetPointer(0);
}

template <typename Array, typename Value>
void AddValues(vtkFieldData *data, const std::string &name, const Value *values, size_t count) {
  std::copy_n(values, count, AddArray<Array>(data, name, count));
}

template <typename Array, typename Value>
void AddValue(vtkFieldData *data, const std::string &name, Value value) {
  *AddArray<Array>(data, name, 1) = static_cast<typename Array::ValueType>(value);
}

// Gives a data set double points, and returns their storage.
double *AddPoints(vtkPointSet *data, size_t count);
// Gives it lines, and returns the storage of their offsets and of their point ids.
std::pair<int64_t *, int64_t *> AddLines(vtkPolyData *data, size_t lines, size_t ids);
// Gives it triangles, and returns the storage of their point ids.
int64_t *AddTriangles(vtkPolyData *data, size_t count);
// Writes x, y and z of each of a data set's points.
void CopyPoints(vtkDataSet *data, double *xyz);
// One vertex cell for each of the first `count` points.
vtkSmartPointer<vtkCellArray> NewVertices(size_t count);

// A user's name, lengthened if one of our own arrays has it already.
std::string FreeName(vtkFieldData *data, std::string name);

// An array's numbers as doubles: its own storage if that will do, or else a copy.
class Doubles {
public:
  static constexpr int All = -1;
  static constexpr int Magnitude = -2;
  explicit Doubles(vtkDataArray *array, int component = All);

  const double *Data() const { return this->Borrowed ? this->Borrowed : this->Copy.data(); }
  size_t Size() const { return this->Count; }
  std::vector<double> &Writable();

private:
  const double *Borrowed = nullptr;
  std::vector<double> Copy;
  size_t Count = 0;
};

// One component of an array as the core reads it: in place, unless VTK stores it in some other way
// than plain numbers. It keeps the array alive.
class Numbers {
public:
  Numbers(vtkDataArray *array, int component);
  explicit Numbers(std::vector<double> values) : Copy(std::move(values)) {}

  mfa_numbers Get() const {
    return this->Array ? this->InPlace : mfa_numbers{this->Copy.data(), MFA_FLOAT64, {}};
  }

private:
  vtkSmartPointer<vtkDataArray> Array;
  mfa_numbers InPlace{};
  std::vector<double> Copy;
};

} // namespace mfa
