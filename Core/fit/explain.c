/* Says what the user should know about a fit. */
#include "fit/intake.h"

void mfa_explain_fit(const mfa_fit_report *report, const char *field, const mfa_sampling *sampling,
                     const mfa_fit_options *options, mfa_messages *messages) {
  if (report->known == 0)
    mfa_say(messages, MFA_CODE_ALL_MISSING, field, 0, 0,
            "Every sample of '%s' is missing, so it gives an empty output.", field);
  else if (!isnan(report->fill_value))
    mfa_say(messages, MFA_CODE_FILL_VALUE, field, report->fill_value, 0,
            "The value %g in '%s' looks like a fill value, and was masked as missing.",
            report->fill_value, field);
  if (!isnan(report->suspect_value))
    mfa_say(messages, MFA_CODE_SUSPECT_VALUE, field, report->suspect_value, 0,
            "The value %g in '%s' is far from all the others, but was fitted.",
            report->suspect_value, field);
  const bool chose_spans = options->spans[0] == 0 || options->spans[1] == 0 ||
                           (sampling->samples.w.count > 0 && options->w.spans == 0);
  const double misfit = report->rms_error / report->range;
  if (!report->tolerance_met && chose_spans)
    mfa_say(messages, MFA_CODE_TOLERANCE_NOT_MET, field, options->tolerance, misfit,
            "The Tolerance of %g cannot be met for '%s': the finest fit has an RMS error of %g of "
            "the range.",
            options->tolerance, field, misfit);
  /* Smooth samples hide a few extrema between them, which a good model finds. So it may have half
   * as many again, and two more. */
  if (2 * report->model_extrema > 3 * report->sample_extrema + 4)
    mfa_say(messages, MFA_CODE_FIT_RIPPLES, field, (double)report->model_extrema,
            (double)report->sample_extrema,
            "The least-squares model of '%s' has %zu minima and maxima where the samples have %zu, "
            "so many of its curves are ripples of the fit.",
            field, report->model_extrema, report->sample_extrema);
}

void mfa_explain_points(const mfa_sampling *sampling, bool wraps_again, mfa_messages *messages) {
  if (!sampling->positions)
    return;
  const mfa_mending *mending = sampling->positions->mending;
  if (sampling->broken > 0)
    mfa_say(messages, MFA_CODE_BROKEN_POINTS, NULL, (double)sampling->broken, 0,
            "The grid has points that are collapsed, astray or not finite, such as (%zu, %zu), so "
            "the %zu samples at them were masked.",
            mending->first[0], mending->first[1], sampling->broken);
  if (mending->unwrapped)
    mfa_say(messages, MFA_CODE_LONGITUDES_UNWRAPPED, NULL, 0, 0,
            "The grid's x jumps by 360, so it was taken as a longitude and unwrapped. %s",
            wraps_again ? "Curves are cut where it jumps, and counted as whole."
                        : "The output goes on past the jump.");
  if (sampling->positions->is_closed_volume)
    mfa_say(messages, MFA_CODE_CLOSED_VOLUME, NULL, 0, 0,
            "The grid closes on itself, but a volume is fitted without seams. Isosurfaces are cut "
            "where its ends meet, and counted so, and critical points there may be missed.");
  if (mending->has_cut)
    mfa_say(messages, MFA_CODE_FOLDED_BORDER, NULL, 0, 0,
            "A border of the grid folds onto itself, as in a C-grid or a tripolar grid, and curves "
            "end there.");
}
