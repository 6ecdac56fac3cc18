#include "Output/Surfaces.h"

#include "Common/Arrays.h"
#include "Output/Carry.h"
#include "Output/Totals.h"

#include <vtkCellData.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

namespace mfa {
namespace {

Totals TotalsOf(const mfa_isosurface_summary &summary, const double *residuals, Ranks *ranks) {
  double most = 0, sum = 0, count = 0;
  for (size_t k = 0; k < summary.point_count; k++)
    most = std::max(most, residuals[k]), sum += residuals[k];
  std::vector<double> rows{most, sum, static_cast<double>(summary.point_count)};
  if (ranks)
    rows = ranks->Concatenate(rows);
  sum = 0;
  for (size_t k = 0; k < rows.size(); k += 3)
    most = std::max(most, rows[k]), sum += rows[k + 1], count += rows[k + 2];
  return {static_cast<double>(summary.components),
          NAN,
          static_cast<double>(summary.euler_characteristic),
          static_cast<double>(summary.undecided_cells),
          most,
          sum / std::max(count, 1.0)};
}

} // namespace

vtkSmartPointer<vtkPolyData>
WriteSurface(const mfa_isosurface_summary &summary,
             const std::function<void(const mfa_isosurface_buffers *, const mfa_runtime *)> &write,
             const Field &field, Source *carried, Job &job) {
  const size_t points = summary.point_count, triangles = summary.triangle_count;
  auto mesh = vtkSmartPointer<vtkPolyData>::New();
  mfa_isosurface_buffers buffers = mfa_isosurface_buffers_defaults();
  vtkPointData *onPoints = mesh->GetPointData();
  buffers.points = AddPoints(mesh, points);
  buffers.normals = AddArray<vtkDoubleArray>(onPoints, "Normals", points, 3);
  buffers.residuals = AddArray<vtkDoubleArray>(onPoints, "Residual", points);
  buffers.node_types = AddArray<vtkUnsignedCharArray>(onPoints, "NodeType", points);
  const std::string name = FreeName(onPoints, field.Name);
  buffers.values = AddArray<vtkDoubleArray>(onPoints, name, points);
  onPoints->SetActiveScalars(name.c_str());
  onPoints->SetActiveNormals("Normals");
  const bool carries = Carries(carried);
  std::vector<double> parameters(carries ? 3 * points : 0);
  buffers.parameters = carries ? parameters.data() : nullptr;

  vtkCellData *onCells = mesh->GetCellData();
  buffers.triangles = AddTriangles(mesh, triangles);
  buffers.component_ids = AddArray<vtkIntArray>(onCells, "ComponentId", triangles);
  buffers.certified = AddArray<vtkUnsignedCharArray>(onCells, "Certified", triangles);
  buffers.levels = AddArray<vtkDoubleArray>(onCells, "Isovalue", triangles);
  const mfa_runtime runtime = job.Runtime();
  write(&buffers, &runtime);

  WriteTotals(TotalsOf(summary, buffers.residuals, job.Ranks), mesh->GetFieldData());
  AddFitErrors({&field}, mesh);
  PlaceOnInput(std::nullopt, carries ? carried : nullptr, parameters, mesh);
  job.WarnOfEach(summary.warning);
  return mesh;
}

} // namespace mfa
