/* The defaults of a request, which are those of the filters, and the options that follow from it.
 */
#include "api/product.h"

/* In the core and in the output together. A point of a surface takes twice as many, with its normal
 * and its triangles. */
enum { BYTES_PER_POINT = 120 };

void mfa_request_init(mfa_request *request, size_t size, mfa_product product) {
  const mfa_fit_options fit = mfa_fit_defaults();
  const mfa_extract_options extract = mfa_extract_defaults();
  mfa_request r = {.size = size, .product = product, .fit = MFA_FIT_AUTOMATIC};
  r.join_blocks = r.pass_arrays = r.compute_persistence = r.ascending = r.descending = true;
  r.ridges = r.valleys = r.pseudo_ridges = r.pseudo_valleys = true;
  r.minima = r.maxima = r.along_border = true;
  r.saddles = product != MFA_MAKE_TRACKS;
  memcpy(r.degree, fit.degree, sizeof fit.degree);
  r.tolerance = fit.tolerance, r.detect_fill_values = fit.detect_fill;
  r.accuracy = extract.accuracy, r.connection_factor = extract.connection_factor;
  r.minimum_persistence = product == MFA_MAKE_MORSE_SMALE || product == MFA_MAKE_TRACKS ? 0.05 : 0;
  r.sampling_ratio = product == MFA_MAKE_MORSE_SMALE ? 2 : 4;
  r.slice_axis = 2, r.slice_position = 0.5;
  r.normal[2] = 1;
  r.synthetic = MFA_GAUSSIAN_MIXTURE;
  memset(request, 0, size);
  memcpy(request, &r, mfa_min_size(size, sizeof r));
}

static bool sets_size(const mfa_request *r) {
  return r->spans[0] || r->spans[1] || r->spans[2] || r->tolerance != mfa_fit_defaults().tolerance;
}

mfa_status mfa_adopt_request(const mfa_request *given, mfa_making *m) {
  mfa_request *r = &m->request;
  *r = mfa_request_defaults(MFA_MAKE_CONTOUR);
  MFA_TRY(mfa_adopt(r, sizeof *r, given, "request", m->error));
  if ((r->array_count && !r->arrays) || (r->missing_value_count && !r->missing_values) ||
      (r->isovalue_count && !r->isovalues))
    return MFA_FAIL(m->error, MFA_INVALID, "a list of the request has a count, but is null");
  mfa_fit_options fit = mfa_fit_defaults();
  fit.method = r->fit == MFA_FIT_AUTOMATIC && sets_size(r) ? MFA_FIT_LEAST_SQUARES : r->fit;
  for (size_t a = 0; a < 3; a++) {
    *(a < 2 ? &fit.degree[a] : &fit.w.degree) = r->degree[a];
    *(a < 2 ? &fit.spans[a] : &fit.w.spans) = r->spans[a];
  }
  fit.tolerance = r->tolerance;
  fit.smoothing = r->smoothing;
  fit.smoothing_distance = r->smoothing_distance;
  fit.metric = r->metric;
  fit.detect_fill = r->detect_fill_values;
  fit.missing_values = r->missing_values;
  fit.missing_value_count = r->missing_value_count;
  fit.runtime = r->runtime;
  const bool is_globe =
      r->periodic == MFA_CLOSE_AUTOMATIC && r->metric == MFA_METRIC_LONGITUDE_LATITUDE;
  m->intake = (mfa_intake){r->fields, 1, .options = fit, .budget = {r->memory, 1},
                           .closure = is_globe ? MFA_CLOSE_GLOBE : r->periodic};
  return MFA_OK;
}

mfa_status mfa_settle_fit(mfa_making *m, bool may_interpolate) {
  const mfa_request *r = &m->request;
  mfa_fit_method *method = &m->intake.options.method;
  const int usual = mfa_fit_defaults().degree[0], cubic = 3;
  bool is_usual = r->degree[2] == 0, is_cubic = true;
  for (size_t a = 0; a < 2; a++) {
    is_usual &= r->degree[a] == usual;
    is_cubic &= r->degree[a] == usual || r->degree[a] == cubic;
  }
  if (*method == MFA_FIT_AUTOMATIC)
    *method = may_interpolate && is_usual && r->smoothing == 0 && r->smoothing_distance == 0
                  ? MFA_FIT_INTERPOLATING
                  : MFA_FIT_FAITHFUL;
  const char *needless =
      *method == MFA_FIT_INTERPOLATING && (sets_size(r) || !is_cubic)
          ? "interpolating fit is cubic, with a span for each cell, so Degree, Spans and Tolerance"
      : *method == MFA_FIT_FAITHFUL && sets_size(r)
          ? "faithful fit has a span for each sample, so Spans and Tolerance"
          : NULL;
  if (needless && !r->is_lenient)
    return MFA_FAIL(m->error, MFA_INVALID,
                    "the %s have no effect on it; they are for least squares", needless);
  if (!needless)
    return MFA_OK;
  mfa_say(&m->result->messages, MFA_CODE_SETTING_IGNORED, "Spans", 0, 0,
          "The %s have no effect on it.", needless);
  mfa_fit_options *options = &m->intake.options;
  options->spans[0] = options->spans[1] = options->w.spans = 0;
  options->tolerance = mfa_fit_defaults().tolerance;
  return MFA_OK;
}

mfa_extract_options mfa_options_of(const mfa_making *m, const mfa_writing *w) {
  const mfa_request *r = &m->request;
  const size_t bytes = BYTES_PER_POINT * (size_t)(w->source->dimension - 1) +
                       (w->carries ? mfa_source_carried_bytes(w->source) : 0);
  mfa_extract_options options = mfa_extract_defaults();
  options.method = r->method;
  options.steps_per_span = r->steps_per_span;
  options.classification = r->classification;
  options.accuracy = r->accuracy;
  options.connection_factor = r->connection_factor;
  options.classes = (r->ridges ? MFA_KEEP_RIDGES : 0U) | (r->valleys ? MFA_KEEP_VALLEYS : 0U) |
                    (r->pseudo_ridges ? MFA_KEEP_PSEUDO_RIDGES : 0U) |
                    (r->pseudo_valleys ? MFA_KEEP_PSEUDO_VALLEYS : 0U);
  options.min_strength = r->minimum_strength;
  options.min_length = r->minimum_length;
  options.min_significance = r->minimum_significance;
  options.absolute_thresholds = r->absolute_thresholds;
  options.max_points = mfa_min_size(MFA_MAX_POINTS, w->memory / bytes);
  options.isa = r->instruction_set;
  options.runtime = r->runtime;
  options.metric = mfa_source_metric(w->source, r->metric);
  return options;
}
