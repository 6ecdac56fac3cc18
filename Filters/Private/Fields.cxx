#include "Fields.h"

#include "Arrays.h"
#include "Fitting.h"
#include "Job.h"
#include "ModelDataSet.h"
#include "Ranks.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>

namespace mfa {

void RequireContent(vtkDataSet *data) {
  if (!data || data->GetNumberOfPoints() == 0)
    throw Error("the input is empty; connect a 2D grid or a model that has data");
}

std::vector<Field> MakeFields(vtkDataSet *whole, const std::vector<Selection> &selections,
                              Job &job) {
  std::vector<Field> fields;
  if (IsModel(whole)) {
    if (job.Smoothing != 0)
      job.Warn("Smoothing has no effect on a model. Set it in MFA Fit, or apply MFA Sample first.");
    for (const Selection &selection : selections)
      fields.push_back(ReadField(whole, selection, job));
    return fields;
  }
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_FAITHFUL;
  const Owned<mfa_model> model = Fit(whole, selections, options, job);
  for (size_t k = 0; k < selections.size(); k++) {
    const mfa_fit_report &report = *mfa_model_report(model.get(), k);
    fields.push_back({selections[k].Name,
                      Create<mfa_field>(mfa_field_create, mfa_model_net(model.get(), k)),
                      report.rms_error, report.max_error});
  }
  return fields;
}

void AddFitErrors(const std::vector<const Field *> &fields, vtkDataObject *output) {
  if (std::all_of(fields.begin(), fields.end(), [](auto *f) { return std::isnan(f->MaxError); }))
    return;
  double *rms = AddArray<vtkDoubleArray>(output->GetFieldData(), RMSErrorName, fields.size());
  double *most = AddArray<vtkDoubleArray>(output->GetFieldData(), MaxErrorName, fields.size());
  for (size_t k = 0; k < fields.size(); k++) {
    rms[k] = fields[k]->RMSError;
    most[k] = fields[k]->MaxError;
  }
}

void GatherFitErrors(vtkCompositeDataSet *blocks, vtkMultiProcessController *ranks) {
  for (const char *name : {RMSErrorName, MaxErrorName}) {
    std::vector<double> largest;
    for (vtkDataObject *block : vtkCompositeDataSet::GetDataSets<vtkDataObject>(blocks)) {
      vtkDataArray *errors = block->GetFieldData()->GetArray(name);
      const auto count = static_cast<size_t>(errors ? errors->GetNumberOfTuples() : 0);
      largest.resize(std::max(largest.size(), count));
      for (size_t k = 0; k < count; k++)
        largest[k] = std::fmax(largest[k], errors->GetComponent(static_cast<vtkIdType>(k), 0));
    }
    MaximumOverRanks(ranks, largest);
    if (!largest.empty())
      AddValues<vtkDoubleArray>(blocks->GetFieldData(), name, largest.data(), largest.size());
  }
}

const std::vector<Field> &FieldCache::Get(vtkDataSet *piece, int port,
                                          const std::vector<Choice> &choices, Job &job) {
  // No two data sets ever have the same modification time.
  std::string key =
      Text(piece ? piece->GetMTime() : 0, " ", job.Pieces, " ", std::hexfloat, job.Smoothing);
  for (const Choice &choice : choices)
    key += Text(" ", choice.OnCells, choice.Name.size(), " ", choice.Name);
  Entry &entry = this->Entries[{port, job.Block}];
  if (AnyRank(job.Ranks, entry.Key != key)) {
    entry = {};
    const vtkSmartPointer<vtkDataSet> whole = Gather(job.Ranks, piece);
    RequireContent(whole);
    std::vector<Selection> selections;
    selections.reserve(choices.size());
    for (const Choice &choice : choices)
      selections.push_back(Select(whole, choice, selections.size()));
    const auto earlier = static_cast<ptrdiff_t>(job.Warnings.size());
    entry.Fields = MakeFields(whole, selections, job);
    entry.Warnings.assign(job.Warnings.begin() + earlier, job.Warnings.end());
    entry.Key = key;
  }
  for (const std::string &warning : entry.Warnings)
    job.Warn(warning);
  return entry.Fields;
}

} // namespace mfa
