#include "Input/Fitting.h"

#include "Common/Arrays.h"
#include "Common/Joined.h"
#include "Input/Sampling.h"
#include "Pipeline/Job.h"

#include <vtkDataSetAttributes.h>

#include <cfloat>
#include <cmath>
#include <list>

namespace mfa {
namespace {

void Explain(const mfa_fit_report &report, const std::string &field, const mfa_fit_options &options,
             bool choseSpans, Job &job) {
  const std::string name = Quoted(field);
  if (report.known == 0)
    job.Warn(Text("Every sample of ", name, " is missing, so it gives an empty output."));
  else if (!std::isnan(report.fill_value))
    job.Warn(
        Text("The value ", report.fill_value, " in ", name,
             " looks like a fill value, and was masked as missing. Set MissingValue in MFA Fit "
             "to confirm that, or turn DetectFillValues off to keep it."));
  if (!std::isnan(report.suspect_value))
    job.Warn(Text("The value ", report.suspect_value, " in ", name,
                  " is far from all the others, but was fitted. If it is a fill value, set "
                  "MissingValue in MFA Fit."));
  if (!report.tolerance_met && choseSpans)
    job.Warn(Text("The Tolerance of ", options.tolerance, " cannot be met for ", name,
                  ": the finest fit has an RMS error of ", report.rms_error / report.range,
                  " of the range."));
  // Smooth samples hide a few extrema between them, which a good model finds.
  if (2 * report.model_extrema > 3 * report.sample_extrema + 4)
    job.Warn(Text("The least-squares model of ", name, " has ", report.model_extrema,
                  " minima and maxima where the samples have ", report.sample_extrema,
                  ", so many of its curves are ripples of the fit. Set Method to Faithful in MFA "
                  "Fit, with Smoothing if you want fewer spans."));
}

// A vector with a missing component has no magnitude, though its fill value is hidden in it.
void HideIncomplete(const Selection &vector, const mfa_fit_options &options,
                    std::vector<double> &magnitudes) {
  for (int c = 0; c < vector.Array->GetNumberOfComponents(); c++) {
    const Doubles component(vector.Array, c);
    std::vector<uint8_t> known(component.Size());
    Call(mfa_find_known, component.Data(), component.Size(), &options, known.data());
    for (size_t k = 0; k < known.size(); k++)
      magnitudes[k] = known[k] ? magnitudes[k] : NAN;
  }
}

Doubles ReadValues(vtkDataSet *data, const Selection &selection, const std::vector<bool> &hidden,
                   const mfa_fit_options &options) {
  Doubles values(selection.Array, selection.Component);
  if (static_cast<vtkIdType>(values.Size()) !=
      (selection.OnCells ? data->GetNumberOfCells() : data->GetNumberOfPoints()))
    throw Error(
        Text("the array ", Quoted(selection.Name), " does not have one value for each sample"));
  if (selection.Component == Doubles::Magnitude)
    HideIncomplete(selection, options, values.Writable());
  for (size_t k = 0; k < hidden.size(); k++)
    if (hidden[k])
      values.Writable()[k] = NAN;
  return values;
}

// A process that passes a control group's limit is killed, with no chance to say why.
void RequireRoom(size_t samples, size_t fields, const mfa_fit_options &options) {
  constexpr double gibibyte = 1 << 30, worthAsking = 1 << 24;
  const double needed = mfa_fit_bytes(samples, fields, &options);
  if (!(needed > worthAsking))
    return;
  if (const auto available = static_cast<double>(AvailableMemory()); needed > available)
    throw Error(Text("the fit needs about ", needed / gibibyte, " GiB of memory, but only ",
                     available / gibibyte,
                     " GiB is available. Raise Smoothing, or fit fewer arrays"));
}

// The chosen arrays of one data set, as the core takes them.
struct Level {
  Level(vtkDataSet *data, const std::vector<Selection> &selections, const mfa_fit_options &options)
      : Places(data, selections[0].OnCells), Samples(this->Places.Samples()) {
    std::vector<bool> hidden = FindHidden(data, selections[0].OnCells);
    for (const size_t sample : this->Places.Broken()) {
      hidden.resize(this->Places.Size());
      this->Masked += !hidden[sample];
      hidden[sample] = true;
    }
    this->Values.reserve(selections.size());
    for (Selection selection : selections) {
      if (selection.OnCells != selections[0].OnCells)
        throw Error(
            Text("one of ", Quoted(selections[0].Name), " and ", Quoted(selection.Name),
                 " is on points and the other on cells. Apply Cell Data to Point Data first"));
      if (IsJoined(data) &&
          !(selection.Array =
                data->GetAttributes(selection.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT)
                    ->GetArray(selection.Array->GetName())))
        throw Error(Text("not all of them have the array ", Quoted(selection.Name)));
      Doubles &read = this->Values.emplace_back(ReadValues(data, selection, hidden, options));
      if (read.Size() < this->Places.Size())
        read.Writable().resize(this->Places.Size(), NAN);
      this->Pointers.push_back(read.Data());
      this->Rounding.push_back(selection.Array->GetDataType() == VTK_FLOAT ? FLT_EPSILON / 2 : 0);
    }
    this->Samples.field_count = selections.size();
    this->Samples.values = this->Pointers.data();
    this->Samples.rounding = this->Rounding.data();
  }

