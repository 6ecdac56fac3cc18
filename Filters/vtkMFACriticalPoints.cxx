#include "vtkMFACriticalPoints.h"

#include "Common/Arrays.h"
#include "Output/Carry.h"
#include "Output/Curves.h"

#include <vtkCellArray.h>
#include <vtkIdTypeArray.h>
#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

vtkStandardNewMacro(vtkMFACriticalPoints);

namespace {

struct Found {
  std::vector<mfa_volume_critical> Points; // a surface's have two parameters and eigenvalues
  size_t Searched = 0, Undecided = 0;
  std::string Warning;
  std::vector<double> Persistence;
  double Range = 0;
  std::string WhyUnknown; // if the field has no persistence

  void Summarise(const mfa_critical_summary &summary) {
    this->Searched = summary.searched_spans;
    this->Undecided = summary.undecided_cells;
    this->Warning = summary.warning;
    this->Points.resize(summary.count);
    this->Persistence.assign(summary.count, NAN);
  }
};

void FindInVolume(const mfa_volume *volume, const mfa_extract_options &options, Found &found) {
  const auto set = mfa::Create<mfa_volume_criticals>(mfa_volume_critical_points, volume, &options);
  found.Summarise(*mfa_volume_criticals_summarise(set.get()));
  for (size_t k = 0; k < found.Points.size(); k++)
    found.Points[k] = *mfa_volume_criticals_at(set.get(), k);
  found.WhyUnknown = "it needs a 2D slice of this volume";
}

void FindOnSurface(const mfa_field *field, const mfa_extract_options &options, bool withPersistence,
                   Found &found) {
  const auto set = mfa::Create<mfa_critical_set>(mfa_critical_points, field, &options);
  found.Summarise(*mfa_critical_summarise(set.get()));
  for (size_t k = 0; k < found.Points.size(); k++) {
    const mfa_critical_point &p = *mfa_critical_at(set.get(), k);
    found.Points[k] = {{p.parameters[0], p.parameters[1]},
                       {p.position[0], p.position[1], p.position[2]},
                       p.value,
                       {p.eigenvalues[0], p.eigenvalues[1]},
                       p.type,
                       0};
  }
  if (!withPersistence)
    return;
  mfa::Call([&](mfa_error *error) {
    const mfa_status status = mfa_critical_persistence(
        field, set.get(), &options, found.Persistence.data(), &found.Range, error);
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

// Returns their parameters.
std::vector<double> WritePoints(const Found &found, const std::vector<size_t> &kept,
                                const mfa::Field &field, vtkPolyData *output) {
  const size_t count = kept.size(), width = field.Spline.Dimension();
  vtkPointData *data = output->GetPointData();
  double *positions = mfa::AddPoints(output, count);
  auto *types = mfa::AddArray<vtkUnsignedCharArray>(data, "NodeType", count);
  auto *eigenvalues =
      mfa::AddArray<vtkDoubleArray>(data, "HessianEigenvalues", count, static_cast<int>(width));
  int *indices = width == 3 ? mfa::AddArray<vtkIntArray>(data, "MorseIndex", count) : nullptr;
  const std::string name = mfa::FreeName(data, field.Name);
  auto *values = mfa::AddArray<vtkDoubleArray>(data, name, count);
  std::vector<double> parameters;
  for (size_t k = 0; k < count; k++) {
    const mfa_volume_critical &point = found.Points[kept[k]];
    std::copy_n(point.position, 3, positions + 3 * k);
    std::copy_n(point.eigenvalues, width, eigenvalues + width * k);
    types[k] = static_cast<unsigned char>(point.type);
    values[k] = point.value;
    if (indices)
      indices[k] = point.index;
    parameters.insert(parameters.end(), point.parameters, point.parameters + width);
  }
  data->SetActiveScalars(name.c_str());
  output->SetVerts(mfa::NewVertices(count));
  mfa::NoteClasses(data->GetArray("NodeType"), output);
  return parameters;
}

} // namespace

vtkSmartPointer<vtkDataObject> vtkMFACriticalPoints::Execute(vtkDataSet *input, vtkDataSet *,
                                                             mfa::Job &job) {
  const auto [fields, origin, carried] = this->GetFields(input, false, nullptr, job);
  const mfa::Field &field = *fields[0];
  const auto &found =
      field.Keep<Found>(mfa::Text(job.Metric, " ", this->NeedsPersistence()), [&](Found &made) {
        if (field.Spline.Volume())
          FindInVolume(field.Spline.Volume(), job.Options(), made);
        else
          FindOnSurface(field.Spline.Surface(), job.Options(), this->NeedsPersistence(), made);
      });
  job.WarnOfEach(found.Warning.c_str());
  const std::vector<size_t> kept = Select(found, this->MinimumPersistence);

  auto output = vtkSmartPointer<vtkPolyData>::New();
  mfa::PlaceOnInput(origin->West, carried, WritePoints(found, kept, field, output), output);
  vtkPointData *data = output->GetPointData();
  auto *persistence =
      mfa::AddArray<vtkDoubleArray>(data, mfa::FreeName(data, "Persistence"), kept.size());
  std::transform(kept.begin(), kept.end(), persistence,
                 [&found](size_t k) { return found.Persistence[k]; });
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "UndecidedCells", found.Undecided);
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "SearchedSpans", found.Searched);
  mfa::AddFitErrors({&field}, output);
  return output;
}
