#include "Curves.h"

#include "Arrays.h"
#include "Job.h"
#include "Ranks.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkIdTypeArray.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkTypeInt64Array.h>
#include <vtkUnsignedCharArray.h>

#include <array>

namespace mfa {
namespace {

enum Total { Components, Loops, Undecided, MaxError, MeanError, Points, TotalCount };
const char *const TotalNames[] = {"NumberOfComponents", "NumberOfLoops", "UndecidedCells",
                                  "MaxError", "MeanError"};
using Totals = std::array<double, TotalCount>;

void WriteTotals(const Totals &totals, vtkFieldData *data) {
  for (const Total count : {Components, Loops, Undecided})
    AddValue<vtkIdTypeArray>(data, TotalNames[count], totals[count]);
  for (const Total error : {MaxError, MeanError})
    AddValue<vtkDoubleArray>(data, TotalNames[error], totals[error]);
}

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

vtkSmartPointer<vtkPolyData> WriteCurves(const mfa_graph *graph, mfa_feature feature,
                                         const std::vector<const Field *> &fields, Job &job) {
  const mfa_graph_summary &summary = *mfa_graph_summarise(graph);
  auto curves = vtkSmartPointer<vtkPolyData>::New();
  mfa_graph_buffers buffers = mfa_graph_buffers_defaults();
  vtkPointData *onPoints = curves->GetPointData();
  buffers.points = AddPoints(curves, summary.point_count);
  buffers.residuals = AddArray<vtkDoubleArray>(onPoints, "Residual", summary.point_count);
  buffers.node_types = AddArray<vtkUnsignedCharArray>(onPoints, "NodeType", summary.point_count);
  for (size_t k = 0; k < fields.size(); k++)
    buffers.values[k] = AddArray<vtkDoubleArray>(onPoints, FreeName(onPoints, fields[k]->Name),
                                                 summary.point_count);
  AddCellArrays(feature, summary.isolated_count + summary.arc_count, curves->GetCellData(),
                buffers);

  auto offsets = NewArray<vtkTypeInt64Array>("offsets", summary.arc_count + 1);
  auto ids = NewArray<vtkTypeInt64Array>("connectivity", summary.connectivity_count);
  buffers.offsets = reinterpret_cast<int64_t *>(offsets->GetPointer(0));
  buffers.connectivity = reinterpret_cast<int64_t *>(ids->GetPointer(0));
  const mfa_runtime runtime = job.Runtime();
  Call(mfa_graph_write, graph, &buffers, &runtime);

  vtkNew<vtkCellArray> lines;
  lines->SetData(offsets, ids);
  curves->SetLines(lines);
  if (summary.isolated_count > 0)
    curves->SetVerts(NewVertices(summary.isolated_count));
  WriteTotals({static_cast<double>(summary.components), static_cast<double>(summary.loops),
               static_cast<double>(summary.undecided_cells), summary.max_error, summary.mean_error},
              curves->GetFieldData());
  AddFitErrors(fields, curves);
  job.Warn(summary.warning);
  return curves;
}

void SumBlocks(vtkCompositeDataSet *blocks, vtkMultiProcessController *ranks) {
  // A row for each flat index, which only the rank that has the block fills.
  std::vector<double> table;
  std::map<size_t, vtkPolyData *> ours;
  auto each = vtk::TakeSmartPointer(blocks->NewIterator());
  for (each->InitTraversal(); !each->IsDoneWithTraversal(); each->GoToNextItem()) {
    auto *curves = vtkPolyData::SafeDownCast(each->GetCurrentDataObject());
    const size_t row = size_t{each->GetCurrentFlatIndex()} * TotalCount;
    ours[row] = curves;
    table.resize(row + TotalCount);
    for (size_t k = 0; k < Points; k++)
      table[row + k] = curves->GetFieldData()->GetArray(TotalNames[k])->GetComponent(0, 0);
    table[row + Points] = static_cast<double>(curves->GetNumberOfPoints());
  }
  MaximumOverRanks(ranks, table);

  Totals sum{};
  for (size_t row = 0; row < table.size(); row += TotalCount) {
    if (ours.count(row) > 0) {
      auto *ids = vtkIntArray::SafeDownCast(ours[row]->GetCellData()->GetArray("ComponentId"));
      for (vtkIdType k = 0; k < ids->GetNumberOfValues(); k++)
        ids->GetPointer(0)[k] += static_cast<int>(sum[Components]);
    }
    for (const Total count : {Components, Loops, Undecided, Points})
      sum[count] += table[row + count];
    sum[MaxError] = std::max(sum[MaxError], table[row + MaxError]);
    sum[MeanError] += table[row + MeanError] * table[row + Points];
  }
  sum[MeanError] /= std::max(sum[Points], 1.0);
  WriteTotals(sum, blocks->GetFieldData());
}

} // namespace mfa
