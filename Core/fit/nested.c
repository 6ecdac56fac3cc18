/* Makes one grid of some nested ones, such as the levels of AMR. */
/* Each grid is fitted faithfully by itself, the finest first. Where a finer one covers it, it takes
 * its samples from that one's fit, so that it leads up to it smoothly. */

#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/stages.h"
#include "spline/field.h"
#include <string.h>

enum { MOST_LEVELS = 64 };
/* Nodes to a coarser grid's spacing. With one, its samples would be blurred by both fits. */
enum { NODES_PER_SAMPLE = 2 };
/* Of the finest spacing: lines that are one. */
#define SAME_LINE 1e-6

typedef struct level {
  mfa_data data;
  mfa_field **fields;
  uint8_t *used[3]; /* whether each line has a sample of its own */
} level;

typedef struct nesting {
  level levels[MOST_LEVELS];
  size_t count, field_count;
  mfa_fit_options options;
} nesting;

static bool reaches(const mfa_layout *layout, const double at[3]) {
  bool inside = true;
  for (int a = 0; a < 3; a++)
    inside &= at[a] >= layout->at[a][0] && at[a] <= layout->at[a][layout->count[a] - 1];
  return inside;
}

/* From the first of `count` levels that has it; NaN if none does. */
static double value_at(const nesting *n, size_t count, size_t field, const double at[3]) {
  double value = NAN;
  for (size_t k = 0; k < count && isnan(value); k++) {
    const mfa_field *spline = n->levels[k].fields[field];
    if (reaches(&n->levels[k].data.layout, at) && mfa_mask_holds3(&spline->mask, at))
      mfa_field_values(spline, at, 1, &value, 1);
  }
  return value;
}

static bool find_used(level *l) {
  const mfa_layout *layout = &l->data.layout;
  for (int a = 0; a < 3; a++)
    if (!MFA_NEW_ZEROED(l->used[a], layout->count[a]))
      return false;
  for (size_t k = 0; k < l->data.field_count; k++)
    for (size_t m = 0, at[3]; m < layout->total; m++) {
      mfa_split_index(m, layout->count, at);
      if (!l->data.fields[k].known || l->data.fields[k].known[m])
        l->used[0][at[0]] = l->used[1][at[1]] = l->used[2][at[2]] = 1;
    }
  return true;
}

static void find_node(const mfa_layout *layout, size_t node, double at[3]) {
  size_t index[3];
  mfa_split_index(node, layout->count, index);
  for (int a = 0; a < 3; a++)
    at[a] = layout->at[a][index[a]];
}

static mfa_status fit_field(nesting *n, size_t index, size_t field, double *values,
                            mfa_error *error) {
  level *l = &n->levels[index];
  const mfa_layout *layout = &l->data.layout;
  for (size_t m = 0; m < layout->total; m++) {
    double at[3];
    find_node(layout, m, at);
    const double finer = value_at(n, index, field, at);
    values[m] = isnan(finer) ? mfa_known_value(&l->data.fields[field], m) : finer;
  }
  const mfa_samples samples = {
      .size = sizeof samples,
      .count = {layout->count[0], layout->count[1]},
      .at = {layout->at[0], layout->at[1]},
      .field_count = 1,
      .values = (const double *[]){values},
      .w = {.count = layout->count[2] > 1 ? layout->count[2] : 0, .at = layout->at[2]}};
  mfa_model *model = NULL;
  mfa_data data = {0};
  mfa_closing closing = {0};
  mfa_status status = mfa_data_create(&samples, &n->options, NULL, &data, error);
  if (status == MFA_OK)
    status = mfa_find_closing(&data, samples.closure, &closing, error);
  if (status == MFA_OK)
    status = mfa_fit_data(&samples, &n->options, &data, &closing, NULL, &model, error);
  mfa_data_free(&data);
  MFA_TRY(status);
  mfa_net net = *mfa_model_net(model, 0);
  net.points = net.frame = NULL;
  status = mfa_field_of_net(NULL, &net, 0, &l->fields[field], error);
  mfa_model_free(model);
  return status;
}

