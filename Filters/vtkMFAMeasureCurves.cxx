#include "vtkMFAMeasureCurves.h"

#include "Common/Arrays.h"
#include "Input/Fields.h"
#include "Output/Curves.h"
#include "Pipeline/Gather.h"

#include <vtkCellType.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkTable.h>

vtkStandardNewMacro(vtkMFAMeasureCurves);

namespace {

// Pairs of point ids. A vertex is paired with itself.
std::vector<int64_t> SegmentsOf(vtkDataSet *curves) {
  std::vector<int64_t> segments;
  vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < curves->GetNumberOfCells(); cell++) {
    const int type = curves->GetCellType(cell);
    const bool line = type == VTK_LINE || type == VTK_POLY_LINE;
    if (!line && type != VTK_VERTEX && type != VTK_POLY_VERTEX && type != VTK_EMPTY_CELL)
      throw mfa::Error(
          "the Curves input has cells that are not lines; check the order of the two inputs");
    curves->GetCellPoints(cell, ids);
    for (vtkIdType k = line; k < ids->GetNumberOfIds(); k++)
      segments.insert(segments.end(), {ids->GetId(k - line), ids->GetId(k)});
  }
  return segments;
}

// Whether they came from one of our filters, and from a model or the faithful fit.
bool AreOfAnotherFit(vtkDataObject *curves) {
  const auto blocks = vtkCompositeDataSet::GetDataSets(curves);
  return std::any_of(blocks.begin(), blocks.end(), [](vtkDataSet *block) {
    return block->GetFieldData()->HasArray("NumberOfLoops") &&
           !block->GetFieldData()->HasArray(mfa::InterpolatingName);
  });
}

} // namespace

vtkMFAMeasureCurves::vtkMFAMeasureCurves() : vtkMFAAlgorithm(VTK_TABLE) {
  this->SetNumberOfInputPorts(2);
}

void vtkMFAMeasureCurves::Prepare(mfa::Job &job) {
  if (this->Fit != AutomaticFit && this->Fit != FaithfulFit)
    throw mfa::Error("Fit must be Automatic or Faithful");
  const bool other = AreOfAnotherFit(this->GetInputDataObject(1, 0));
  if (this->Feature == Contour && this->Fit == AutomaticFit && job.Smoothing == 0 &&
      !(job.Ranks ? job.Ranks->Any(other) : other))
    job.Fit = mfa::Fitting::InterpolatingModel;
}

vtkSmartPointer<vtkDataObject> vtkMFAMeasureCurves::Execute(vtkDataSet *input, vtkDataSet *second,
                                                            mfa::Job &job) {
  const auto fields = this->GetFields(input, this->Feature == JacobiSet, nullptr, job).Fields;
  vtkSmartPointer<vtkDataSet> curves = mfa::Gather(job.Ranks, second);
  if (!curves)
    curves = vtkSmartPointer<vtkPolyData>::New();
  const std::vector<int64_t> segments = SegmentsOf(curves);
  std::vector<double> points(3 * static_cast<size_t>(curves->GetNumberOfPoints()));
  mfa::CopyPoints(curves, points.data());

  mfa_lines lines = mfa_lines_defaults();
  lines.points = points.data();
  lines.point_count = points.size() / 3;
  lines.segments = segments.data();
  lines.segment_count = segments.size() / 2;
  lines.metric = job.Metric;
  lines.level = this->Isovalue;
  lines.exclude_boundary = this->ExcludeBoundary;
  mfa_metrics metrics;
  mfa::Call(mfa_measure, static_cast<mfa_feature>(this->Feature), fields.front()->Spline.Surface(),
            fields.back()->Spline.Surface(), &lines, &metrics);

  auto table = vtkSmartPointer<vtkTable>::New();
  mfa::AddValue<vtkDoubleArray>(table->GetRowData(), "MaxError", metrics.max_error);
  mfa::AddValue<vtkDoubleArray>(table->GetRowData(), "MeanError", metrics.mean_error);
  mfa::AddValue<vtkIdTypeArray>(table->GetRowData(), "Loops", metrics.loops);
  mfa::AddValue<vtkIdTypeArray>(table->GetRowData(), "Components", metrics.components);
  mfa::AddFitErrors(fields, table);
  return table;
}
