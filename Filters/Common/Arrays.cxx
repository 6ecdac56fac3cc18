#include "Common/Arrays.h"

#include <vtkArrayDispatch.h>
#include <vtkCellArray.h>
#include <vtkDataArrayRange.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkTypeInt64Array.h>

#include <cmath>
#include <numeric>

namespace mfa {

double *AddPoints(vtkPointSet *data, size_t count) {
  auto coordinates = NewArray<vtkDoubleArray>("Points", count, 3);
  vtkNew<vtkPoints> points;
  points->SetData(coordinates);
  data->SetPoints(points);
  return coordinates->GetPointer(0);
}

std::pair<int64_t *, int64_t *> AddLines(vtkPolyData *data, size_t lines, size_t ids) {
  auto offsets = NewArray<vtkTypeInt64Array>("offsets", lines + 1);
  auto connectivity = NewArray<vtkTypeInt64Array>("connectivity", ids);
  vtkNew<vtkCellArray> cells;
  cells->SetData(offsets, connectivity);
  data->SetLines(cells);
  return {reinterpret_cast<int64_t *>(offsets->GetPointer(0)),
          reinterpret_cast<int64_t *>(connectivity->GetPointer(0))};
}

int64_t *AddTriangles(vtkPolyData *data, size_t count) {
  auto offsets = NewArray<vtkTypeInt64Array>("offsets", count + 1);
  auto connectivity = NewArray<vtkTypeInt64Array>("connectivity", 3 * count);
  auto *starts = offsets->GetPointer(0);
  for (size_t k = 0; k <= count; k++)
    starts[k] = 3 * static_cast<vtkTypeInt64>(k);
  vtkNew<vtkCellArray> cells;
  cells->SetData(offsets, connectivity);
  data->SetPolys(cells);
  return reinterpret_cast<int64_t *>(connectivity->GetPointer(0));
}

void CopyPoints(vtkDataSet *data, double *xyz) {
  for (vtkIdType k = 0; k < data->GetNumberOfPoints(); k++)
    data->GetPoint(k, xyz + 3 * k);
}

vtkSmartPointer<vtkCellArray> NewVertices(size_t count) {
  auto offsets = NewArray<vtkTypeInt64Array>("offsets", count + 1);
  auto ids = NewArray<vtkTypeInt64Array>("connectivity", count);
  std::iota(offsets->GetPointer(0), offsets->GetPointer(0) + count + 1, 0);
  std::iota(ids->GetPointer(0), ids->GetPointer(0) + count, 0);
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  cells->SetData(offsets, ids);
  return cells;
}

std::string FreeName(vtkFieldData *data, std::string name) {
  while (data->HasArray(name.c_str()))
    name += "_2";
  return name;
}

Doubles::Doubles(vtkDataArray *array, int component) {
  const auto width = static_cast<size_t>(array->GetNumberOfComponents());
  this->Count = static_cast<size_t>(array->GetNumberOfTuples()) * (component == All ? width : 1);
  auto *plain = vtkAOSDataArrayTemplate<double>::FastDownCast(array);
  if (plain && (component == All || (width == 1 && component == 0))) {
    this->Borrowed = plain->GetPointer(0);
    return;
  }
  this->Copy.reserve(this->Count);
  PreferHugePages(this->Copy.data(), this->Count * sizeof(double));
  this->Copy.resize(this->Count);
  const size_t step = component == All ? 1 : width;
  const size_t first = component < 0 ? 0 : static_cast<size_t>(component);
  auto convert = [&](auto *typed) {
    const auto values = vtk::DataArrayValueRange(typed);
    auto at = [&](size_t k) { return static_cast<double>(values[static_cast<vtkIdType>(k)]); };
    for (size_t k = 0; k < this->Count; k++) {
      this->Copy[k] = at(k * step + first);
      for (size_t c = 1; component == Magnitude && c < width; c++)
        this->Copy[k] = std::hypot(this->Copy[k], at(k * step + c));
    }
  };
  if (!vtkArrayDispatch::Dispatch::Execute(array, convert))
    convert(array);
}

std::vector<double> &Doubles::Writable() {
  if (this->Borrowed)
    this->Copy.assign(this->Borrowed, this->Borrowed + this->Count);
  this->Borrowed = nullptr;
  return this->Copy;
}

Numbers::Numbers(vtkDataArray *array, int component) {
  const int type = array->GetDataType(), size = array->GetDataTypeSize();
  if (array->GetArrayType() != vtkAbstractArray::AoSDataArrayTemplate ||
      array->GetNumberOfTuples() == 0) {
    this->Copy = std::move(Doubles(array, component).Writable());
    return;
  }
  const int integer = (size == 1   ? MFA_INT8
                       : size == 2 ? MFA_INT16
                       : size == 4 ? MFA_INT32
                                   : MFA_INT64) +
                      (array->GetDataTypeMin() == 0); // the unsigned type follows the signed
  this->Array = array;
  this->InPlace = {array->GetVoidPointer(component),
                   type == VTK_DOUBLE  ? MFA_FLOAT64
                   : type == VTK_FLOAT ? MFA_FLOAT32
                                       : static_cast<mfa_number_type>(integer),
                   {static_cast<ptrdiff_t>(size) * array->GetNumberOfComponents()}};
}

} // namespace mfa
