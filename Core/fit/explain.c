/* Says what the user should know about a fit. */
#include "fit/intake.h"

/* Of the range: the fit of a crowded mesh that misses a sample by more than this has not resolved
 * it. */
#define UNRESOLVED 0.1
/* In samples: so much smoothing leaves nothing of the kinks in a slice. */
#define HIDES_KINKS 2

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
            "The value %g in '%s' is far from the samples beside it, as a fill value would be, but "
            "was fitted.",
            report->suspect_value, field);
  /* Smoothing and least squares leave an error on purpose. */
  if (report->is_crowded && options->smoothing + options->smoothing_distance == 0 &&
      options->method != MFA_FIT_LEAST_SQUARES && report->max_error > UNRESOLVED * report->range)
    mfa_say(messages, MFA_CODE_MESH_UNRESOLVED, field, report->max_error, report->range,
            "The fit of '%s' misses some samples by %g, which is %.0f%% of their range, and the "
            "result is wrong around them. The mesh is too fine there for the grid that it is "
            "resampled on, as in a boundary layer, or it overlaps itself.",
            field, report->max_error, 100 * report->max_error / report->range);
  if (report->is_cut && options->method != MFA_FIT_INTERPOLATING &&
      options->smoothing < HIDES_KINKS && options->smoothing_distance == 0)
    mfa_say(
        messages, MFA_CODE_SLICED_MESH, NULL, 0, 0,
        "The mesh looks like a slice through the cells of a volume. Such a slice is interpolated "
        "linearly, and its kinks make false ridges, Jacobi curves and critical points.");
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
  if (mending->unwrapped && !wraps_again)
    mfa_say(messages, MFA_CODE_LONGITUDES_UNWRAPPED, NULL, 0, 0,
            "The grid's x jumps by 360, so it was taken as a longitude and unwrapped. The output "
            "goes on past the jump.");
}
