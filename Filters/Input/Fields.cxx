#include "Input/Fields.h"

#include "Common/Arrays.h"
#include "Common/Joined.h"
#include "Common/Structured.h"
#include "Domains/Flatten.h"
#include "Input/ModelReader.h"
#include "Pipeline/Gather.h"

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>

#include <cmath>
#include <utility>

namespace mfa {
namespace {

bool IsOnAllLevels(vtkDataSet *finest, int kind, vtkAbstractArray *array) {
  const std::vector<vtkDataSet *> levels = LevelsOf(finest);
  return std::all_of(levels.begin() + 1, levels.end(), [&](vtkDataSet *level) {
    vtkAbstractArray *own = level->GetAttributes(kind)->GetAbstractArray(array->GetName());
    return own && own->GetDataType() == array->GetDataType() &&
           own->GetNumberOfComponents() == array->GetNumberOfComponents();
  });
}

Field FieldOf(const Selection &selection, const mfa_fit_report &report) {
  return {selection.Name, {}, report.rms_error, report.max_error, {report.low, report.high}};
}

} // namespace

vtkSmartPointer<vtkDataSet> WholeOf(vtkDataSet *piece, Job &job,
                                    const std::function<bool(vtkDataSet *)> &hasLayers) {
  const vtkSmartPointer<vtkDataSet> data = Gather(job.Ranks, piece);
  if (!data || data->GetNumberOfPoints() == 0)
    throw Error("the input is empty; connect a grid or a model that has data");
  return job.KeepsLayers && hasLayers(data) ? data : Flatten(data);
}

const std::vector<double> &Field::Range() const {
  double ends[2] = {NAN, NAN};
  if (!this->FoundRange)
    this->FoundRange =
        (this->InPlace ? mfa_interpolant_report(this->InPlace->Core.get(), 0)->known > 0
                       : this->Spline.Range(ends))
            ? std::vector{std::fmin(ends[0], this->Samples[0]),
                          std::fmax(ends[1], this->Samples[1])}
            : std::vector<double>();
  return *this->FoundRange;
}

Source::Source(vtkDataSet *whole, const std::vector<Selection> &selections, Job &job,
               const Portion *portion)
    : Whole(whole), IsPortion(portion != nullptr), OnCells(selections[0].OnCells),
      Selections(selections) {
  if (IsModel(whole)) {
    if (job.Smoothing != 0)
      job.Warn("Smoothing has no effect on a model. Set it in MFA Fit, or apply MFA Sample first.");
    for (const Selection &selection : selections)
      this->Fields.push_back(ReadField(whole, selection, job, this->First()));
  } else if (job.Fit == Fitting::InPlace) {
    this->TakeInPlace(job, portion);
  } else {
    this->FitModel(job, portion);
  }
  if (this->Fields[0].Spline.Volume() || !this->Lines[2].empty())
    this->Dimension = 3;
}

void Source::FitModel(Job &job, const Portion *portion) {
  const mfa_fit_options options =
      DefaultFit(portion ? portion->Frame : this->Whole, this->OnCells, job);
  const Owned<mfa_model> model =
      Fit(this->Whole, this->Selections, options, job, &this->West, portion);
  for (size_t k = 0; k < this->Selections.size(); k++) {
    this->Fields.push_back(FieldOf(this->Selections[k], *mfa_model_report(model.get(), k)));
    this->Fields[k].Spline =
        Spline(*mfa_model_net(model.get(), k), k > 0 ? this->First() : nullptr);
  }
  const mfa_net &net = *mfa_model_net(model.get(), 0);
  for (size_t a = 0; a < DimensionOf(net) && IsStructured(this->Whole); a++) {
    const double *lines = nullptr;
    const size_t count = mfa_model_lines(model.get(), static_cast<int>(a), &lines);
    this->Lines[a].assign(lines, lines + count);
    if (a < 2 && net.periodic[a])
      this->Period[a] = net.knots[a][net.count[a]] - net.knots[a][0];
  }
}

void Source::TakeInPlace(Job &job, const Portion *portion) {
  const auto grid = Interpolate(this->Whole, {this->Selections[0]}, job, &this->West, portion);
  this->Fields.push_back(
      FieldOf(this->Selections[0], *mfa_interpolant_report(grid->Core.get(), 0)));
  this->Fields[0].InPlace = grid;
  for (size_t a = 0; a < 3; a++) {
    const double *lines = nullptr;
    double period = 0;
    const size_t count =
        mfa_interpolant_lines(grid->Core.get(), static_cast<int>(a), &lines, &period);
    this->Lines[a].assign(lines, lines + count);
    if (a < 2)
      this->Period[a] = period;
  }
}

std::vector<std::pair<vtkAbstractArray *, bool>> Source::OtherArrays() const {
  std::vector<std::pair<vtkAbstractArray *, bool>> others;
  const bool model = IsModel(this->Whole);
  for (const bool onCells : {false, true}) {
    const int kind = onCells ? vtkDataObject::CELL : vtkDataObject::POINT;
    vtkDataSetAttributes *attributes = this->Whole->GetAttributes(kind);
    for (int k = 0; k < attributes->GetNumberOfArrays() && !(model && onCells); k++) {
      vtkAbstractArray *array = attributes->GetAbstractArray(k);
      const bool chosen =
          array->GetNumberOfComponents() == 1 &&
          std::any_of(this->Selections.begin(), this->Selections.end(),
                      [&](const Selection &selection) { return selection.Array == array; });
      if (!chosen && array->GetName() && !IsBookkeeping(array->GetName()) &&
          array->GetNumberOfTuples() == this->Whole->GetNumberOfElements(kind) &&
          (!model || HoldsControlValues(array)) && IsOnAllLevels(this->Whole, kind, array))
        others.emplace_back(array, onCells);
    }
  }
  return others;
}

const Spline &Source::Other(vtkDataArray *array, int component) {
  Job unheard(nullptr, 1);
  if (this->Others.count({array, component}) == 0)
    this->Others[{array, component}] =
        ReadField(this->Whole, {array->GetName(), array, component, false}, unheard, this->First())
            .Spline;
  return this->Others.at({array, component});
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

void GatherFitErrors(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite) {
  for (const char *name : {RMSErrorName, MaxErrorName}) {
    std::vector<double> largest;
    for (const Result &block : blocks) {
      vtkDataArray *errors = block.Data->GetFieldData()->GetArray(name);
      const auto count = static_cast<size_t>(errors ? errors->GetNumberOfTuples() : 0);
      largest.resize(std::max(largest.size(), count));
      for (size_t k = 0; k < count; k++)
        largest[k] = std::fmax(largest[k], errors->GetComponent(static_cast<vtkIdType>(k), 0));
    }
    if (ranks)
      ranks->Maximum(largest);
    if (!largest.empty())
      AddValues<vtkDoubleArray>(composite->GetFieldData(), name, largest.data(), largest.size());
  }
}

Source &SourceCache::Get(vtkDataSet *piece, int port, const std::vector<Choice> &choices,
                         Job &job) {
  // An object's own time is unique to it. That of a data set includes its arrays, which may be
  // shared.
  std::string key = Text(job.Stamps.at(static_cast<size_t>(port)), " ", job.Pieces, " ",
                         job.Ranks != nullptr, " ", job.Closure, " ", static_cast<int>(job.Fit),
                         " ", job.KeepsLayers, " ", std::hexfloat, job.Smoothing);
  if (piece)
    key += Text(" ", piece->vtkObject::GetMTime(), " ", piece->GetMTime());
  for (const Choice &choice : choices)
    key += choice.Key();
  Entry &entry = this->Entries[{port, job.Block}];
  const bool spreads = job.Ranks && (job.SpreadsVolumes || job.SpreadsSurfaces);
  const bool stale = entry.Key != key ||
                     (entry.Made && entry.Made->IsPortion &&
                      !(entry.Made->Dimension == 3 ? job.SpreadsVolumes : job.SpreadsSurfaces));
  if (job.Ranks ? job.Ranks->Any(stale) : stale) {
    entry = {};
    const std::optional<Portion> portion = spreads ? PortionOf(piece, choices, job) : std::nullopt;
    const vtkSmartPointer<vtkDataSet> data =
        portion ? portion->Data : WholeOf(piece, job, [&](vtkDataSet *whole) {
          return HasDistinctLayers(whole, SelectEach(whole, choices));
        });
    if (!job.TakesVolumes && IsVolume(data)) // before it is fitted in vain
      AskForSlice();
    entry.Made.emplace(data, SelectEach(data, choices), job, portion ? &*portion : nullptr);
    entry.Key = key;
  }
  job.IsSpread = entry.Made->IsPortion;
  entry.Used = true;
  return *entry.Made;
}

void SourceCache::Sweep() {
  for (auto each = this->Entries.begin(); each != this->Entries.end();)
    each = std::exchange(each->second.Used, false) ? std::next(each) : this->Entries.erase(each);
}

} // namespace mfa