static mfa_status add_level(nesting *n, const mfa_samples *given, const mfa_fit_options *options,
                            const mfa_samples **next, mfa_error *error) {
  mfa_samples samples = mfa_samples_defaults();
  MFA_TRY(mfa_adopt(&samples, sizeof samples, given, "set of samples", error));
  if (n->count == MOST_LEVELS || samples.points || samples.field_count != n->field_count ||
      (n->count > 0 && (samples.w.count > 1) != (n->levels[0].data.layout.count[2] > 1)))
    return MFA_FAIL(
        error, MFA_INVALID,
        "nested grids must be straight, have the same fields and axes, and be at most %d",
        MOST_LEVELS);
  *next = samples.coarser;
  level *l = &n->levels[n->count++];
  MFA_TRY(mfa_data_create(&samples, options, NULL, &l->data, error));
  double *values = NULL;
  mfa_status status =
      mfa_data_expand(&l->data) && find_used(l) &&
              (l->fields = mfa_allocate_zeroed(n->field_count, sizeof(mfa_field *))) &&
              MFA_NEW(values, l->data.layout.total)
          ? MFA_OK
          : MFA_NO_MEMORY(error);
  for (size_t k = 0; status == MFA_OK && k < n->field_count; k++)
    status = fit_field(n, n->count - 1, k, values, error);
  free(values);
  return status;
}

/* Nodes to a unit of the parameter at t. Between two lines of the finest level, they are its own.
 */
static double density_at(const nesting *n, int a, double t) {
  double density = 0;
  for (size_t k = 0; k < n->count; k++) {
    const level *l = &n->levels[k];
    const double *at = l->data.layout.at[a];
    const size_t count = l->data.layout.count[a], before = mfa_search(at, count - 1, t);
    const uint8_t *used = l->used[a] + before;
    density = (k ? NODES_PER_SAMPLE : 1) / (at[before + 1] - at[before]);
    if (t > at[0] && t < at[count - 1] && used[0] && used[1])
      break;
  }
  return density;
}

typedef struct mark {
  double at;    /* the sort key */
  double nodes; /* before it */
  bool fixed;   /* it is a node itself */
} mark;
typedef MFA_ARRAY(mark) marks;
typedef MFA_ARRAY(double) lines;

static bool list_marks(const nesting *n, int a, marks *all) {
  for (size_t k = 0; k < n->count; k++)
    for (size_t m = 0; m < n->levels[k].data.layout.count[a]; m++)
      if (n->levels[k].used[a][m] &&
          !MFA_PUSH(*all, (mark){n->levels[k].data.layout.at[a][m], 0, k == 0}))
        return false;
  const mfa_layout *finest = &n->levels[0].data.layout;
  for (size_t m = all->count < 2 ? 0 : finest->count[a]; m < finest->count[a]; m++)
    if (!MFA_PUSH(*all, (mark){finest->at[a][m], 0, true})) /* no sample is known */
      return false;
  if (all->count > 1)
    qsort(all->at, all->count, sizeof *all->at, mfa_compare_doubles);
  for (size_t k = 1; k < all->count; k++) {
    mark *m = &all->at[k];
    m->nodes =
        m[-1].nodes + (m->at - m[-1].at) * density_at(n, a, m[-1].at + (m->at - m[-1].at) / 2);
  }
  return true;
}

/* The finest lines are kept, and the gaps between them filled evenly by the density. */
static bool place_lines(const marks *all, lines *out) {
  const mark *m = all->at;
  bool ok = all->count > 0 && MFA_PUSH(*out, m->at);
  for (size_t from = 0, to = 1; ok && to < all->count; to++) {
    const double nodes = m[to].nodes - m[from].nodes;
    if ((!m[to].fixed && to + 1 < all->count) || nodes < SAME_LINE)
      continue;
    const size_t parts = (size_t)mfa_clamp(round(nodes), 1, MFA_MAX_SPANS_PER_AXIS);
    for (size_t part = 1, k = from; ok && part < parts; part++) {
      const double wanted = m[from].nodes + nodes * (double)part / (double)parts;
      while (m[k + 1].nodes < wanted)
        k++;
      ok = MFA_PUSH(*out, m[k].at + (m[k + 1].at - m[k].at) * (wanted - m[k].nodes) /
                                        (m[k + 1].nodes - m[k].nodes));
    }
    ok = ok && MFA_PUSH(*out, m[to].at);
    from = to;
  }
  return ok;
}

