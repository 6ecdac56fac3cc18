#include "complexes.h"

mfa_complex *complex_of(const mfa_field *field, const mfa_extract_options *options) {
  mfa_complex *morse;
  mfa_error error;
  if (mfa_morse_smale(field, options, &morse, &error) != MFA_OK)
    fail_msg("%s", error.message);
  return morse;
}

skeleton skeleton_of(const mfa_complex *morse, double threshold, bool ascending, bool descending) {
  const mfa_simplification choice = {sizeof choice, threshold, ascending, descending, 0};
  skeleton s = {.data = mfa_skeleton_buffers_defaults()};
  assert_ok(mfa_complex_simplify(morse, &choice, &s.made, NULL));
  s.summary = *mfa_skeleton_summarise(s.made);
  const size_t points = s.summary.point_count, arcs = s.summary.arc_count;
  s.bytes = 57 * points + 21 * arcs + 8 + 8 * s.summary.connectivity_count;
  mfa_skeleton_buffers *d = &s.data;
  d->points = calloc(s.bytes, 1);
  d->parameters = d->points + 3 * points;
  d->values = d->parameters + 3 * points;
  d->persistence = d->values + points;
  d->offsets = (int64_t *)(d->persistence + arcs);
  d->connectivity = d->offsets + arcs + 1;
  d->ascending = (int32_t *)(d->connectivity + s.summary.connectivity_count);
  d->certified = (uint8_t *)(d->ascending + arcs);
  d->node_types = d->certified + arcs;
  assert_ok(mfa_skeleton_write(s.made, d, NULL, NULL));
  return s;
}

void skeleton_free(skeleton *s) {
  mfa_skeleton_free(s->made);
  free(s->data.points);
}

static size_t *new_sets(size_t count) {
  size_t *parent = calloc(count + 1, sizeof *parent);
  for (size_t k = 0; k < count; k++)
    parent[k] = k;
  return parent;
}

static size_t find(size_t *parent, size_t k) {
  while (parent[k] != k)
    k = parent[k] = parent[parent[k]];
  return k;
}

size_t count_pieces(const skeleton *s) {
  size_t *parent = new_sets(s->summary.point_count), pieces = s->summary.point_count;
  for (size_t arc = 0; arc < s->summary.arc_count; arc++)
    for (int64_t k = s->data.offsets[arc] + 1; k < s->data.offsets[arc + 1]; k++) {
      const size_t a = find(parent, (size_t)s->data.connectivity[k - 1]);
      const size_t b = find(parent, (size_t)s->data.connectivity[k]);
      pieces -= a != b;
      parent[a] = b;
    }
  free(parent);
  return pieces;
}

