#include "Convert/Description.h"

#include <vtkCellData.h>
#include <vtkCutter.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationIntegerKey.h>
#include <vtkInformationIterator.h>
#include <vtkMatrix3x3.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>

#include <algorithm>
#include <cstring>

namespace mfa {
namespace {

mfa_number_type TypeOf(vtkDataArray *array) {
  const int type = array->GetDataType(), size = array->GetDataTypeSize();
  const int integer = (size == 1   ? MFA_INT8
                       : size == 2 ? MFA_INT16
                       : size == 4 ? MFA_INT32
                                   : MFA_INT64) +
                      (array->GetDataTypeMin() == 0); // the unsigned type follows the signed
  return type == VTK_DOUBLE  ? MFA_FLOAT64
         : type == VTK_FLOAT ? MFA_FLOAT32
                             : static_cast<mfa_number_type>(integer);
}

std::vector<double> PointsOf(vtkDataSet *data) {
  std::vector<double> points(3 * static_cast<size_t>(data->GetNumberOfPoints()));
  for (vtkIdType k = 0; k < data->GetNumberOfPoints(); k++)
    data->GetPoint(k, points.data() + 3 * k);
  return points;
}

} // namespace

Description::Description(vtkDataSet *data, Cells cells) {
  try {
    if (cells == Listed || !this->AddGrid(data)) {
      // A model that a filter has turned into a mesh is refused for that, whatever its cells.
      const bool needsCells = cells != Counted && !data->GetFieldData()->HasArray("MFADegree");
      data = needsCells ? this->CutThroughMiddle(data) : data;
      this->AddPoints(data);
      if (needsCells)
        this->AddCells(data);
      this->TriangleCells.reserve(1); // so that it is not null
      this->Data.triangle_cells = this->TriangleCells.data();
      this->Data.cell_count = static_cast<size_t>(data->GetNumberOfCells());
    }
    this->AddArrays(data->GetPointData(), MFA_ON_POINTS);
    this->AddArrays(data->GetCellData(), MFA_ON_CELLS);
    this->AddArrays(data->GetFieldData(), MFA_ON_WHOLE);
    this->Data.arrays = this->Arrays.data();
    this->Data.array_count = this->Arrays.size();
  } catch (const std::bad_alloc &) {
    this->Data.fault = "out of memory";
  } catch (const Error &error) {
    this->Data.fault = this->Texts.emplace_back(error.what()).c_str();
  }
}

// The tag is VTK's type, which an array that is carried along gets again.
mfa_array Description::Describe(vtkAbstractArray *array) {
  mfa_array own{};
  own.name = array->GetName();
  own.components = static_cast<size_t>(array->GetNumberOfComponents());
  own.count = static_cast<size_t>(array->GetNumberOfTuples());
  own.tag = array->GetDataType();
  own.is_label = own.tag == VTK_BIT;
  if (array->HasAComponentName()) {
    auto &names = this->ComponentNames.emplace_back();
    for (int c = 0; c < array->GetNumberOfComponents(); c++)
      names.push_back(array->GetComponentName(c));
    own.component_names = names.data();
  }
  vtkSmartPointer<vtkDataArray> numbers = vtkDataArray::SafeDownCast(array);
  if (numbers && numbers->GetArrayType() != vtkAbstractArray::AoSDataArrayTemplate) {
    numbers.TakeReference(
        vtkDataArray::CreateDataArray(own.is_label ? VTK_UNSIGNED_CHAR : own.tag));
    numbers->SetNumberOfComponents(array->GetNumberOfComponents());
    numbers->InsertTuples(0, array->GetNumberOfTuples(), 0, array);
  }
  if (numbers) {
    this->Kept.emplace_back(numbers);
    own.type = TypeOf(numbers);
    own.data = own.count > 0 ? numbers->GetVoidPointer(0) : nullptr;
    return own;
  }
  std::vector<std::string> texts;
  own.text_width = 1;
  for (vtkIdType k = 0; k < array->GetNumberOfValues(); k++)
    own.text_width =
        std::max(own.text_width, texts.emplace_back(array->GetVariantValue(k).ToString()).size());
  std::string &padded = this->Texts.emplace_back();
  for (const std::string &text : texts)
    padded.append(text).append(own.text_width - text.size(), '\0');
  own.data = own.count > 0 ? padded.data() : nullptr;
  return own;
}

void Description::AddArrays(vtkFieldData *arrays, mfa_association on) {
  auto *attributes = vtkDataSetAttributes::SafeDownCast(arrays);
  for (int k = 0; arrays && k < arrays->GetNumberOfArrays(); k++) {
    vtkAbstractArray *array = arrays->GetAbstractArray(k);
    if (!array->GetName())
      continue;
    mfa_array &own = this->Arrays.emplace_back(this->Describe(array));
    own.on = on;
    for (int role = 0; attributes && role < vtkDataSetAttributes::NUM_ATTRIBUTES; role++)
      own.roles |= attributes->GetAbstractAttribute(role) == array ? 1U << role : 0;
  }
}

// False if it is no grid.
bool Description::AddGrid(vtkDataSet *data) {
  auto *image = vtkImageData::SafeDownCast(data);
  auto *rectilinear = vtkRectilinearGrid::SafeDownCast(data);
  auto *curvilinear = vtkStructuredGrid::SafeDownCast(data);
  if ((!image && !rectilinear && !curvilinear) || data->GetNumberOfPoints() == 0)
    return false;
  const int *extent = image         ? image->GetExtent()
                      : rectilinear ? rectilinear->GetExtent()
                                    : curvilinear->GetExtent();
  for (size_t a = 0; a < 3; a++) {
    this->Data.first[a] = extent[2 * a];
    this->Data.count[a] = static_cast<size_t>(std::max(extent[2 * a + 1] - extent[2 * a], 0)) + 1;
    if (!rectilinear)
      continue;
    vtkDataArray *lines = a == 0   ? rectilinear->GetXCoordinates()
                          : a == 1 ? rectilinear->GetYCoordinates()
                                   : rectilinear->GetZCoordinates();
    if (!lines || static_cast<size_t>(lines->GetNumberOfTuples()) != this->Data.count[a])
      throw Error("the grid's coordinates do not fit its dimensions");
    std::vector<double> &coordinates = this->Numbers.emplace_back();
    for (vtkIdType k = 0; k < lines->GetNumberOfTuples(); k++)
      coordinates.push_back(lines->GetComponent(k, 0));
    this->Data.coordinates[a] = coordinates.data();
  }
  if (image) {
    image->GetOrigin(this->Data.origin);
    image->GetSpacing(this->Data.spacing);
    std::copy_n(image->GetDirectionMatrix()->GetData(), 9, this->Data.direction);
  }
  if (curvilinear)
    this->AddPoints(data);
  return true;
}

void Description::AddPoints(vtkDataSet *data) {
  auto *set = vtkPointSet::SafeDownCast(data);
  if (set && set->GetPoints()) {
    this->Data.points = this->Describe(set->GetPoints()->GetData());
    return;
  }
  this->Data.points.count = static_cast<size_t>(data->GetNumberOfPoints());
  this->Data.points.data = this->Numbers.emplace_back(PointsOf(data)).data();
}

// A vertex is a line with one point.
void Description::AddCells(vtkDataSet *data) {
  vtkNew<vtkGenericCell> cell;
  vtkNew<vtkIdList> corners;
  vtkNew<vtkPoints> unused;
  for (vtkIdType k = 0; k < data->GetNumberOfCells(); k++) {
    data->GetCell(k, cell);
    const int dimension = cell->GetCellDimension();
    if (dimension == 3)
      throw Error("the input is a 3D mesh, but a volume must be a grid. Apply Resample To Image to "
                  "it first");
    for (vtkIdType m = 0; dimension < 2 && m < cell->GetNumberOfPoints(); m++) {
      this->Ids.push_back(cell->GetPointId(static_cast<int>(m)));
      if (dimension == 0 || m + 1 == cell->GetNumberOfPoints())
        this->Offsets.push_back(static_cast<int64_t>(this->Ids.size()));
    }
    if (dimension < 2)
      continue;
    cell->Triangulate(0, corners, unused);
    this->Triangles.insert(this->Triangles.end(), corners->begin(), corners->end());
    this->TriangleCells.resize(this->Triangles.size() / 3, k);
  }
  this->Data.lines = {this->Offsets.size() - 1, this->Offsets.data(), this->Ids.data()};
  this->Data.triangle_count = this->TriangleCells.size();
  this->Data.triangles = this->Triangles.data();
}

// If the mesh is one cell thick, the core finds its middle, and VTK cuts its kinds of cells there.
vtkDataSet *Description::CutThroughMiddle(vtkDataSet *mesh) {
  vtkNew<vtkGenericCell> first;
  if (mesh->GetNumberOfCells() > 0)
    mesh->GetCell(0, first);
  if (first->GetCellDimension() < 3)
    return mesh;
  std::vector<int64_t> offsets{0}, ids;
  vtkNew<vtkIdList> corners;
  for (vtkIdType k = 0; k < mesh->GetNumberOfCells(); k++) {
    mesh->GetCellPoints(k, corners);
    ids.insert(ids.end(), corners->begin(), corners->end());
    offsets.push_back(static_cast<int64_t>(ids.size()));
  }
  const std::vector<double> points = PointsOf(mesh);
  const mfa_polylines cells{offsets.size() - 1, offsets.data(), ids.data()};
  double origin[3], normal[3];
  if (!mfa_find_middle_plane(points.data(), points.size() / 3, &cells, origin, normal))
    return mesh;
  vtkNew<vtkPlane> plane;
  plane->SetOrigin(origin);
  plane->SetNormal(normal);
  const auto copy = vtk::TakeSmartPointer(mesh->NewInstance());
  copy->ShallowCopy(mesh);
  vtkNew<vtkCutter> cutter;
  cutter->SetCutFunction(plane);
  cutter->GenerateTrianglesOff();
  cutter->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
  cutter->SetInputData(copy);
  cutter->Update();
  vtkPolyData *surface = cutter->GetOutput();
  surface->GetFieldData()->ShallowCopy(mesh->GetFieldData());
  this->Kept.emplace_back(surface);
  return surface;
}

mfa_choice ChoiceFrom(vtkInformation *information) {
  mfa_choice choice{};
  choice.name = information->Get(vtkDataObject::FIELD_NAME());
  if (const int role = information->Get(vtkDataObject::FIELD_ATTRIBUTE_TYPE());
      !choice.name && information->Has(vtkDataObject::FIELD_ATTRIBUTE_TYPE()) && role >= 0)
    choice.role = 1U << std::min<int>(role, vtkDataSetAttributes::NUM_ATTRIBUTES);
  if (information->Get(vtkDataObject::FIELD_ASSOCIATION()) ==
      vtkDataObject::FIELD_ASSOCIATION_CELLS)
    choice.on = MFA_ON_CELLS;
  // Newer versions of VTK can name a component too, under a key that older ones do not declare.
  vtkNew<vtkInformationIterator> each;
  each->SetInformationWeak(information);
  for (each->InitTraversal(); !each->IsDoneWithTraversal(); each->GoToNextItem())
    if (auto *key = vtkInformationIntegerKey::SafeDownCast(each->GetCurrentKey());
        key && std::strstr(key->GetName(), "COMPONENT") && information->Get(key) >= 0) {
      choice.has_component = true;
      choice.component = static_cast<size_t>(information->Get(key));
    }
  return choice;
}

} // namespace mfa
