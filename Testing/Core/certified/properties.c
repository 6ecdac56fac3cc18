/* Seeded property tests on random models.   properties [MODELS [FIRST_SEED]] */
#include "invariants.h"

#include <stdio.h>

/* Generic models have no ties. The others are built to have many: they are symmetric about a knot
 * line or the middle of a span, or have small whole control values on even knots. */
typedef enum kind { GENERIC, SYMMETRIC, WHOLE, KINDS } kind;

typedef struct trial {
  uint64_t seed, state;
  kind kind;
  spline f, g;
  subject subject;
  curves base;
} trial;

typedef struct tally {
  size_t models, graphs, undecided_graphs, spans, undecided_cells;
} tally;

static tally tallies[KINDS];
static size_t failures;

static int random_below(trial *t, int count) { return (int)(random_unit(&t->state) * count); }

static void report(const trial *t, const char *when, const char *fault) {
  static const char *const names[] = {"contour", "Jacobi set", "ridge-valley graph"};
  if (!fault)
    return;
  printf("seed %llu, kind %d, degree %d x %d, %s, %s: %s\n", (unsigned long long)t->seed,
         (int)t->kind, t->f.degree[0], t->f.degree[1], names[t->subject.feature], when, fault);
  failures++;
}

static void make_axis(trial *t, int a) {
  const int p = t->f.degree[a] =
      random_below(t, 3) ? 3 + random_below(t, 3) : 1 + random_below(t, 7);
  double *knots = t->f.knots[a], at = 0;
  size_t count = (size_t)p + 1;
  for (int left = 1 + random_below(t, 4); left > 0; left--) {
    at += t->kind == GENERIC ? 0.25 + 1.5 * random_unit(&t->state) : 1;
    const bool repeats = t->kind == GENERIC && random_below(t, 8) == 0;
    for (int k = left == 1 ? p + 1 : repeats ? 1 + random_below(t, p + 1) : 1; k > 0; k--)
      knots[count++] = at;
  }
  t->f.count[a] = count - (size_t)p - 1;
}

static void make_values(trial *t, spline *s) {
  const size_t n = s->count[0], size = n * s->count[1];
  const bool both = random_below(t, 2);
  for (size_t k = 0; k < size; k++) {
    const size_t mirror = k - k % n + (n - 1 - k % n), opposite = size - 1 - k;
    s->values[k] = t->kind == WHOLE ? random_below(t, 7) - 3 : 2 * random_unit(&t->state) - 1;
    if (t->kind == SYMMETRIC && (mirror < k || (both && opposite < k)))
      s->values[k] = s->values[mirror < k ? mirror : opposite];
  }
}

static curves run(const trial *t, const spline *f, const spline *g, double level, int steps) {
  mfa_field *first = spline_field(f), *second = spline_field(g);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = steps;
  options.isa = (mfa_isa)((t->seed + (uint64_t)steps) % 4);
  options.isa = mfa_isa_available(options.isa) ? options.isa : MFA_ISA_BEST;
  const curves c = extract(t->subject.feature, first, second, level, &options);
  mfa_field_free(first);
  mfa_field_free(second);
  return c;
}

static void expect_same(const trial *t, const char *when, const spline *f, const spline *g,
                        double level, int steps) {
  curves c = run(t, f, g, level, steps);
  const mfa_graph_summary *a = &t->base.summary, *b = &c.summary;
  if (a->undecided_cells + b->undecided_cells == 0 &&
      (a->components != b->components || a->loops != b->loops || a->junctions != b->junctions)) {
    char text[128];
    (void)snprintf(text, sizeof text,
                   "components, loops and junctions are %zu, %zu, %zu, not %zu, %zu, %zu",
                   b->components, b->loops, b->junctions, a->components, a->loops, a->junctions);
    report(t, when, text);
  }
  if (f == &t->f) {
    subject other = t->subject;
    other.steps = steps;
    report(t, when, find_fault(&other, &c));
  }
  curves_free(&c);
}

static spline mapped(const spline *s, double stretch, double scale) {
  spline r = *s;
  const size_t n = s->count[0], last = n + (size_t)s->degree[0];
  for (size_t k = 0; k < MOST_KNOTS; k++)
    r.knots[1][k] *= fabs(stretch);
  for (size_t k = 0; k <= last; k++)
    r.knots[0][k] = stretch * s->knots[0][stretch < 0 ? last - k : k];
  for (size_t k = 0; k < n * s->count[1]; k++)
    r.values[k] = scale * s->values[stretch < 0 ? k - k % n + (n - 1 - k % n) : k];
  return r;
}

static void check_automatic_spacing(const trial *t) {
  expect_same(t, "with automatic spacing", &t->f, &t->g, t->subject.level, 0);
  if (t->seed % 3) /* the dense drawing is the slowest of the checks */
    return;
  curves automatic = run(t, &t->f, &t->g, t->subject.level, 0);
  curves dense = run(t, &t->f, &t->g, t->subject.level, 50);
  if (dense.summary.undecided_cells == 0)
    report(t, "with automatic spacing", find_stray_point(&t->subject, &automatic, &dense, 0.01));
  curves_free(&automatic);
  curves_free(&dense);
}

