#include "extract/tracing/tracing.h"

#include "base/numeric.h"

#include <string.h>

enum { MAX_DESCENT = 50, MAX_GUESSES_PER_AXIS = 3 * MFA_MAX_DEGREE + 2 };
/* Where h is tiny throughout, the accuracy alone would accept any point. A point must also be
 * within this fraction of a step of the curve. */
#define NEAR_CURVE 1e-3
/* ... and where h is huge, rounding may not allow the accuracy. In spans. */
#define AT_ROUNDING 1e-15
/* A trajectory cannot be longer than this many spans per degree of h. */
enum { MAX_LENGTH = 4 };

typedef struct place {
  double at[2];
} place;

typedef struct tracer {
  const mfa_zero *zero;
  const mfa_span *span;
  mfa_span_graph *graph;
  double step, accuracy;
  int degree; /* of h */
  MFA_ARRAY(place) path;
} tracer;

static bool inside(const double at[2], double margin) {
  return mfa_box_near(&(mfa_box){{0, 0}, {1, 1}}, at, margin);
}

static double distance(const double a[2], const double b[2]) {
  return mfa_norm(a[0] - b[0], a[1] - b[1]);
}

/* One step of normalised gradient descent, unless the point is on the curve already. */
static bool arrived(const tracer *t, double h, const double gradient[2], double at[2]) {
  const double slope = mfa_norm(gradient[0], gradient[1]), away = h / slope;
  if (fabs(away) <= AT_ROUNDING || (fabs(h) <= t->accuracy && fabs(away) <= NEAR_CURVE * t->step))
    return true;
  for (int a = 0; a < 2; a++)
    at[a] -= away * gradient[a] / slope;
  return false;
}

/* Corrects a point, which may leave the span by no more than the margin on the way. */
static bool descend(const tracer *t, double at[2], double margin, mfa_probe *probe) {
  for (int iteration = 0; iteration < MAX_DESCENT && inside(at, margin); iteration++) {
    *probe = mfa_span_probe(t->zero, t->span, at[0], at[1]);
    if (arrived(t, probe->h, probe->gradient, at))
      return inside(at, 0);
  }
  return false;
}

static void tangent(const mfa_probe *probe, double length, double m[2]) {
  const double scale = length / mfa_norm(probe->gradient[0], probe->gradient[1]);
  m[0] = probe->gradient[1] * scale;
  m[1] = -probe->gradient[0] * scale;
}

typedef enum outcome { MOVED, LEFT_SPAN, STALLED } outcome;

/* One corrected Runge-Kutta step of signed length from a point whose probe is given. */
static outcome advance(const tracer *t, double length, double at[2], mfa_probe *probe) {
  double k[2], next[2] = {at[0], at[1]};
  mfa_probe there = *probe;
  for (int stage = 0; stage < 4; stage++) {
    tangent(&there, length, k);
    if (!mfa_all_finite(k, 2))
      return STALLED;
    for (int a = 0; a < 2; a++)
      next[a] += k[a] / (stage == 0 || stage == 3 ? 6 : 3);
    const double part = stage < 2 ? 0.5 : 1;
    if (stage < 3)
      there = mfa_span_probe(t->zero, t->span, at[0] + part * k[0], at[1] + part * k[1]);
  }
  /* Near a critical point the directions turn round, and the step all but vanishes. */
  if (distance(at, next) < fabs(length) / 2)
    return STALLED;
  if (!inside(next, t->step * NEAR_CURVE) || !descend(t, next, t->step / 2, &there))
    return LEFT_SPAN;
  if (distance(at, next) < fabs(length) / 4 || distance(at, next) > 2 * fabs(length))
    return STALLED;
  memcpy(at, next, sizeof next);
  *probe = there;
  return MOVED;
}

/* Whether a point is near a critical point, or has a corresponding one on an earlier trajectory.
 * While tracing only the trajectories' ends count, since a duplicate can only run into those. */
static bool is_duplicate(const tracer *t, const double at[2], bool ends_only) {
  for (size_t k = 0; k < t->graph->vertices.count; k++) {
    const mfa_vertex *v = &t->graph->vertices.at[k];
    const double reach = ends_only && v->type == MFA_NODE_REGULAR ? t->step / 2 : t->step;
    if (fabs(v->at[0] - at[0]) < reach && distance(v->at, at) < reach &&
        (!ends_only || v->contact || v->leaving == MFA_NONE))
      return true;
  }
  return false;
}

/* Extends the path from its last point. Sets *closed if it comes back to its first. */
static bool extend(tracer *t, double direction, bool *closed) {
  double at[2];
  memcpy(at, t->path.at[t->path.count - 1].at, sizeof at);
  mfa_probe probe = mfa_span_probe(t->zero, t->span, at[0], at[1]);
  outcome result = MOVED;
  while (result == MOVED && (double)t->path.count * t->step < MAX_LENGTH * (t->degree + 1)) {
    result = advance(t, direction * t->step, at, &probe);
    /* One half step more brings the end within a step of the next span's. */
    if (result == STALLED ||
        (result == LEFT_SPAN && advance(t, direction * t->step / 2, at, &probe) != MOVED) ||
        is_duplicate(t, at, true))
      break;
    if (!MFA_PUSH(t->path, (place){{at[0], at[1]}}))
      return false;
    *closed = t->path.count > 3 && distance(at, t->path.at[0].at) < t->step;
    if (*closed)
      break;
  }
  return true;
}