  Sampling Places;
  mfa_samples Samples;
  size_t Masked = 0; // for their broken points
  std::vector<Doubles> Values;
  std::vector<const double *> Pointers;
  std::vector<double> Rounding;
};

void ExplainMending(const Level &level, bool wrapsAgain, Job &job) {
  const mfa_mending &mending = level.Places.Mending();
  if (level.Masked > 0)
    job.Warn(Text("The grid has points that are collapsed, astray or not finite, such as (",
                  mending.first[0], ", ", mending.first[1], "), so the ", level.Masked,
                  " samples at them were masked."));
  if (mending.unwrapped)
    job.Warn(Text("The grid's x jumps by 360, so it was taken as a longitude and unwrapped. ",
                  wrapsAgain ? "Curves are cut where it jumps, and counted as whole."
                             : "The output goes on past the jump."));
  if (level.Places.IsClosedVolume())
    job.Warn("The grid closes on itself, but a volume is fitted without seams. Isosurfaces are cut "
             "where its ends meet, and counted so, and critical points there may be missed.");
  if (mending.has_cut)
    job.Warn("A border of the grid folds onto itself, as in a C-grid or a tripolar grid, and "
             "curves end there. "
             "If the grid is flat, apply Clean to Grid first, which closes the cut.");
}

Owned<mfa_model> FitPortion(const mfa_samples &own, const Portion &portion, bool onCells,
                            const mfa_fit_options &options, Job &job) {
  const Sampling places(portion.Frame, onCells);
  mfa_samples samples = places.Samples();
  samples.field_count = own.field_count;
  samples.values = own.values;
  samples.rounding = own.rounding;
  const mfa_team team = job.Ranks->Team();
  return Create<mfa_model>(mfa_fit_portion, &samples, &options, &team, &portion.Given);
}

} // namespace

Owned<mfa_model> Fit(vtkDataSet *data, const std::vector<Selection> &selections,
                     mfa_fit_options options, Job &job, std::optional<double> *west,
                     const Portion *portion) {
  options.smoothing = job.Smoothing;
  std::list<Level> levels;
  size_t size = 0;
  for (vtkDataSet *each : LevelsOf(data)) {
    Level *finer = levels.empty() ? nullptr : &levels.back();
    size += levels.emplace_back(each, selections, options).Places.Size();
    if (finer)
      finer->Samples.coarser = &levels.back().Samples;
  }
  RequireRoom(size, selections.size(), options);
  Level &finest = levels.front();
  const mfa_mending &mending = finest.Places.Mending();
  finest.Samples.closure = mending.unwrapped && job.Closure == MFA_CLOSE_AUTOMATIC
                               ? MFA_CLOSE_GLOBE
                               : static_cast<mfa_closure>(job.Closure);
  if (west && mending.unwrapped)
    *west = mending.west;
  options.runtime = job.Runtime();
  options.count_extrema = options.method == MFA_FIT_LEAST_SQUARES;
  auto model = portion ? FitPortion(finest.Samples, *portion, selections[0].OnCells, options, job)
                       : Create<mfa_model>(mfa_fit, &finest.Samples, &options);
  ExplainMending(finest, west != nullptr, job);
  const bool choseSpans = options.spans[0] == 0 || options.spans[1] == 0 ||
                          (finest.Samples.w.count > 0 && options.w.spans == 0);
  for (size_t k = 0; k < selections.size(); k++)
    Explain(*mfa_model_report(model.get(), k), selections[k].Name, options, choseSpans, job);
  return model;
}

void FindKnownRange(vtkDataSet *data, const Selection &selection, double range[2]) {
  const mfa_fit_options options = mfa_fit_defaults();
  const Doubles values = ReadValues(data, selection, FindHidden(data, selection.OnCells), options);
  std::vector<uint8_t> known(values.Size());
  Call(mfa_find_known, values.Data(), values.Size(), &options, known.data());
  for (size_t k = 0; k < known.size(); k++)
    if (known[k]) {
      range[0] = std::min(range[0], values.Data()[k]);
      range[1] = std::max(range[1], values.Data()[k]);
    }
}

} // namespace mfa
