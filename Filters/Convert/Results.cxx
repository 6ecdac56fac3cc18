#include "Convert/Results.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStructuredGrid.h>
#include <vtkTable.h>
#include <vtkTypeInt64Array.h>

#include <algorithm>
#include <cstring>

namespace mfa {
namespace {

// Control values reach further than their field. This array gives the field's range as its own,
// until it is changed, so that ParaView's colour maps and panels show that.
class ControlValues : public vtkDoubleArray {
public:
  static ControlValues *New() { VTK_STANDARD_NEW_BODY(ControlValues); }

  void SetFieldRange(const double range[2]) {
    std::copy_n(range, 2, this->FieldRange);
    this->Since = this->GetMTime();
  }

protected:
  bool ComputeScalarRange(double *range, const unsigned char *ghosts, unsigned char skip) override {
    return this->Recall(range) || vtkDoubleArray::ComputeScalarRange(range, ghosts, skip);
  }
  bool ComputeFiniteScalarRange(double *range, const unsigned char *ghosts,
                                unsigned char skip) override {
    return this->Recall(range) || vtkDoubleArray::ComputeFiniteScalarRange(range, ghosts, skip);
  }
  using vtkDoubleArray::ComputeFiniteScalarRange;
  using vtkDoubleArray::ComputeScalarRange;

private:
  bool Recall(double *range) {
    if (this->Since == this->GetMTime())
      std::copy_n(this->FieldRange, 2, range);
    return this->Since == this->GetMTime();
  }

