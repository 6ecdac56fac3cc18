#include "Output/Curves.h"

#include "Common/Arrays.h"
#include "Output/Carry.h"
#include "Output/Longitudes.h"
#include "Output/Totals.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkMath.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>

namespace mfa {
namespace {

void AddCellArrays(mfa_feature feature, size_t cells, vtkCellData *data,
                   mfa_graph_buffers &buffers) {
  buffers.component_ids = AddArray<vtkIntArray>(data, "ComponentId", cells);
  buffers.lengths = AddArray<vtkDoubleArray>(data, "Length", cells);
  buffers.certified = AddArray<vtkUnsignedCharArray>(data, "Certified", cells);
  if (feature == MFA_CONTOUR) {
    buffers.levels = AddArray<vtkDoubleArray>(data, "Isovalue", cells);
    return;
  }
  const char *classes = feature == MFA_JACOBI_SET ? "JacobiClass" : "RidgeValleyClass";
  buffers.classes = AddArray<vtkIntArray>(data, classes, cells);
  buffers.strengths = AddArray<vtkDoubleArray>(data, "Strength", cells);
  if (feature == MFA_JACOBI_SET)
    buffers.alignments = AddArray<vtkIntArray>(data, "Alignment", cells);
  data->SetActiveScalars(classes);
}

} // namespace

vtkSmartPointer<vtkPolyData>
WriteCurves(const mfa_graph_summary &summary,
            const std::function<void(const mfa_graph_buffers *, const mfa_runtime *)> &write,
            mfa_feature feature, const std::vector<const Field *> &fields, Source *carried,
            std::optional<double> west, Job &job) {
  auto curves = vtkSmartPointer<vtkPolyData>::New();
  mfa_graph_buffers buffers = mfa_graph_buffers_defaults();
  vtkPointData *onPoints = curves->GetPointData();
  buffers.points = AddPoints(curves, summary.point_count);
  buffers.residuals = AddArray<vtkDoubleArray>(onPoints, "Residual", summary.point_count);
  buffers.node_types = AddArray<vtkUnsignedCharArray>(onPoints, "NodeType", summary.point_count);
  for (size_t k = 0; k < fields.size(); k++) {
    const std::string name = FreeName(onPoints, fields[k]->Name);
    buffers.values[k] = AddArray<vtkDoubleArray>(onPoints, name, summary.point_count);
    if (k == 0)
      onPoints->SetActiveScalars(name.c_str());
  }
  const bool carries = Carries(carried);
  std::vector<double> parameters(carries ? 2 * summary.point_count : 0);
  buffers.parameters = carries ? parameters.data() : nullptr;
  AddCellArrays(feature, summary.isolated_count + summary.arc_count, curves->GetCellData(),
                buffers);

  std::tie(buffers.offsets, buffers.connectivity) =
      AddLines(curves, summary.arc_count, summary.connectivity_count);
  const mfa_runtime runtime = job.Runtime();
  write(&buffers, &runtime);

  if (summary.isolated_count > 0)
    curves->SetVerts(NewVertices(summary.isolated_count));
  WriteTotals({static_cast<double>(summary.components), static_cast<double>(summary.loops), NAN,
               static_cast<double>(summary.undecided_cells), summary.max_error, summary.mean_error},
              curves->GetFieldData());
  AddFitErrors(fields, curves);
  if (feature != MFA_CONTOUR)
    NoteClasses(curves->GetCellData()->GetScalars(), curves);
  PlaceOnInput(west, carries ? carried : nullptr, parameters, curves);
  if (west)
    CutAtJumps(*west, curves);
  job.WarnOfEach(summary.warning);
  return curves;
}

vtkIdType CopyPoint(vtkPolyData *curves, vtkIdType id, const Vector &at) {
  const vtkIdType copy = curves->GetPoints()->InsertNextPoint(at.data());
  vtkPointData *data = curves->GetPointData();
  for (int k = 0; k < data->GetNumberOfArrays(); k++)
    data->GetAbstractArray(k)->InsertTuple(copy, id, data->GetAbstractArray(k));
  data->GetArray("NodeType")->SetComponent(copy, 0, MFA_NODE_REGULAR);
  return copy;
}

double LengthOf(vtkPolyData *curves, const std::vector<vtkIdType> &line) {
  double length = 0;
  Vector last{};
  for (size_t k = 1; k < line.size(); k++) {
    curves->GetPoint(line[k - 1], last.data());
    length += std::sqrt(vtkMath::Distance2BetweenPoints(last.data(), curves->GetPoint(line[k])));
  }
  return length;
}

void NoteClasses(vtkDataArray *classes, vtkDataObject *output) {
  constexpr int most = MFA_NODE_JUNCTION + 1;
  auto *present = AddArray<vtkUnsignedCharArray>(output->GetFieldData(), "MFAClasses", 1, most);
  std::fill_n(present, most, 0);
  const Doubles values(classes);
  for (size_t k = 0; k < values.Size(); k++)
    present[static_cast<size_t>(values.Data()[k])] = 1;
}

} // namespace mfa
