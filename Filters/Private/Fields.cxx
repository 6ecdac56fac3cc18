#include "Fields.h"

#include "Fitting.h"
#include "Job.h"
#include "ModelDataSet.h"
#include "Ranks.h"

#include <vtkDataSet.h>

namespace mfa {

void RequireContent(vtkDataSet *data) {
  if (!data || data->GetNumberOfPoints() == 0)
    throw Error("the input is empty; connect a 2D grid or a model that has data");
}

std::vector<Field> MakeFields(vtkDataSet *whole, const std::vector<Selection> &selections,
                              Job &job) {
  const Owned<mfa_model> fitted =
      IsModel(whole) ? nullptr : Fit(whole, selections, mfa_fit_defaults(), job);
  std::vector<Field> fields;
  for (size_t k = 0; k < selections.size(); k++)
    fields.push_back({selections[k].Name,
                      fitted ? Create<mfa_field>(mfa_field_create, mfa_model_net(fitted.get(), k))
                             : ReadField(whole, selections[k], job)});
  return fields;
}

const std::vector<Field> &FieldCache::Get(vtkDataSet *piece, int port,
                                          const std::vector<Choice> &choices, Job &job) {
  // No two data sets ever have the same modification time.
  std::string key = Text(piece ? piece->GetMTime() : 0, " ", job.Pieces);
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
