#include "vtkMFACriticalPoints.h"

#include "Common/Arrays.h"
#include "Output/Carry.h"
#include "Output/Curves.h"
#include "Output/Longitudes.h"

#include <vtkCellArray.h>
#include <vtkIdTypeArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

vtkStandardNewMacro(vtkMFACriticalPoints);

namespace {

struct Found {
  mfa::Owned<mfa_critical_set> Set;
  std::vector<double> Persistence;
  double Range = 0;
  std::string WhyUnknown; // if the field has no persistence
};

void Find(const mfa::Field &field, mfa::Job &job, Found &found) {
  const mfa_extract_options options = job.Options();
  found.Set = mfa::Create<mfa_critical_set>(mfa_critical_points, field.Spline.get(), &options);
  found.Persistence.assign(mfa_critical_summarise(found.Set.get())->count, NAN);
  mfa::Call([&](mfa_error *error) {
    const mfa_status status =
        mfa_critical_persistence(field.Spline.get(), found.Set.get(), &options,
                                 found.Persistence.data(), &found.Range, error);
    if (status == MFA_UNSUPPORTED)
      found.WhyUnknown = error->message;
    return status == MFA_UNSUPPORTED ? MFA_OK : status;
  });
}

std::vector<size_t> Select(const Found &found, double threshold) {
  if (!(threshold >= 0 && std::isfinite(threshold)))
    throw mfa::Error("the minimum persistence must be a number from 0 on");
  if (threshold > 0 && !found.WhyUnknown.empty())
    throw mfa::Error("there is no persistence to select by: " + found.WhyUnknown);
  std::vector<size_t> kept;
  for (size_t k = 0; k < found.Persistence.size(); k++)
    if (threshold == 0 || found.Persistence[k] >= threshold * found.Range)
      kept.push_back(k);
  return kept;
}

} // namespace

vtkSmartPointer<vtkDataObject> vtkMFACriticalPoints::Execute(vtkDataSet *input, vtkDataSet *,
                                                             mfa::Job &job) {
  const auto [fields, origin, carried] = this->GetFields(input, false, nullptr, job);
  const mfa::Field &field = *fields[0];
  const auto &found =
      field.Keep<Found>(mfa::Text(job.Metric), [&](Found &made) { Find(field, job, made); });
  const mfa_critical_summary &summary = *mfa_critical_summarise(found.Set.get());
  job.WarnOfEach(summary.warning);
  const std::vector<size_t> kept = Select(found, this->MinimumPersistence);
  const size_t count = kept.size();

  auto output = vtkSmartPointer<vtkPolyData>::New();
  vtkPointData *data = output->GetPointData();
  double *positions = mfa::AddPoints(output, count);
  auto *types = mfa::AddArray<vtkUnsignedCharArray>(data, "NodeType", count);
  auto *eigenvalues = mfa::AddArray<vtkDoubleArray>(data, "HessianEigenvalues", count, 2);
  const std::string name = mfa::FreeName(data, field.Name);
  auto *values = mfa::AddArray<vtkDoubleArray>(data, name, count);
  std::vector<double> parameters;
  for (size_t k = 0; k < count; k++) {
    const mfa_critical_point &point = *mfa_critical_at(found.Set.get(), kept[k]);
    std::copy_n(point.position, 3, positions + 3 * k);
    std::copy_n(point.eigenvalues, 2, eigenvalues + 2 * k);
    types[k] = static_cast<unsigned char>(point.type);
    values[k] = point.value;
    parameters.insert(parameters.end(), point.parameters, point.parameters + 2);
  }
  data->SetActiveScalars(name.c_str());
  mfa::NoteClasses(data->GetArray("NodeType"), output);
  if (origin->West)
    mfa::WrapLongitudes(*origin->West, output);
  if (carried)
    mfa::CarryArrays(*carried, parameters, output);
  auto *persistence =
      mfa::AddArray<vtkDoubleArray>(data, mfa::FreeName(data, "Persistence"), count);
  std::transform(kept.begin(), kept.end(), persistence,
                 [&found](size_t k) { return found.Persistence[k]; });
  output->SetVerts(mfa::NewVertices(count));
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "UndecidedCells", summary.undecided_cells);
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "SearchedSpans", summary.searched_spans);
  mfa::AddFitErrors({&field}, output);
  return output;
}
