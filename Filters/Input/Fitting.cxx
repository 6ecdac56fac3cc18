#include "Input/Fitting.h"

#include "Common/Arrays.h"
#include "Input/Sampling.h"
#include "Pipeline/Job.h"

#include <vtkDataSet.h>

#include <cfloat>
#include <cmath>

namespace mfa {
namespace {

void Explain(const mfa_fit_report &report, const std::string &field, const mfa_fit_options &options,
             Job &job) {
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
  if (!report.tolerance_met && (options.spans[0] == 0 || options.spans[1] == 0))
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

} // namespace

Owned<mfa_model> Fit(vtkDataSet *data, const std::vector<Selection> &selections,
                     mfa_fit_options options, Job &job) {
  options.smoothing = job.Smoothing;
  const Sampling sampling(data, selections[0].OnCells);
  const std::vector<bool> hidden = FindHidden(data, selections[0].OnCells);
  std::vector<Doubles> values;
  std::vector<const double *> pointers;
  std::vector<double> rounding;
  values.reserve(selections.size());
  for (const Selection &selection : selections) {
    if (selection.OnCells != selections[0].OnCells)
      throw Error(
          Text("one of ", Quoted(selections[0].Name), " and ", Quoted(selection.Name),
               " is on points and the other on cells. Apply Cell Data to Point Data first"));
    Doubles &read = values.emplace_back(ReadValues(data, selection, hidden, options));
    if (read.Size() < sampling.Size())
      read.Writable().resize(sampling.Size(), NAN);
    pointers.push_back(read.Data());
    rounding.push_back(selection.Array->GetDataType() == VTK_FLOAT ? FLT_EPSILON / 2 : 0);
  }
  RequireRoom(sampling.Size(), selections.size(), options);
  mfa_samples samples = sampling.Samples();
  samples.field_count = selections.size();
  samples.values = pointers.data();
  samples.rounding = rounding.data();
  options.runtime = job.Runtime();
  options.count_extrema = options.method == MFA_FIT_LEAST_SQUARES;
  auto model = Create<mfa_model>(mfa_fit, &samples, &options);
  for (size_t k = 0; k < selections.size(); k++)
    Explain(*mfa_model_report(model.get(), k), selections[k].Name, options, job);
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