static void reverse_path(tracer *t) {
  for (size_t k = 0; k < t->path.count / 2; k++) {
    const place other = t->path.at[k];
    t->path.at[k] = t->path.at[t->path.count - 1 - k];
    t->path.at[t->path.count - 1 - k] = other;
  }
}

static void add_segment(mfa_span_graph *graph, uint32_t from, uint32_t to) {
  const double *a = graph->vertices.at[from].at, *b = graph->vertices.at[to].at;
  const double length = mfa_max(distance(a, b), DBL_MIN);
  mfa_piece *piece = mfa_span_graph_piece(graph, from, to);
  piece->bracket.across[0] = (a[1] - b[1]) / length;
  piece->bracket.across[1] = (b[0] - a[0]) / length;
  const double centre = piece->bracket.across[0] * a[0] + piece->bracket.across[1] * a[1];
  piece->bracket.low[0] = centre - length / 2;
  piece->bracket.high[0] = centre + length / 2;
  for (int k = 0; k < 2; k++)
    piece->bracket.low[1 + k] = piece->bracket.high[1 + k] = -piece->bracket.across[k];
}

static bool trace_from(tracer *t, const double seed[2]) {
  bool closed = false;
  t->path.count = 0;
  if (!MFA_PUSH(t->path, (place){{seed[0], seed[1]}}) || !extend(t, 1, &closed))
    return false;
  if (!closed) {
    reverse_path(t);
    if (!extend(t, -1, &closed))
      return false;
    reverse_path(t);
  }
  mfa_span_graph *graph = t->graph;
  if (!mfa_span_graph_reserve(graph, t->path.count))
    return false;
  const uint32_t first = (uint32_t)graph->vertices.count;
  for (uint32_t k = 0; k < t->path.count; k++) {
    mfa_span_graph_vertex(graph, t->path.at[k].at[0], t->path.at[k].at[1], MFA_NODE_REGULAR);
    if (k > 0)
      add_segment(graph, first + k - 1, first + k);
  }
  if (closed)
    add_segment(graph, (uint32_t)graph->vertices.count - 1, first);
  graph->vertices.at[first].contact = !closed;
  return true;
}

/* Descends from one row of starting guesses, all at once, and traces from each new seed. */
static mfa_status trace_row(tracer *t, int guesses, double y) {
  enum { STRIDE = MFA_STRIDE(MAX_GUESSES_PER_AXIS) + MFA_MAX_WIDTH };
  _Alignas(64) double buffer[MFA_LANE_ARRAYS * STRIDE];
  const mfa_lanes lanes = mfa_lanes_in(buffer, STRIDE);
  size_t count = (size_t)guesses;
  for (size_t k = 0; k < count; k++) {
    lanes.x[k] = (double)k / (guesses - 1);
    lanes.y[k] = y;
  }
  for (int iteration = 0; iteration < MAX_DESCENT && count > 0; iteration++) {
    t->zero->point->evaluate(&t->span->evaluator, &lanes, 0, count);
    if (!mfa_all_finite(lanes.h, count))
      return MFA_INVALID;
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
      double at[2] = {lanes.x[k], lanes.y[k]};
      if (arrived(t, lanes.h[k], (double[]){lanes.hx[k], lanes.hy[k]}, at)) {
        if (!is_duplicate(t, at, false) && !trace_from(t, at))
          return MFA_OUT_OF_MEMORY;
      } else if (inside(at, 0)) {
        lanes.x[kept] = at[0];
        lanes.y[kept++] = at[1];
      }
    }
    count = kept;
  }
  return MFA_OK;
}

/* The gradient of h, or that of f if curves cross at its critical points, and its Jacobian by
 * central differences. */
static void linearise(const tracer *t, const double at[2], double gradient[2], double slope[2][2]) {
  const double apart = 1e-5;
  double around[5][2];
  for (int k = 0; k < 5; k++) {
    const double x = at[0] + apart * ((k == 1) - (k == 2)),
                 y = at[1] + apart * ((k == 3) - (k == 4));
    if (t->zero->rules->criticals == MFA_CRITICALS_CROSSED) {
      const mfa_evaluator *e = &t->span->evaluator;
      double jet[MFA_JET_SIZE] = {0};
      e->implicit->evaluate(e->implicit->user, 0, e->origin[0] + x * e->width[0],
                            e->origin[1] + y * e->width[1], jet);
      around[k][0] = jet[MFA_FU] * e->width[0];
      around[k][1] = jet[MFA_FV] * e->width[1];
    } else {
      memcpy(around[k], mfa_span_probe(t->zero, t->span, x, y).gradient, sizeof around[k]);
    }
  }
  for (int a = 0; a < 2; a++) {
    gradient[a] = around[0][a];
    slope[a][0] = (around[1][a] - around[2][a]) / (2 * apart);
    slope[a][1] = (around[3][a] - around[4][a]) / (2 * apart);
  }
}

