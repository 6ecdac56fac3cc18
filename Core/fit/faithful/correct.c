/* Applies the rules to a tile of the net at a time: along v, and then, transposed, along u. The
 * layers of a volume's samples get that each, and the result then gets the rules along w. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/stages.h"
#include "fit/faithful/tail.h"

#include <string.h>

enum { LANES = MFA_MAX_WIDTH, ROWS = 4 * LANES, STRIDE = MFA_MAX_RUN_SAMPLES + LANES };
/* On a tail whose slopes differ by more than these ratios, a polynomial stencil fails even when it
 * is centred. */
#define STEEP 5.0
#define TOO_STEEP 8.0

enum { PLAIN, CONTROL, TRUSTED, NETS };

/* A run of control points, and the samples that they and their neighbours need. */
typedef struct run {
  size_t from, to, first, end;
} run;

typedef struct workspace {
  double samples[MFA_MAX_RUN_SAMPLES][STRIDE];
  double halfway[NETS][ROWS][STRIDE]; /* control rows by sample columns */
  double turned[NETS][MFA_MAX_RUN_SAMPLES][LANES];
  double done[NETS][MFA_MAX_RUN][LANES];
} workspace;

static run run_from(const mfa_rules *rules, size_t from, size_t length) {
  run r = {from, mfa_min_size(from + length, rules->count), SIZE_MAX, 0};
  for (size_t i = from - (from > 0); i < mfa_min_size(r.to + 1, rules->count); i++) {
    r.first = mfa_min_size(r.first, rules->at[i].first);
    r.end = mfa_max_size(r.end, rules->at[i].first + mfa_max_size(rules->at[i].size, 1));
  }
  if (r.first < MFA_MAX_STENCIL) /* all that an end needs */
    r = (run){r.from, r.to, 0,
              mfa_max_size(r.end, mfa_min_size(MFA_MAX_STENCIL, rules->sample_count))};
  if (r.end + MFA_MAX_STENCIL > rules->sample_count) {
    r.end = rules->sample_count;
    r.first = mfa_min_size(r.first, r.end - mfa_min_size(r.end, MFA_MAX_STENCIL));
  }
  return r;
}

/* Improves the control values at one end of a line, if the samples there are a tail. */
static void follow_tail(const mfa_scheme *scheme, int axis, bool high, run r, mfa_bundle samples,
                        mfa_bundle control) {
  const mfa_end *end = &scheme->ends[axis][high];
  const mfa_rules *rules = &scheme->rules[axis];
  if (end->count == 0 || (high ? r.to + end->count <= rules->count : r.from >= end->count))
    return;
  double f[MFA_END_LINES];
  for (size_t k = 0; k < MFA_MAX_STENCIL; k++)
    f[MFA_END_EXTENSION + k] =
        samples.at[((high ? rules->sample_count - 1 - k : k) - samples.first) * samples.stride];
  mfa_tail tail = mfa_tail_of(end->at + MFA_END_EXTENSION, f + MFA_END_EXTENSION);
  if (tail.weight == 0)
    return;
  const double weight =
      tail.weight * mfa_trust(mfa_max(tail.ratio[1], 1 / tail.ratio[1]), 1, STEEP, TOO_STEEP);
  const double fading = mfa_min(1 / tail.ratio[1], 1);
  for (size_t k = MFA_END_EXTENSION; k-- > 0;)
    f[k] = mfa_tail_next(&tail, end->at[k]);
  double miss = 0;
  for (size_t m = 0; m < end->count; m++) {
    double rise = 0;
    for (size_t k = 0; k < MFA_END_LINES; k++)
      rise += end->weight[m][k] * (f[k] - f[MFA_END_EXTENSION]);
    /* The spline is to go through the sample on the border, so its small miss there is taken off.
     */
    miss = m == 0 ? rise : miss;
    const size_t i = high ? rules->count - 1 - m : m;
    if (i < r.from || i >= r.to)
      continue;
    double *value = control.at + (i - control.first) * control.stride;
    *value += weight * (f[MFA_END_EXTENSION] - *value + (rise - miss * pow(fading, end->depth[m])));
  }
}

static void correct(const mfa_scheme *scheme, int axis, run r, mfa_bundle samples,
                    mfa_bundle control, mfa_bundle trusted) {
  scheme->kernels.fit->correct(&scheme->rules[axis], r.from, r.to, samples, r.end, control,
                               trusted);
  const bool at_end = r.first == 0 || r.end == scheme->rules[axis].sample_count;
  for (size_t lane = 0; at_end && lane < LANES; lane++, samples.at++, control.at++)
    for (int high = 0; high < 2; high++)
      follow_tail(scheme, axis, high, r, samples, control);
}

static void interpolate(const mfa_rules *rules, run r, const double *in, size_t in_stride,
                        double *restrict out, size_t out_stride) {
  for (size_t i = r.from; i < r.to; i++, out += out_stride) {
    const double part = rules->at[i].part, *f = in + (rules->at[i].base - r.first) * in_stride;
    const double *next = part > 0 ? f + in_stride : f;
    for (size_t lane = 0; lane < LANES; lane++)
      out[lane] = f[lane] + part * (next[lane] - f[lane]);
  }
}