/* The finest samples stay as they are. */
static double node_value(const nesting *n, size_t field, const double at[3]) {
  const mfa_data *finest = &n->levels[0].data;
  size_t sample = 0;
  bool own = true;
  for (int a = 2; a >= 0; a--) {
    const size_t line = mfa_search(finest->layout.at[a], finest->layout.count[a], at[a]);
    own &= finest->layout.at[a][line] == at[a];
    sample = sample * finest->layout.count[a] + line;
  }
  const double value = mfa_known_value(&finest->fields[field], sample);
  return own && isfinite(value) ? value : value_at(n, n->count, field, at);
}

typedef struct filling {
  const nesting *n;
  mfa_data *merged;
} filling;

static mfa_status fill_row(void *data, size_t row) {
  const filling *f = data;
  const mfa_layout *layout = &f->merged->layout;
  for (size_t m = row * layout->count[0]; m < (row + 1) * layout->count[0]; m++) {
    double at[3];
    find_node(layout, m, at);
    for (size_t k = 0; k < f->n->field_count; k++)
      f->merged->fields[k].copy[m] = node_value(f->n, k, at);
  }
  return MFA_OK;
}

static mfa_status fill(const nesting *n, const lines at[3], mfa_data *merged, mfa_error *error) {
  const int dimension = mfa_layout_dimension(&n->levels[0].data.layout);
  const size_t count[3] = {at[0].count, at[1].count, dimension == 3 ? at[2].count : 1};
  for (int a = 0; a < dimension; a++) {
    if (count[a] > MFA_MAX_SPANS_PER_AXIS ||
        (double)count[0] * (double)count[1] * (double)count[2] > MFA_MAX_SPANS)
      return MFA_FAIL(error, MFA_TOO_LARGE,
                      "the nested grids together have %s lines, past the limit of %d spans. "
                      "Load fewer levels, or a part of the domain",
                      mfa_describe_counts(count, dimension).text, MFA_MAX_SPANS);
    if (count[a] <= (size_t)mfa_degree_along(&n->options, a))
      return MFA_FAIL(error, MFA_INVALID, "too few samples: the nested grids have %s lines",
                      mfa_describe_counts(count, dimension).text);
  }
  if (!mfa_data_derive(&n->levels[0].data, count, merged))
    return MFA_NO_MEMORY(error);
  for (int a = 0; a < dimension; a++)
    memcpy(merged->layout.at[a], at[a].at, count[a] * sizeof(double));
  MFA_TRY(mfa_run(&n->options.runtime, count[1] * count[2], fill_row, &(filling){n, merged}, 0, 0,
                  error));
  if (!mfa_data_scan(merged))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < n->field_count * n->count; k++) {
    const mfa_fit_report *own =
        &n->levels[k / n->field_count].data.fields[k % n->field_count].report;
    if (!isnan(own->fill_value))
      merged->fields[k % n->field_count].report.fill_value = own->fill_value;
  }
  return MFA_OK;
}

static mfa_status merge(const nesting *n, mfa_data *merged, mfa_error *error) {
  marks all[3] = {{0}};
  lines at[3] = {{0}};
  bool ok = true;
  for (int a = 0; a < mfa_layout_dimension(&n->levels[0].data.layout); a++)
    ok = ok && list_marks(n, a, &all[a]) && place_lines(&all[a], &at[a]);
  const mfa_status status = ok ? fill(n, at, merged, error) : MFA_NO_MEMORY(error);
  for (int a = 0; a < 3; a++) {
    free(all[a].at);
    free(at[a].at);
  }
  return status;
}

mfa_status mfa_merge_nested(const mfa_samples *finest, const mfa_fit_options *options,
                            mfa_data *merged, mfa_error *error) {
  nesting n = {.field_count = finest->field_count, .options = mfa_fit_defaults()};
  n.options.method = MFA_FIT_FAITHFUL;
  n.options.detect_fill = false; /* each level's own field has done that */
  n.options.runtime = options->runtime;
  n.options.isa = options->isa;
  memcpy(n.options.degree, options->degree, sizeof options->degree);
  n.options.w.degree = options->w.degree;
  mfa_status status = MFA_OK;
  for (const mfa_samples *next = finest; next && status == MFA_OK;)
    status = add_level(&n, next, options, &next, error);
  if (status == MFA_OK)
    status = merge(&n, merged, error);
  for (level *l = n.levels; l < n.levels + n.count; l++) {
    for (size_t k = 0; l->fields && k < n.field_count; k++)
      mfa_field_free(l->fields[k]);
    free(l->fields);
    for (int a = 0; a < 3; a++)
      free(l->used[a]);
    mfa_data_free(&l->data);
  }
  return status;
}