static bool newton(const tracer *t, mfa_critical *point) {
  double *at = point->at;
  for (int iteration = 0; iteration < MAX_DESCENT && inside(at, 0.5); iteration++) {
    double g[2], s[2][2];
    linearise(t, at, g, s);
    const double determinant = s[0][0] * s[1][1] - s[0][1] * s[1][0];
    const double dx = (s[1][1] * g[0] - s[0][1] * g[1]) / determinant;
    const double dy = (s[0][0] * g[1] - s[1][0] * g[0]) / determinant;
    at[0] -= dx;
    at[1] -= dy;
    if (mfa_norm(dx, dy) < 1e-11) {
      point->type = t->zero->rules->criticals == MFA_CRITICALS_PASSED
                        ? MFA_NODE_JUNCTION
                        : mfa_critical_type(s[0][0], s[0][1], s[1][1]);
      return inside(at, 1e-10);
    }
  }
  return false;
}

/* Newton's method from a grid of starts. */
static bool search_criticals(tracer *t) {
  mfa_span_graph *graph = t->graph;
  for (int k = 0; k < 9; k++) {
    const int column = k % 3, row = k / 3;
    mfa_critical point = {.at = {(column + 0.5) / 3, (row + 0.5) / 3}};
    bool fresh = newton(t, &point);
    for (size_t m = 0; fresh && m < graph->criticals.points.count; m++)
      fresh = distance(graph->criticals.points.at[m].at, point.at) > 1e-6;
    if (fresh && !MFA_PUSH(graph->criticals.points, point))
      return false;
  }
  return true;
}

/* Inserts the critical points of f if curves cross there, and otherwise those of h at which h
 * vanishes. */
static bool insert_criticals(tracer *t, mfa_span *span) {
  const mfa_zero *zero = t->zero;
  mfa_span_graph *graph = t->graph;
  if (zero->implicit || zero->rules->criticals == MFA_CRITICALS_PASSED) {
    if (!search_criticals(t))
      return false;
  } else {
    mfa_span_differentiate(zero, span);
    if (!mfa_find_criticals(zero, span, 0, &graph->criticals))
      return false;
  }
  for (size_t k = 0; k < graph->criticals.points.count; k++) {
    const mfa_critical *c = &graph->criticals.points.at[k];
    if (zero->rules->criticals != MFA_CRITICALS_CROSSED) {
      /* As for any point, h must be small beside what it is a step away too. */
      const double h = fabs(mfa_span_probe(zero, span, c->at[0], c->at[1]).h);
      const mfa_probe beside = mfa_span_probe(zero, span, c->at[0] + t->step, c->at[1]);
      if (!(h <= t->accuracy &&
            h <= NEAR_CURVE * t->step * mfa_norm(beside.gradient[0], beside.gradient[1])))
        continue;
    }
    if (!mfa_span_graph_reserve(graph, 1))
      return false;
    graph->vertices.at[mfa_span_graph_vertex(graph, c->at[0], c->at[1], c->type)].contact = true;
  }
  return true;
}

/* Where h is rounding rounding error, there is nothing to follow. */
static bool is_flat(const mfa_zero *zero, mfa_span *span) {
  if (zero->implicit)
    return false;
  mfa_span_build(zero, span);
  const mfa_interval range = zero->patch->range(span->h);
  return mfa_max(range.high, -range.low) <= mfa_flat_limit(zero, span->roundoff);
}

mfa_status mfa_trace_span(const mfa_zero *zero, mfa_span *span, const mfa_extract_options *options,
                          mfa_span_graph *graph, mfa_span_counts *counts) {
  if (is_flat(zero, span)) {
    counts->flat_spans++;
    return MFA_OK;
  }
  mfa_span_prepare(zero, span);
  const int pf = zero->implicit ? zero->implicit->degree : zero->field[0]->degree;
  const int pg = zero->implicit ? pf : zero->field[1]->degree;
  /* The margin keeps residuals below the accuracy once they are rounded to single precision. */
  tracer t = {zero,
              span,
              graph,
              1.0 / options->steps_per_span,
              0.999 * options->accuracy / zero->residual_unit,
              zero->rules->order(pf, pg) - 1,
              {0}};
  const int guesses = t.degree + 3;
  mfa_status status = insert_criticals(&t, span) ? MFA_OK : MFA_OUT_OF_MEMORY;
  for (int row = 0; row < guesses && status == MFA_OK; row++)
    status = trace_row(&t, guesses, (double)row / (guesses - 1));
  free(t.path.at);
  return status;
}
