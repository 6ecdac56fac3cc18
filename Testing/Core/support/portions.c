#include "portions.h"

#include <float.h>

static size_t below(uint64_t *state, size_t count) {
  return (size_t)(random_unit(state) * (double)count);
}

static void split(uint64_t *state, bool volume, spread_grid *g) {
  const size_t first = below(state, volume ? 3 : 2), second = (first + 1) % (volume ? 3 : 2);
  const size_t parts[2] = {2 + below(state, 2), 1 + below(state, 2)};
  for (size_t a = 0; a < 3; a++)
    g->count[a] = volume ? 9 + below(state, 6) : a < 2 ? 30 + below(state, 30) : 1;
  const size_t side = volume ? 35 : g->options.smoothing > 1 ? 110 : 60;
  g->count[first] = parts[0] * (side + below(state, 9));
  g->count[second] = parts[1] > 1 ? 2 * (volume ? 17 : side) + below(state, 9) : g->count[second];
  g->ranks = (int)(parts[0] * parts[1]);
  for (size_t r = 0; r < (size_t)g->ranks; r++) {
    mfa_extent *e = &g->given[r];
    *e = (mfa_extent){.end = {g->count[0], g->count[1], g->count[2]}};
    e->first[first] = r % parts[0] * g->count[first] / parts[0];
    e->end[first] = (r % parts[0] + 1) * g->count[first] / parts[0];
    e->first[second] = r / parts[0] * g->count[second] / parts[1];
    e->end[second] = (r / parts[0] + 1) * g->count[second] / parts[1];
  }
}

static double waves(const double *c, double x, double y, double z) {
  return sin(c[0] * x + 2 * cos(c[1] * y) + c[4] * z) * cos(c[2] * y + sin(c[3] * x - c[5] * z));
}

static void fill(uint64_t *state, spread_grid *g) {
  enum { SMOOTH, ROUGH, WHOLE, CLIPPED, MIRRORED, CRESTS, KINDS };
  const size_t kind = below(state, KINDS), holes = below(state, 5);
  const bool rescaled = below(state, 8) == 0;
  double rate[3][6];
  for (size_t k = 0; k < 18; k++)
    rate[k / 6][k % 6] = (k < 12 ? 0.3 : 0.1) * (0.2 + random_unit(state));
  for (size_t n = 0; n < g->total; n++) {
    const size_t i = n % g->count[0], j = n / g->count[0] % g->count[1],
                 k = n / g->count[0] / g->count[1];
    const double x = kind == MIRRORED ? fabs((double)i - 48) : (double)i;
    const double y = kind == MIRRORED ? fabs((double)j - 31.5) : (double)j;
    const double land = waves(rate[2], x, y, (double)k);
    for (size_t f = 0; f < 2; f++) {
      double value = waves(rate[f], x, y, (double)k) + land;
      value = kind == ROUGH     ? value + 0.3 * random_unit(state)
              : kind == WHOLE   ? round(12 * value) / 8
              : kind == CLIPPED ? fmax(value, -1.25)
              : kind == CRESTS
                  ? sin(rate[0][0] * hypot(x, holes % 2 ? y : 0)) + (double)f * fmax(land, 0)
                  : value;
      g->values[f][n] = (float)(f && rescaled ? 3 - 2 * g->values[0][n] : value);
    }
    for (size_t f = 0; f < 2 && holes < 2 && land > 0.4 && (holes || i > g->count[0] / 2); f++)
      g->values[f][n] = holes ? NAN : -9999;
  }
}

void make_spread_grid(uint64_t seed, bool volume, spread_grid *g) {
  static const double smoothings[] = {0, 0, 0, 0.4, 1, 3};
  uint64_t state = seed;
  *g = (spread_grid){.options = mfa_fit_defaults(), .rounding = {FLT_EPSILON / 2, FLT_EPSILON / 2}};
  g->options.method = MFA_FIT_FAITHFUL;
  g->options.allow_frame = true;
  g->options.smoothing = smoothings[below(&state, COUNT(smoothings))];
  for (int a = 0, any = below(&state, 3) == 0; any && a < 2; a++)
    g->options.degree[a] = 1 + (int)below(&state, volume ? 5 : MFA_MAX_DEGREE);
  split(&state, volume, g);
  const double unevenness = 0.5 * (double)below(&state, 2);
  g->total = g->count[0] * g->count[1] * g->count[2];
  for (int a = 0; a < 3; a++) {
    g->at[a] = calloc(g->count[a], sizeof(double));
    for (size_t k = 0; k < g->count[a]; k++)
      g->at[a][k] = 0.3 * ((double)k + unevenness * random_unit(&state)) - 7;
  }
  for (int f = 0; f < 2; f++)
    g->values[f] = calloc(g->total, sizeof(double));
  fill(&state, g);
}

void spread_grid_free(spread_grid *g) {
  for (int a = 0; a < 3; a++)
    free(g->at[a]);
  free(g->values[0]);
  free(g->values[1]);
}