static void along_v(const mfa_draft *draft, run u, run v, size_t layer, workspace *w) {
  const mfa_scheme *scheme = draft->scheme;
  for (size_t j = v.first; j < v.end; j++) {
    const size_t start = mfa_join_index((size_t[]){u.first, j, layer}, scheme->grid->count);
    for (size_t k = 0; k < u.end - u.first; k++)
      w->samples[j - v.first][k] = mfa_draft_sample(draft, start + k);
  }
  memset(w->halfway[TRUSTED], 0, sizeof w->halfway[TRUSTED]);
  for (size_t k = 0; k < u.end - u.first; k += LANES) {
    interpolate(&scheme->rules[1], v, w->samples[0] + k, STRIDE, w->halfway[PLAIN][0] + k, STRIDE);
    correct(scheme, 1, v, (mfa_bundle){w->samples[0] + k, v.first, STRIDE},
            (mfa_bundle){w->halfway[CONTROL][0] + k, v.from, STRIDE},
            (mfa_bundle){w->halfway[TRUSTED][0] + k, v.from, STRIDE});
  }
}

/* From lines of the three nets so far, to a run of their control values. */
static void along_next(const mfa_scheme *scheme, int axis, run r, double *const in[NETS],
                       double done[NETS][MFA_MAX_RUN][LANES]) {
  interpolate(&scheme->rules[axis], r, in[PLAIN], LANES, done[PLAIN][0], LANES);
  interpolate(&scheme->rules[axis], r, in[TRUSTED], LANES, done[TRUSTED][0], LANES);
  correct(scheme, axis, r, (mfa_bundle){in[CONTROL], r.first, LANES},
          (mfa_bundle){done[CONTROL][0], r.from, LANES},
          (mfa_bundle){done[TRUSTED][0], r.from, LANES});
}

/* For the LANES rows from `row` on. */
static void along_u(const mfa_draft *draft, run u, run v, size_t row, size_t layer, workspace *w) {
  for (size_t net = 0; net < NETS; net++)
    for (size_t k = 0; k < u.end - u.first; k++)
      for (size_t lane = 0; lane < LANES; lane++)
        w->turned[net][k][lane] = w->halfway[net][row - v.from + lane][k];
  along_next(draft->scheme, 0, u, (double *[]){w->turned[0][0], w->turned[1][0], w->turned[2][0]},
             w->done);
  double *const nets[NETS] = {draft->plain, draft->control, draft->trusted};
  for (size_t net = 0; net < NETS; net++)
    for (size_t j = row; j < mfa_min_size(row + LANES, v.to); j++)
      for (size_t i = u.from; i < u.to; i++)
        nets[net][(layer * draft->count[1] + j) * draft->count[0] + i] =
            w->done[net][i - u.from][j - row];
}

static size_t bands_in_layer(const mfa_draft *draft) { return (draft->count[1] + ROWS - 1) / ROWS; }

static mfa_status correct_band(void *data, size_t band) {
  const mfa_draft *draft = data;
  workspace *w = mfa_allocate_zeroed(1, sizeof *w);
  if (!w)
    return MFA_OUT_OF_MEMORY;
  const size_t layer = band / bands_in_layer(draft);
  const run v = run_from(&draft->scheme->rules[1], band % bands_in_layer(draft) * ROWS, ROWS);
  for (size_t from = 0; from < draft->count[0]; from += MFA_MAX_RUN) {
    const run u = run_from(&draft->scheme->rules[0], from, MFA_MAX_RUN);
    along_v(draft, u, v, layer, w);
    for (size_t row = v.from; row < v.to; row += LANES)
      along_u(draft, u, v, row, layer, w);
  }
  free(w);
  return MFA_OK;
}

/* In place, for the columns along w that start in one row of the net. */
static mfa_status along_w(void *data, size_t row) {
  const mfa_draft *draft = data;
  const mfa_rules *rules = &draft->scheme->rules[2];
  const size_t lines = rules->sample_count, layer = mfa_stride(draft->count, 2);
  double *const nets[NETS] = {draft->plain, draft->control, draft->trusted};
  double(*in)[LANES] = mfa_allocate_zeroed(NETS * lines, sizeof *in),
  done[NETS][MFA_MAX_RUN][LANES];
  for (size_t i = 0; in && i < draft->count[0]; i += LANES) {
    const size_t start = row * draft->count[0] + i;
    const size_t bytes = mfa_min_size(LANES, draft->count[0] - i) * sizeof(double);
    for (size_t net = 0; net < NETS; net++)
      for (size_t k = 0; k < lines; k++)
        memcpy(in[net * lines + k], nets[net] + k * layer + start, bytes);
    for (size_t from = 0; from < rules->count; from += MFA_MAX_RUN) {
      const run w = run_from(rules, from, MFA_MAX_RUN);
      along_next(draft->scheme, 2, w,
                 (double *[]){in[w.first], in[lines + w.first], in[2 * lines + w.first]}, done);
      for (size_t net = 0; net < NETS; net++)
        for (size_t k = w.from; k < w.to; k++)
          memcpy(nets[net] + k * layer + start, done[net][k - w.from], bytes);
    }
  }
  const mfa_status status = in ? MFA_OK : MFA_OUT_OF_MEMORY;
  free(in);
  return status;
}

mfa_status mfa_correct(const mfa_draft *draft, mfa_error *error) {
  const mfa_scheme *scheme = draft->scheme;
  const double *progress = draft->progress;
  MFA_TRY(mfa_run(scheme->runtime, bands_in_layer(draft) * scheme->grid->count[2], correct_band,
                  (void *)draft, progress[0], progress[1], error));
  return mfa_run(scheme->runtime, mfa_draft_dimension(draft) == 3 ? draft->count[1] : 0, along_w,
                 (void *)draft, progress[1], progress[1], error);
}
