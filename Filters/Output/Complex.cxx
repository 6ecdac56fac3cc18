#include "Output/Complex.h"

#include "Common/Arrays.h"
#include "Output/Carry.h"
#include "Output/Curves.h"
#include "Output/Grids.h"
#include "Output/Longitudes.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdTypeArray.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

namespace mfa {
namespace {

constexpr int Diagonal = MFA_PAIR_RANGE + 1;

const mfa_complex_point &PointAt(const Simplified &from, int64_t id) {
  return *mfa_complex_point_at(from.Complex, static_cast<size_t>(id));
}

double *AddField(const Simplified &from, vtkPointData *data, size_t count) {
  const std::string name = FreeName(data, from.Field->Name);
  double *values = AddArray<vtkDoubleArray>(data, name, count);
  data->SetActiveScalars(name.c_str());
  return values;
}

// By the stability theorem, no change of up to the fit's error removes a pair above twice that.
void MarkInData(const Simplified &from, const double *persistence, size_t count,
                vtkFieldData *data) {
  const double error = from.Field->MaxError;
  if (!std::isnan(error))
    std::transform(persistence, persistence + count,
                   AddArray<vtkUnsignedCharArray>(data, "InData", count),
                   [error](double each) { return each > 2 * error; });
}

} // namespace

vtkSmartPointer<vtkPolyData> WriteSeparatrices(const Simplified &from, Job &job) {
  const mfa_skeleton_summary &size = *mfa_skeleton_summarise(from.Skeleton);
  auto output = vtkSmartPointer<vtkPolyData>::New();
  vtkCellData *cells = output->GetCellData();
  mfa_skeleton_buffers buffers = mfa_skeleton_buffers_defaults();
  buffers.points = AddPoints(output, size.point_count);
  buffers.node_types =
      AddArray<vtkUnsignedCharArray>(output->GetPointData(), "NodeType", size.point_count);
  buffers.values = AddField(from, output->GetPointData(), size.point_count);
  const bool carries = from.Carried && !from.Carried->OtherArrays().empty();
  std::vector<double> parameters(carries ? 2 * size.point_count : 0);
  buffers.parameters = carries ? parameters.data() : nullptr;
  buffers.ascending = AddArray<vtkIntArray>(cells, "SeparatrixType", size.arc_count);
  buffers.persistence = AddArray<vtkDoubleArray>(cells, "Persistence", size.arc_count);
  buffers.certified = AddArray<vtkUnsignedCharArray>(cells, "Certified", size.arc_count);
  cells->SetActiveScalars("SeparatrixType");
  std::tie(buffers.offsets, buffers.connectivity) =
      AddLines(output, size.arc_count, size.connectivity_count);
  const mfa_runtime runtime = job.Runtime();
  Call(mfa_skeleton_write, from.Skeleton, &buffers, &runtime);
  NoteClasses(cells->GetScalars(), output);
  PlaceOnInput(from.West, from.Carried, parameters, output);
  if (from.West)
    CutAtJumps(*from.West, output);
  return output;
}

vtkSmartPointer<vtkPolyData> WriteKeptPoints(const Simplified &from) {
  const size_t count = mfa_skeleton_summarise(from.Skeleton)->kept_points;
  auto output = vtkSmartPointer<vtkPolyData>::New();
  vtkPointData *data = output->GetPointData();
  double *positions = AddPoints(output, count);
  auto *types = AddArray<vtkUnsignedCharArray>(data, "NodeType", count);
  auto *persistence = AddArray<vtkDoubleArray>(data, "Persistence", count);
  auto *onBorder = AddArray<vtkUnsignedCharArray>(data, "OnBorder", count);
  auto *partners = AddArray<vtkIdTypeArray>(data, "PartnerId", count);
  auto *certified = AddArray<vtkUnsignedCharArray>(data, "Certified", count);
  std::vector<double> parameters, values;
  for (size_t k = 0; k < count; k++) {
    const mfa_complex_point &point = *mfa_complex_point_at(from.Complex, k);
    std::copy_n(point.position, 3, positions + 3 * k);
    types[k] = static_cast<unsigned char>(point.type);
    persistence[k] = point.persistence;
    onBorder[k] = point.on_border;
    partners[k] = point.partner < static_cast<int64_t>(count) ? point.partner : -1;
    certified[k] = point.certified;
    values.push_back(point.value);
    parameters.insert(parameters.end(), point.parameters, point.parameters + 2);
  }
  MarkInData(from, persistence, count, data);
  std::copy(values.begin(), values.end(), AddField(from, data, count));
  PlaceOnInput(from.West, from.Carried, parameters, output);
  output->SetVerts(NewVertices(count));
  return output;
}

// Each pair is a line from the diagonal up to its birth and death, as TTK draws it.
vtkSmartPointer<vtkPolyData> WriteDiagram(const Simplified &from) {
  const size_t pairs = mfa_complex_summarise(from.Complex)->pair_count, count = pairs + (pairs > 0);
  const auto kept = static_cast<int64_t>(mfa_skeleton_summarise(from.Skeleton)->kept_points);
  auto output = vtkSmartPointer<vtkPolyData>::New();
  vtkCellData *cells = output->GetCellData();
  double *positions = AddPoints(output, 2 * count), low = HUGE_VAL, high = -HUGE_VAL;
  auto *nodeTypes = AddArray<vtkUnsignedCharArray>(output->GetPointData(), "NodeType", 2 * count);
  auto *types = AddArray<vtkIntArray>(cells, "PairType", count);
  auto *births = AddArray<vtkDoubleArray>(cells, "Birth", count);
  auto *deaths = AddArray<vtkDoubleArray>(cells, "Death", count);
  auto *persistence = AddArray<vtkDoubleArray>(cells, "Persistence", count);
  auto *certified = AddArray<vtkUnsignedCharArray>(cells, "Certified", count);
  auto *isKept = AddArray<vtkUnsignedCharArray>(cells, "Kept", count);
  const auto [offsets, ids] = AddLines(output, count, 2 * count);
  offsets[0] = 0;
  for (size_t k = 0; k < count; k++) {
    const mfa_pair *pair = mfa_complex_pair_at(from.Complex, k);
    births[k] = pair ? PointAt(from, pair->lower).value : low;
    deaths[k] = pair ? PointAt(from, pair->upper).value : high;
    low = std::min(low, births[k]), high = std::max(high, deaths[k]);
    const double ends[] = {births[k], births[k], 0, pair ? births[k] : deaths[k], deaths[k], 0};
    std::copy_n(ends, 6, positions + 6 * k);
    for (size_t end = 0; end < 2; end++) {
      nodeTypes[2 * k + end] =
          pair ? PointAt(from, end ? pair->upper : pair->lower).type : MFA_NODE_REGULAR;
      ids[2 * k + end] = static_cast<int64_t>(2 * k + end);
    }
    offsets[k + 1] = static_cast<int64_t>(2 * k + 2);
    types[k] = pair ? pair->type : Diagonal;
    persistence[k] = pair ? std::max(deaths[k] - births[k], 0.0) : 0;
    certified[k] = pair && pair->certified;
    isKept[k] = pair && (pair->type == MFA_PAIR_MAXIMUM ? pair->upper : pair->lower) < kept;
  }
  MarkInData(from, persistence, count, cells);
  cells->SetActiveScalars("PairType");
  return output;
}

vtkSmartPointer<vtkDataSet> WriteBasins(const Simplified &from, int ratio, Basins &basins,
                                        Job &job) {
  const mfa_field *field = from.Field->Spline.Surface();
  const mfa_runtime runtime = job.Runtime();
  mfa_sample_buffers buffers = mfa_sample_buffers_defaults();
  auto output = NewGrid(from.Field->Spline, ratio, false, 3, buffers);
  const auto count = static_cast<size_t>(output->GetNumberOfPoints());
  if (basins.Ratio != ratio) {
    basins = {0, std::vector<int32_t>(count), std::vector<int32_t>(count)};
    Call(mfa_complex_basins, from.Complex, ratio, basins.Minima.data(), basins.Maxima.data(),
         &runtime);
    basins.Ratio = ratio;
  }
  vtkPointData *data = output->GetPointData();
  for (const auto &[name, found] :
       {std::pair("MinimumId", &basins.Minima), std::pair("MaximumId", &basins.Maxima)}) {
    int32_t *ids = AddArray<vtkIntArray>(data, name, count);
    std::copy(found->begin(), found->end(), ids);
    mfa_skeleton_merge(from.Skeleton, ids, count);
  }
  buffers.values = AddField(from, data, count);
  Call(mfa_field_sample, field, ratio, &buffers, &runtime);
  HideUnknown({buffers.values}, count, data);
  return output;
}

} // namespace mfa