/* Also for structs that start with a double. */
static int descending(const void *a, const void *b) {
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* Keeps the largest. */
static void insert(double list[MOST_PAIRS], double persistence) {
  size_t k = MOST_PAIRS - 1;
  for (; k > 0 && list[k - 1] < persistence; k--)
    list[k] = list[k - 1];
  list[k] = fmax(persistence, k == MOST_PAIRS - 1 ? list[k] : 0);
}

diagram diagram_of(const mfa_complex *morse) {
  diagram d = {{{0}}};
  const mfa_pair *pair;
  for (size_t k = 0; (pair = mfa_complex_pair_at(morse, k)); k++)
    for (int up = 0; up < 2; up++)
      if (pair->type != (up ? MFA_PAIR_MINIMUM : MFA_PAIR_MAXIMUM))
        insert(d.of[up], mfa_complex_point_at(morse, (size_t)pair->upper)->value -
                             mfa_complex_point_at(morse, (size_t)pair->lower)->value);
  return d;
}

enum { MOST_LINES = 4096 };

static size_t place_lines(const mfa_net *net, const mfa_field *field, const mfa_volume *volume,
                          int a, int per_span, double *at) {
  const double *breaks, *nodes = a < 2 ? net->mask_at[a] : net->w.mask_at;
  const size_t spans = volume ? mfa_volume_spans(volume, a, &breaks)
                              : mfa_field_spans(field, a, &breaks),
               node_count = a < 2 ? net->mask_count[a] : net->w.mask_count;
  size_t count = 0;
  for (size_t k = 0; k < spans; k++) {
    const double width = breaks[k + 1] - breaks[k];
    for (int m = 0; m <= per_span; m++)
      at[count++] = breaks[k] + width * fmin(fmax((double)m / per_span, 1e-7), 1 - 1e-7);
    for (size_t m = 2; net->mask && m < 2 * node_count; m++) {
      const double edge = (nodes[m / 2 - 1] + nodes[m / 2]) / 2 + (m % 2 ? 1e-7 : -1e-7) * width;
      at[count] = edge;
      count += edge > breaks[k] && edge < breaks[k + 1];
    }
    assert_true(count + (size_t)per_span + 64 < MOST_LINES);
  }
  qsort(at, count, sizeof *at, descending);
  return count;
}

typedef struct sample {
  double value;
  size_t index;
} sample;

/* Samples are known by their rank, so a set's smallest member is its highest. */
static void sweep(const sample *sorted, size_t known, const size_t count[3], const bool periodic[3],
                  double *list) {
  size_t *rank = calloc(count[0] * count[1] * count[2] + 1, sizeof *rank),
         *parent = new_sets(known);
  double *lowest = calloc(known + 1, sizeof *lowest);
  for (size_t k = 0; k < known; k++) {
    const size_t at[3] = {sorted[k].index % count[0], sorted[k].index / count[0] % count[1],
                          sorted[k].index / count[0] / count[1]};
    rank[sorted[k].index] = k + 1;
    for (int side = 0; side < 6; side++) {
      size_t next[3] = {at[0], at[1], at[2]};
      const int a = side / 2;
      if (!periodic[a] && at[a] == (side % 2 ? count[a] - 1 : 0))
        continue;
      next[a] = (at[a] + (side % 2 ? 1 : count[a] - 1)) % count[a];
      const size_t other = rank[(next[2] * count[1] + next[1]) * count[0] + next[0]];
      const size_t x = find(parent, k), y = other ? find(parent, other - 1) : x;
      if (x != y && (x > y ? x : y) != k)
        insert(list, sorted[x > y ? x : y].value - sorted[k].value);
      parent[x > y ? x : y] = x > y ? y : x;
    }
    lowest[find(parent, k)] = sorted[k].value;
  }
  for (size_t k = 0; k < known; k++)
    if (parent[k] == k)
      insert(list, sorted[k].value - lowest[k]);
  free(rank), free(parent), free(lowest);
}

diagram sampled_diagram(const mfa_net *net, int per_span) {
  mfa_field *field = NULL;
  mfa_volume *volume = NULL;
  assert_ok(net->w.count ? mfa_volume_create(NULL, net, &volume, NULL)
                         : mfa_field_create(net, &field, NULL));
  double at[3][MOST_LINES] = {{0}};
  size_t count[3] = {1, 1, 1};
  for (int a = 0; a < (volume ? 3 : 2); a++)
    count[a] = place_lines(net, field, volume, a, per_span, at[a]);
  const bool periodic[3] = {net->periodic[0], net->periodic[1], net->w_periodic};
  sample *samples = calloc(count[0] * count[1] * count[2] + 1, sizeof *samples);
  size_t known = 0;
  for (size_t k = 0; k < count[0] * count[1] * count[2]; k++) {
    const double place[3] = {at[0][k % count[0]], at[1][k / count[0] % count[1]],
                             at[2][k / count[0] / count[1]]};
    samples[known].index = k;
    if (volume)
      mfa_volume_values(volume, place, 1, &samples[known].value, 1);
    else
      mfa_field_values(field, place, 1, &samples[known].value, 1);
    known += !isnan(samples[known].value);
  }
  qsort(samples, known, sizeof *samples, descending);
  diagram d = {{{0}}};
  sweep(samples, known, count, periodic, d.of[1]);
  for (size_t k = 0; 2 * k < known; k++) {
    const sample first = samples[k], last = samples[known - 1 - k];
    samples[k] = (sample){-last.value, last.index};
    samples[known - 1 - k] = (sample){-first.value, first.index};
  }
  sweep(samples, known, count, periodic, d.of[0]);
  free(samples);
  mfa_field_free(field), mfa_volume_free(volume);
  return d;
}

double diagram_distance(const diagram *a, const diagram *b) {
  double most = 0;
  for (size_t k = 0; k < (size_t)2 * MOST_PAIRS; k++)
    most = fmax(most, fabs(a->of[k % 2][k / 2] - b->of[k % 2][k / 2]));
  return most;
}

bool is_regular(const mfa_complex *morse) { return !mfa_complex_summarise(morse)->warning[0]; }

/* A saddle on the border counts if two of its lines ascend, and a minimum there does not. */
int euler_characteristic(const mfa_complex *morse) {
  int sum = 0;
  const mfa_complex_point *point;
  for (size_t k = 0; (point = mfa_complex_point_at(morse, k)); k++)
    sum += point->type == MFA_NODE_MAXIMUM || point->type == MFA_NODE_SADDLE || !point->on_border;
  skeleton s = skeleton_of(morse, 0, true, false);
  sum -= (int)s.summary.arc_count;
  skeleton_free(&s);
  return sum;
}

static const char *find_broken_arc(const mfa_field *field, const skeleton *s, size_t arc,
                                   double tie) {
  const mfa_skeleton_buffers *d = &s->data;
  for (int64_t k = d->offsets[arc]; k < d->offsets[arc + 1]; k++) {
    const int64_t id = d->connectivity[k];
    double jet[MFA_JET_SIZE];
    mfa_field_evaluate(field, d->parameters[2 * id], d->parameters[2 * id + 1], jet);
    const double rounding = 1e-15 * (fabs(jet[MFA_FU] * d->parameters[2 * id]) +
                                     fabs(jet[MFA_FV] * d->parameters[2 * id + 1]));
    if (!(fabs(jet[MFA_F] - d->values[id]) <= tie + rounding))
      return "a point has another value than the field";
    if (k > d->offsets[arc] &&
        (d->ascending[arc] ? 1 : -1) * (d->values[id] - d->values[d->connectivity[k - 1]]) < -tie)
      return "an arc turns back";
  }
  return NULL;
}

const char *find_broken_complex(const mfa_field *field, const mfa_complex *morse) {
  const mfa_complex_summary *summary = mfa_complex_summarise(morse);
  if (strstr(summary->warning, "No line"))
    return "an extremum is not joined to the others";
  const mfa_complex_point *point;
  double tie = 1e-9 * summary->range;
  for (size_t k = 0; (point = mfa_complex_point_at(morse, k)); k++) {
    tie = fmax(tie, 1e-11 * fabs(point->value));
    if (k > 0 && point->persistence > point[-1].persistence)
      return "the ids are not in order";
    if (point->partner < 0 && (point->type == MFA_NODE_MINIMUM || point->type == MFA_NODE_MAXIMUM))
      return "an extremum has no partner";
    if (point->partner >= 0 &&
        fabs(fabs(point->value - mfa_complex_point_at(morse, (size_t)point->partner)->value) -
             point->persistence) > tie)
      return "a persistence is not the difference from the partner";
  }
  skeleton s = skeleton_of(morse, 0, true, true);
  const char *fault = NULL;
  for (size_t arc = 0; !fault && arc < s.summary.arc_count; arc++)
    fault = find_broken_arc(field, &s, arc, tie);
  skeleton_free(&s);
  return fault;
}

const char *find_other_contours(const mfa_field *field, const mfa_complex *morse, uint64_t *state) {
  enum { LEVELS = 12 };
  const mfa_complex_summary *summary = mfa_complex_summarise(morse);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = 1;
  for (int trial = 0; trial < LEVELS; trial++) {
    const double near =
        mfa_complex_point_at(morse, (size_t)(random_unit(state) * (double)summary->point_count))
            ->value;
    const double level =
        near + (trial % 2 ? 1 : -1) * summary->range * pow(10, -1 - 5 * random_unit(state));
    size_t wanted = 0;
    const mfa_pair *pair;
    for (size_t k = 0; (pair = mfa_complex_pair_at(morse, k)); k++)
      wanted += mfa_complex_point_at(morse, (size_t)pair->lower)->value < level &&
                level < mfa_complex_point_at(morse, (size_t)pair->upper)->value;
    curves c = extract(MFA_CONTOUR, field, NULL, level, &options);
    const bool differs =
        !c.warning[0] && c.summary.junctions == 0 && c.summary.components != wanted;
    curves_free(&c);
    if (differs)
      return "the diagram does not predict the contours";
  }
  return NULL;
}