mfa_status fit_spread_grid(const spread_grid *g, const mfa_fit_options *options,
                           const mfa_team *team, mfa_model **model, mfa_error *error) {
  mfa_samples s = mfa_samples_defaults();
  for (int a = 0; a < 2; a++)
    s.count[a] = g->count[a], s.at[a] = g->at[a];
  if (g->count[2] > 1)
    s.w.count = g->count[2], s.w.at = g->at[2];
  s.field_count = g->count[2] > 1 ? 1 : 2;
  s.values = (const double *const *)g->values;
  s.rounding = g->rounding;
  if (!team)
    return mfa_fit(&s, options, model, error);
  mfa_extent e = {0};
  (void)mfa_portion_needs(&s, options, &g->given[team->rank], &e, NULL); /* the fit says the same */
  double *values[2];
  const size_t width = e.end[0] - e.first[0], height = e.end[1] - e.first[1],
               count = height * (e.end[2] - e.first[2]);
  for (int f = 0; f < 2; f++) {
    values[f] = malloc(width * count * sizeof(double) + 1);
    for (size_t r = 0; r < count; r++)
      memcpy(values[f] + r * width,
             g->values[f] +
                 ((e.first[2] + r / height) * g->count[1] + e.first[1] + r % height) * g->count[0] +
                 e.first[0],
             width * sizeof(double));
  }
  s.values = (const double *const *)values;
  const mfa_status status = mfa_fit_portion(&s, options, team, &g->given[team->rank], model, error);
  free(values[0]);
  free(values[1]);
  return status;
}

double *rows_add(rows *r) {
  if ((r->count & (r->count - 1)) == 0) {
    void *grown = realloc(r->at, (2 * r->count + 1) * sizeof *r->at);
    if (!grown)
      abort();
    r->at = grown;
  }
  return memset(r->at[r->count++], 0, sizeof *r->at);
}

static int compare_numbers(const double *a, const double *b, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (a[k] != b[k])
      return a[k] < b[k] ? -1 : 1;
  return 0;
}

/* A level crest has no direction. */
static void add_segment(rows *r, const curves *c, size_t cell, int64_t from, int64_t to) {
  const mfa_graph_buffers *d = &c->data;
  const bool turn =
      !d->certified[cell] && compare_numbers(d->points + 3 * from, d->points + 3 * to, 2) > 0;
  const int64_t ends[2] = {turn ? to : from, turn ? from : to};
  double *row = rows_add(r);
  for (size_t e = 0; e < 2; e++) {
    memcpy(row + 3 * e, d->points + 3 * ends[e], 2 * sizeof *row);
    row[3 * e + 2] = d->node_types[ends[e]];
  }
  row[6] = d->component_ids[cell], row[7] = d->certified[cell], row[8] = d->classes[cell];
  row[9] = d->alignments[cell], row[10] = d->levels[cell], row[ROW_WIDTH - 1] = d->strengths[cell];
  row[ROW_WIDTH - 2] = d->significances[cell];
}

void rows_add_curves(rows *r, const curves *c) {
  for (size_t k = 0; k < c->summary.isolated_count; k++)
    add_segment(r, c, k, (int64_t)k, (int64_t)k);
  for (size_t arc = 0; arc < c->summary.arc_count; arc++)
    for (int64_t k = c->data.offsets[arc] + 1; k < c->data.offsets[arc + 1]; k++)
      add_segment(r, c, c->summary.isolated_count + arc, c->data.connectivity[k - 1],
                  c->data.connectivity[k]);
}

void rows_add_mesh(rows *r, const mesh *m) {
  for (size_t k = 0; k < m->summary.triangle_count; k++) {
    double *row = rows_add(r);
    for (size_t c = 0; c < 3; c++)
      memcpy(row + 3 * c, m->data.points + 3 * m->data.triangles[3 * k + c], 3 * sizeof *row);
    row[9] = m->data.component_ids[k], row[10] = m->data.certified[k], row[11] = m->data.levels[k];
  }
}

static int compare_rows(const void *a, const void *b) { return compare_numbers(a, b, ROW_WIDTH); }

bool rows_equal(rows *a, rows *b) {
  if (a->count != b->count || a->count == 0)
    return a->count == b->count;
  qsort(a->at, a->count, sizeof *a->at, compare_rows);
  qsort(b->at, b->count, sizeof *b->at, compare_rows);
  for (size_t k = 0; k < a->count; k++) {
    const double x = a->at[k][ROW_WIDTH - 1], y = b->at[k][ROW_WIDTH - 1];
    if (compare_numbers(a->at[k], b->at[k], ROW_WIDTH - 2) != 0 || fabs(x - y) > 1e-9 * fabs(x) ||
        !(fabs(a->at[k][ROW_WIDTH - 2] - b->at[k][ROW_WIDTH - 2]) <= 1e-6))
      return false;
  }
  return true;
}
