#include "Input/Fitting.h"

#include "Common/Joined.h"
#include "Pipeline/Job.h"

#include <cmath>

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

void ExplainMending(const Samples &level, const mfa_positions &grid, bool wrapsAgain, Job &job) {
  const mfa_mending &mending = *grid.mending;
  if (level.Masked > 0)
    job.Warn(Text("The grid has points that are collapsed, astray or not finite, such as (",
                  mending.first[0], ", ", mending.first[1], "), so the ", level.Masked,
                  " samples at them were masked."));
  if (mending.unwrapped)
    job.Warn(Text("The grid's x jumps by 360, so it was taken as a longitude and unwrapped. ",
                  wrapsAgain ? "Curves are cut where it jumps, and counted as whole."
                             : "The output goes on past the jump."));
  if (grid.is_closed_volume)
    job.Warn("The grid closes on itself, but a volume is fitted without seams. Isosurfaces are cut "
             "where its ends meet, and counted so, and critical points there may be missed.");
  if (mending.has_cut)
    job.Warn("A border of the grid folds onto itself, as in a C-grid or a tripolar grid, and "
             "curves end there. "
             "If the grid is flat, apply Clean to Grid first, which closes the cut.");
}

// The samples of a data set and of any grids that it is nested in, the finest first.
std::list<Samples> ReadLevels(vtkDataSet *data, const std::vector<Selection> &selections,
                              const mfa_fit_options &options, const Job &job) {
  std::list<Samples> levels;
  for (vtkDataSet *each : LevelsOf(data)) {
    Samples *finer = levels.empty() ? nullptr : &levels.back();
    levels.emplace_back(each, selections, options);
    if (finer)
      finer->ForCore.coarser = &levels.back().ForCore;
  }
  const mfa_positions *grid = levels.front().Places.Grid();
  levels.front().ForCore.closure =
      grid && grid->mending->unwrapped && job.Closure == MFA_CLOSE_AUTOMATIC
          ? MFA_CLOSE_GLOBE
          : static_cast<mfa_closure>(job.Closure);
  return levels;
}

// Calls the core's function for whole samples, or the one for a portion.
template <typename T, typename Whole, typename OfPortion>
Owned<T> Make(Whole whole, OfPortion ofPortion, const Samples &finest, bool onCells,
              mfa_fit_options options, Job &job, std::optional<double> *west,
              const Portion *portion) {
  options.runtime = job.Runtime();
  if (portion) {
    const Sampling places(portion->Frame, onCells);
    mfa_samples samples = places.Samples();
    samples.field_count = finest.ForCore.field_count;
    samples.arrays = finest.ForCore.arrays;
    samples.rounding = finest.ForCore.rounding;
    samples.hidden = finest.ForCore.hidden;
    const mfa_team team = job.Ranks->Team();
    return Create<T>(ofPortion, &samples, &options, &team, &portion->Given);
  }
  auto made = Create<T>(whole, &finest.ForCore, &options);
  if (const mfa_positions *grid = finest.Places.Grid()) {
    if (west && grid->mending->unwrapped)
      *west = grid->mending->west;
    ExplainMending(finest, *grid, west != nullptr, job);
  }
  return made;
}

} // namespace

Owned<mfa_model> Fit(vtkDataSet *data, const std::vector<Selection> &selections,
                     mfa_fit_options options, Job &job, std::optional<double> *west,
                     const Portion *portion) {
  options.smoothing = job.Smoothing;
  options.count_extrema = options.method == MFA_FIT_LEAST_SQUARES;
  const std::list<Samples> levels = ReadLevels(data, selections, options, job);
  size_t size = 0;
  for (const Samples &level : levels)
    size += level.Places.Size();
  RequireRoom(size, selections.size(), options);
  auto model = Make<mfa_model>(mfa_fit, mfa_fit_portion, levels.front(), selections[0].OnCells,
                               options, job, west, portion);
  const bool choseSpans = options.spans[0] == 0 || options.spans[1] == 0 ||
                          (levels.front().ForCore.w.count > 0 && options.w.spans == 0);
  for (size_t k = 0; k < selections.size(); k++)
    Explain(*mfa_model_report(model.get(), k), selections[k].Name, options, choseSpans, job);
  return model;
}

std::shared_ptr<Interpolant> Interpolate(vtkDataSet *data, const std::vector<Selection> &selections,
                                         Job &job, std::optional<double> *west,
                                         const Portion *portion) {
  const mfa_fit_options options = mfa_fit_defaults();
  auto made = std::make_shared<Interpolant>();
  made->Levels = ReadLevels(data, selections, options, job);
  made->Core = Make<mfa_interpolant>(mfa_interpolant_create, mfa_interpolant_create_portion,
                                     made->Levels.front(), selections[0].OnCells, options, job,
                                     west, portion);
  for (Samples &level : made->Levels)
    level.Places = {};
  for (size_t k = 0; k < selections.size(); k++)
    Explain(*mfa_interpolant_report(made->Core.get(), k), selections[k].Name, options, false, job);
  return made;
}

} // namespace mfa