static void check_invariance(trial *t) {
  const double level = t->subject.level;
  const int steps = t->subject.steps;
  expect_same(t, "at another step", &t->f, &t->g, level, 1 + random_below(t, 24));
  spline f = spline_transposed(&t->f), g = spline_transposed(&t->g);
  expect_same(t, "with the axes exchanged", &f, &g, level, steps);
  f = mapped(&t->f, -1, 1), g = mapped(&t->g, -1, 1);
  expect_same(t, "mirrored", &f, &g, level, steps);
  const double stretch = pow(10, 40 * random_unit(&t->state) - 20);
  const double scale = (random_below(t, 2) ? -1 : 1) * pow(10, 200 * random_unit(&t->state) - 100);
  f = mapped(&t->f, stretch, scale), g = mapped(&t->g, stretch, 1);
  expect_same(t, "scaled", &f, &g, scale * level, steps);
  /* Only f gets the knot, so a Jacobi set also has fields on different knots. */
  f = spline_with_knot(&t->f,
                       t->f.knots[0][t->f.count[0]] * (0.01 + 0.98 * random_unit(&t->state)));
  expect_same(t, "after knot insertion", &f, &t->g, level, steps);
  if (t->subject.feature == MFA_JACOBI_SET) {
    f = t->f;
    expect_same(t, "with f and g exchanged", &t->g, &f, level, steps);
  }
}

static void check_critical_points(trial *t) {
  mfa_critical_set *set;
  if (mfa_critical_points(t->subject.f, NULL, &set, NULL) != MFA_OK)
    return;
  const mfa_critical_point *c;
  bool contoured = false;
  for (size_t k = 0; t->base.summary.undecided_cells == 0 && (c = mfa_critical_at(set, k)); k++) {
    double distance;
    const double x = c->position[0], y = c->position[1];
    const bool inside = fmin(fmin(x, t->f.knots[0][t->f.count[0]] - x),
                             fmin(y, t->f.knots[1][t->f.count[1]] - y)) > 1e-6;
    if (c->type == MFA_NODE_DEGENERATE || !inside || *mfa_critical_summarise(set)->warning)
      continue;
    if (t->subject.feature != MFA_CONTOUR) {
      nearest_point(&t->base, x, y, &distance);
      report(t, "critical point", distance > 1e-8 ? "it is not a point of the graph" : NULL);
    } else if (c->type == MFA_NODE_SADDLE && !contoured) {
      curves through = run(t, &t->f, &t->g, c->value, t->subject.steps);
      const size_t nearest = nearest_point(&through, x, y, &distance);
      /* Other ties at the same level may leave the saddle undecided, but not in a generic model. */
      if ((t->kind == GENERIC || through.summary.undecided_cells == 0) &&
          (distance > 1e-8 || through.valence[nearest] != 4))
        report(t, "at a saddle's level", "there is no junction at the saddle");
      curves_free(&through);
      contoured = true;
    }
  }
  mfa_critical_free(set);
}

static void check_model(uint64_t seed) {
  static trial t;
  t = (trial){
      .seed = seed, .state = seed * 7919, .kind = seed % 5 < 3 ? GENERIC : (kind)(seed % 5 - 2)};
  make_axis(&t, 0);
  make_axis(&t, 1);
  t.g = t.f;
  make_values(&t, &t.f);
  make_values(&t, &t.g);
  mfa_field *f = spline_field(&t.f), *g = spline_field(&t.g);
  tally *sum = &tallies[t.kind];
  sum->models++;
  for (int feature = 0; feature < 3 && feature < t.f.degree[0] && feature < t.f.degree[1];
       feature++) {
    const double level = t.kind == WHOLE ? random_below(&t, 3) - 1 : random_unit(&t.state) - 0.5;
    t.subject = (subject){(mfa_feature)feature, f, g, level, 1 + random_below(&t, 8)};
    t.base = run(&t, &t.f, &t.g, level, t.subject.steps);
    report(&t, "as it is", find_fault(&t.subject, &t.base));
    if (t.base.summary.undecided_cells == 0)
      report(&t, "as it is", find_missed_piece(&t.subject, &t.base));
    else if (!*t.base.warning)
      report(&t, "as it is", "cells are undecided without a warning");
    check_invariance(&t);
    check_automatic_spacing(&t);
    check_critical_points(&t);
    sum->graphs++;
    sum->spans += mfa_field_spans(f, 0, NULL) * mfa_field_spans(f, 1, NULL);
    sum->undecided_graphs += t.base.summary.undecided_cells > 0;
    sum->undecided_cells += t.base.summary.undecided_cells;
    curves_free(&t.base);
  }
  mfa_field_free(f);
  mfa_field_free(g);
}

int main(int argc, char **argv) {
  static const char *const names[] = {"generic", "symmetric", "whole-numbered"};
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 300;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  size_t failed = 0;
  for (uint64_t seed = first; seed < first + count; seed++) {
    const size_t before = failures;
    check_model(seed);
    failed += failures > before;
  }
  for (int k = 0; k < KINDS; k++)
    printf("%s: %zu models, %zu graphs of which %zu have undecided cells; %zu such cells in %zu "
           "spans\n",
           names[k], tallies[k].models, tallies[k].graphs, tallies[k].undecided_graphs,
           tallies[k].undecided_cells, tallies[k].spans);
  printf("%zu passed, %zu failed\n", (size_t)count - failed, failed);
  return failed > 0;
}