  double FieldRange[2] = {0, 0};
  vtkMTimeType Since = 0;
};

// In the order of mfa_number_type.
constexpr int Types[] = {VTK_DOUBLE,
                         VTK_FLOAT,
                         VTK_SIGNED_CHAR,
                         VTK_UNSIGNED_CHAR,
                         VTK_SHORT,
                         VTK_UNSIGNED_SHORT,
                         VTK_INT,
                         VTK_UNSIGNED_INT,
                         sizeof(vtkIdType) == 8 ? VTK_ID_TYPE : VTK_LONG_LONG,
                         VTK_UNSIGNED_LONG_LONG};

void TakeOver(const mfa_dataset &part, const void *memory, size_t count, vtkAbstractArray *array) {
  if (!mfa_part_release(&part, memory))
    throw Error("an array of the result was taken twice");
  array->SetVoidArray(const_cast<void *>(memory), static_cast<vtkIdType>(count), 0);
}

vtkSmartPointer<vtkAbstractArray> ToVTK(const mfa_dataset &part, const mfa_array &from) {
  const int type = from.tag ? from.tag : from.text_width ? VTK_STRING : Types[from.type];
  auto array = vtk::TakeSmartPointer(from.range ? ControlValues::New()
                                                : vtkAbstractArray::CreateArray(type));
  const size_t count = from.count * from.components;
  array->SetName(from.name);
  array->SetNumberOfComponents(static_cast<int>(from.components));
  for (size_t c = 0; from.component_names && c < from.components; c++)
    if (from.component_names[c])
      array->SetComponentName(static_cast<vtkIdType>(c), from.component_names[c]);
  if (!from.text_width && type != VTK_BIT) {
    TakeOver(part, from.data, count, array);
    return array;
  }
  array->SetNumberOfValues(static_cast<vtkIdType>(count));
  const char *value = static_cast<const char *>(from.data);
  for (size_t k = 0; k < count; k++, value += std::max<size_t>(from.text_width, 1))
    array->SetVariantValue(static_cast<vtkIdType>(k),
                           from.text_width
                               ? vtkVariant(std::string(value, strnlen(value, from.text_width)))
                               : vtkVariant(int{*value != 0}));
  return array;
}

void AddArrays(const mfa_dataset &part, mfa_association on, vtkFieldData *data) {
  auto *attributes = vtkDataSetAttributes::SafeDownCast(data);
  for (size_t k = 0; k < part.array_count; k++) {
    const mfa_array &from = *mfa_array_at(&part, k);
    if (from.on != on)
      continue;
    const auto array = ToVTK(part, from);
    const int index = data->AddArray(array);
    for (int role = 0; attributes && role < vtkDataSetAttributes::NUM_ATTRIBUTES; role++)
      if (from.roles >> role & 1)
        attributes->SetActiveAttribute(index, role);
    if (from.range)
      static_cast<ControlValues *>(array.Get())->SetFieldRange(from.range);
  }
}

vtkSmartPointer<vtkTypeInt64Array> Ids(const mfa_dataset &part, const int64_t *ids, size_t count) {
  auto array = vtkSmartPointer<vtkTypeInt64Array>::New();
  TakeOver(part, ids, count, array);
  return array;
}

// VTK ends the process if an allocation of its own fails, so the core makes this one.
vtkSmartPointer<vtkTypeInt64Array> Multiples(int64_t step, size_t count) {
  auto *numbers = static_cast<int64_t *>(mfa_allocate_array(count, sizeof(int64_t)));
  if (!numbers)
    throw std::bad_alloc();
  for (size_t k = 0; k < count; k++)
    numbers[k] = step * static_cast<int64_t>(k);
  auto array = vtkSmartPointer<vtkTypeInt64Array>::New();
  array->SetVoidArray(numbers, static_cast<vtkIdType>(count), 0);
  return array;
}

vtkSmartPointer<vtkCellArray> Cells(vtkTypeInt64Array *offsets, vtkTypeInt64Array *ids) {
  auto cells = vtkSmartPointer<vtkCellArray>::New();
  cells->SetData(offsets, ids);
  return cells;
}

vtkSmartPointer<vtkDataSet> NewMesh(const mfa_dataset &part) {
  auto mesh = vtkSmartPointer<vtkPolyData>::New();
  const mfa_polylines &lines = part.lines;
  if (part.vertex_count > 0)
    mesh->SetVerts(Cells(Multiples(1, part.vertex_count + 1), Multiples(1, part.vertex_count)));
  if (lines.offsets) {
    const auto ids = Ids(part, lines.ids, static_cast<size_t>(lines.offsets[lines.count]));
    mesh->SetLines(Cells(Ids(part, lines.offsets, lines.count + 1), ids));
  }
  if (part.triangles)
    mesh->SetPolys(Cells(Multiples(3, part.triangle_count + 1),
                         Ids(part, part.triangles, 3 * part.triangle_count)));
  return mesh;
}

vtkSmartPointer<vtkDataSet> NewGrid(const mfa_dataset &part) {
  int size[3];
  std::transform(part.count, part.count + 3, size,
                 [](size_t count) { return static_cast<int>(count); });
  if (part.points.data || part.count[0] == 0) {
    auto grid = vtkSmartPointer<vtkStructuredGrid>::New();
    if (part.points.data)
      grid->SetDimensions(size);
    return grid;
  }
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(size);
  image->SetOrigin(part.origin);
  image->SetSpacing(part.spacing);
  image->SetDirectionMatrix(part.direction);
  return image;
}

} // namespace

void AddFieldData(const mfa_dataset &part, vtkDataObject *object) {
  AddArrays(part, MFA_ON_WHOLE, object->GetFieldData());
}

vtkSmartPointer<vtkDataObject> ToVTK(const mfa_dataset &part, int type) {
  if (type == VTK_TABLE) {
    auto table = vtkSmartPointer<vtkTable>::New();
    AddArrays(part, MFA_ON_POINTS, table->GetRowData());
    AddFieldData(part, table);
    return table;
  }
  const auto data = type == VTK_POLY_DATA ? NewMesh(part) : NewGrid(part);
  if (part.points.data) {
    vtkNew<vtkPoints> points;
    points->SetData(vtkDataArray::SafeDownCast(ToVTK(part, part.points)));
    vtkPointSet::SafeDownCast(data)->SetPoints(points);
  }
  AddArrays(part, MFA_ON_POINTS, data->GetPointData());
  AddArrays(part, MFA_ON_CELLS, data->GetCellData());
  AddFieldData(part, data);
  return data;
}

} // namespace mfa
