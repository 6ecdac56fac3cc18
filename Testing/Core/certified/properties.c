/* Seeded property tests on random models.   properties [MODELS [FIRST_SEED]] */
#include "invariants.h"
#include "random_model.h"

#include <stdio.h>

/* More than the noise of one function differs between its forms. */
#define MORE_NOISE 4096.0

typedef struct trial {
  uint64_t seed;
  random_model m;
  spline f;        /* with the model's offset */
  double level;    /* likewise */
  subject subject; /* without it, so that its formulas are exact */
  curves base;
} trial;

typedef struct tally {
  size_t models, graphs, undecided_graphs, spans, undecided_cells, doubtful_graphs;
} tally;

/* What a change to the model or the options must leave as it is. */
typedef enum sameness { TOPOLOGY, CLASSES } sameness;

/* Plain models by their kind, and then all kinds by their twist. */
static tally tallies[KINDS + TWISTS - 1];
static size_t failures, near_ties;

static void report(const trial *t, const char *when, const char *fault) {
  static const char *const names[] = {"contour", "Jacobi set", "ridge-valley graph"};
  if (!fault)
    return;
  printf("seed %llu, kind %d, twist %d, degree %d x %d, %s, %s: %s\n", (unsigned long long)t->seed,
         (int)t->m.kind, (int)t->m.twist, t->f.degree[0], t->f.degree[1], names[t->subject.feature],
         when, fault);
  failures++;
}

static curves run(const trial *t, const spline *f, const spline *g, double level, int steps) {
  mfa_field *first = spline_field(f),
            *second = t->subject.feature == MFA_JACOBI_SET ? spline_field(g) : NULL;
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = steps;
  options.classification = t->subject.classification;
  /* Other forms of the model take another instruction set too; other steps do not. */
  options.isa = (mfa_isa)((t->seed + (f != &t->f)) % 4);
  options.isa = mfa_isa_available(options.isa) ? options.isa : MFA_ISA_BEST;
  const curves c = extract(t->subject.feature, first, second, level, &options);
  mfa_field_free(first);
  mfa_field_free(second);
  return c;
}

static bool is_doubtful(const curves *c) { return strstr(c->warning, "not proved") != NULL; }

static bool differ(const curves *a, const curves *b) {
  return a->summary.components != b->summary.components || a->summary.loops != b->summary.loops ||
         a->summary.junctions != b->summary.junctions;
}

static void compare(const trial *t, const char *when, const curves *c, sameness wanted) {
  const mfa_graph_summary *a = &t->base.summary, *b = &c->summary;
  if (a->undecided_cells + b->undecided_cells > 0)
    return;
  if (differ(&t->base, c)) {
    char text[128];
    (void)snprintf(text, sizeof text,
                   "components, loops and junctions are %zu, %zu, %zu, not %zu, %zu, %zu",
                   b->components, b->loops, b->junctions, a->components, a->loops, a->junctions);
    report(t, when, text);
  } else if (wanted == CLASSES && !is_doubtful(&t->base) && !is_doubtful(c)) {
    report(t, when, find_other_classes(&t->base, c));
  }
}

/* Whether a graph changes if a constant is added to f, which changes nothing but the noise. */
static bool is_near_tie(const trial *t, const spline *f, const spline *g, double level,
                        const curves *c) {
  double offset = 0;
  for (size_t k = 0; k < f->count[0] * f->count[1]; k++)
    offset = fmax(offset, MORE_NOISE * fabs(f->values[k]));
  const spline noisier = spline_shifted(f, offset);
  curves other = run(t, &noisier, g, level + offset, t->subject.steps);
  /* Ends are joined across a jump by their distance in spans, which is a tie of its own. */
  const bool near =
      other.summary.undecided_cells > 0 || differ(c, &other) || strstr(c->warning, "jump");
  curves_free(&other);
  return near;
}

/* In the twisted models, curves miss each other by anything down to the noise. Just there, the same
 * function in another form may have a tie where this one has none. */
static void expect_same(const trial *t, const char *when, const spline *f, const spline *g,
                        double level) {
  curves c = run(t, f, g, level, t->subject.steps);
  if ((t->subject.noisy || t->subject.thin) && differ(&t->base, &c) &&
      t->base.summary.undecided_cells + c.summary.undecided_cells == 0 &&
      (is_near_tie(t, f, g, level, &c) || is_near_tie(t, &t->f, &t->m.g, t->level, &t->base)))
    near_ties++;
  else
    compare(t, when, &c, TOPOLOGY);
  curves_free(&c);
}

static curves check_at_step(const trial *t, const char *when, int steps) {
  subject other = t->subject;
  other.steps = steps;
  const curves c = run(t, &t->f, &t->m.g, t->level, steps);
  compare(t, when, &c, CLASSES);
  report(t, when, find_fault(&other, &c));
  report(t, when, find_wrong_class(&other, &c));
  return c;
}

static void check_steps(trial *t) {
  curves other = check_at_step(t, "at another step", 1 + random_below(&t->m, 40));
  curves automatic = check_at_step(t, "with automatic spacing", 0);
  if (t->seed % 3 == 0) { /* the dense drawing is the slowest of the checks */
    curves dense = run(t, &t->f, &t->m.g, t->level, 50);
    compare(t, "at a fine step", &dense, CLASSES);
    if (dense.summary.undecided_cells + automatic.summary.undecided_cells == 0)
      report(t, "with automatic spacing", find_stray_point(&t->subject, &automatic, &dense, 0.01));
    curves_free(&dense);
  }
  curves_free(&other);
  curves_free(&automatic);
}

static void check_invariance(trial *t) {
  random_model *m = &t->m;
  spline f = spline_transposed(&t->f), g = spline_transposed(&m->g);
  expect_same(t, "with the axes exchanged", &f, &g, t->level);
  f = spline_mapped(&t->f, -1, 1), g = spline_mapped(&m->g, -1, 1);
  expect_same(t, "mirrored", &f, &g, t->level);
  const double stretch = pow(10, 40 * random_unit(&m->state) - 20);
  const double scale = (random_below(m, 2) ? -1 : 1) * pow(10, 200 * random_unit(&m->state) - 100);
  f = spline_mapped(&t->f, stretch, scale), g = spline_mapped(&m->g, stretch, 1);
  expect_same(t, "scaled", &f, &g, scale * t->level);
  /* Only f gets the knot, so a Jacobi set also has fields on different knots. */
  f = spline_with_knot(&t->f,
                       t->f.knots[0][t->f.count[0]] * (0.01 + 0.98 * random_unit(&m->state)));
  expect_same(t, "after knot insertion", &f, &m->g, t->level);
  if (t->subject.feature == MFA_JACOBI_SET)
    expect_same(t, "with f and g exchanged", &m->g, &t->f, t->level);
}

/* A knot beside the first inner one makes a thin span, but leaves the function as it is. */
static void check_thin_span(trial *t) {
  const double *knots = t->f.knots[0] + t->f.degree[0] + 1;
  if (knots[0] == knots[1] || t->f.degree[0] < (int)t->subject.feature + 3 ||
      t->base.summary.undecided_cells > 0)
    return;
  const spline f = spline_with_knot(&t->f, knots[0] + pow(10, -2 - 8 * random_unit(&t->m.state)));
  curves c = run(t, &f, &t->m.g, t->level, t->subject.steps);
  report(t, "with a thin span",
         strstr(c.warning, "degenerate on") || strstr(c.warning, "regions") ? "it is undecided"
                                                                            : NULL);
  compare(t, "with a thin span", &c, TOPOLOGY);
  curves_free(&c);
}

static bool is_near_degenerate(const curves *c, double x, double y) {
  bool near = false;
  for (size_t k = 0; k < c->summary.point_count; k++)
    near |= c->data.node_types[k] == MFA_NODE_DEGENERATE &&
            hypot(c->data.points[3 * k] - x, c->data.points[3 * k + 1] - y) < 0.01;
  return near;
}

static void check_critical_points(trial *t) {
  mfa_critical_set *set;
  if (mfa_critical_points(t->subject.f, NULL, &set, NULL) != MFA_OK)
    return;
  const mfa_critical_point *c;
  const double near = t->subject.thin ? 1e-6 : 1e-8 * fmax(t->f.knots[0][t->f.count[0]] / 8, 1);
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
      if ((t->subject.noisy || t->subject.thin) && is_near_degenerate(&t->base, x, y))
        continue; /* it shares a site with others */
      report(t, "critical point", distance > near ? "it is not a point of the graph" : NULL);
    } else if (c->type == MFA_NODE_SADDLE && !contoured) {
      curves through = run(t, &t->m.f, &t->m.g, c->value, t->subject.steps);
      const size_t nearest = nearest_point(&through, x, y, &distance);
      /* Other ties at the same level may leave the saddle undecided, but not in a generic model. */
      if ((t->m.kind == GENERIC || through.summary.undecided_cells == 0) &&
          (distance > near || through.valence[nearest] != 4))
        report(t, "at a saddle's level", "there is no junction at the saddle");
      curves_free(&through);
      contoured = true;
    }
  }
  mfa_critical_free(set);
}

static void check_feature(trial *t, tally *sum) {
  t->base = run(t, &t->f, &t->m.g, t->level, t->subject.steps);
  report(t, "as it is", find_fault(&t->subject, &t->base));
  if (t->base.summary.undecided_cells == 0)
    report(t, "as it is", find_missed_piece(&t->subject, &t->base));
  else if (!*t->base.warning)
    report(t, "as it is", "cells are undecided without a warning");
  check_steps(t);
  /* A curve along the very edge of a mask is in or out by the sign of h. */
  if (t->m.twist != GRID_MASK || t->m.kind == GENERIC)
    check_invariance(t);
  if (t->m.twist == PLAIN && t->m.kind == GENERIC)
    check_thin_span(t);
  if (!t->subject.masked)
    check_critical_points(t);
  sum->graphs++;
  sum->spans += mfa_field_spans(t->subject.f, 0, NULL) * mfa_field_spans(t->subject.f, 1, NULL);
  sum->undecided_graphs += t->base.summary.undecided_cells > 0;
  sum->undecided_cells += t->base.summary.undecided_cells;
  sum->doubtful_graphs += is_doubtful(&t->base);
  curves_free(&t->base);
}

/* A contour at its level is an outline, which has tests of its own. */
static bool has_plateau(const spline *s, double level) {
  const size_t p = (size_t)s->degree[0], q = (size_t)s->degree[1], n = s->count[0];
  bool found = false;
  for (size_t first = 0; first < n * (s->count[1] - q) && !found; first++) {
    found = first % n + p < n;
    for (size_t k = 0; k < (p + 1) * (q + 1) && found; k++)
      found = s->values[first + k / (p + 1) * n + k % (p + 1)] == level;
  }
  return found;
}

static void check_model(uint64_t seed) {
  static trial t;
  random_model *m = &t.m;
  t.seed = seed;
  make_random_model(seed, m);
  t.f = spline_shifted(&m->f, m->offset);
  mfa_field *f = spline_field(&m->f), *g = spline_field(&m->g);
  tally *sum = &tallies[m->twist == PLAIN ? (int)m->kind : KINDS - 1 + (int)m->twist];
  sum->models++;
  for (int feature = 0; feature < 3 && feature < t.f.degree[0] && feature < t.f.degree[1];
       feature++) {
    t.level =
        m->offset + (m->kind == WHOLE ? random_below(m, 3) - 1 : random_unit(&m->state) - 0.5);
    t.subject = (subject){.feature = (mfa_feature)feature,
                          .f = f,
                          .g = g,
                          .level = t.level - m->offset,
                          .steps = 1 + random_below(m, 8),
                          .classification = (mfa_classification)random_below(m, 2),
                          .masked = m->f.mask_count[0] > 0,
                          .thin = m->twist == THIN_SPANS,
                          .noisy = m->twist == STRETCHED || m->twist == OFFSET};
    if (feature != MFA_CONTOUR || !has_plateau(&t.f, t.level))
      check_feature(&t, sum);
  }
  mfa_field_free(f);
  mfa_field_free(g);
}

/* Of each kind's graphs, the shares that have undecided cells and that have an unproved class, as
 * measured on the first 1,000 models. Without these bounds a core that gave up would pass. */
static const double USUAL_SHARES[][2] = {{0, 0.002},     {0.074, 0.02},  {0.015, 0.003},
                                         {0.018, 0.003}, {0.015, 0.015}, {0.197, 0.149},
                                         {0.046, 0.034}, {0.032, 0.049}};

/* Other seeds may exceed the usual share by chance: by three standard deviations, or by the graphs
 * of one model, which often fail together. */
static bool is_too_many(size_t found, double share, size_t graphs) {
  const double usual = share * (double)graphs;
  return (double)found > usual + 3 * sqrt(usual) + 3;
}

static bool gives_up_too_often(size_t which) {
  const tally *sum = &tallies[which];
  return is_too_many(sum->undecided_graphs, USUAL_SHARES[which][0], sum->graphs) ||
         is_too_many(sum->doubtful_graphs, USUAL_SHARES[which][1], sum->graphs);
}

int main(int argc, char **argv) {
  static const char *const names[] = {
      "generic",    "symmetric", "whole-numbered", "masked", "masked on the knots",
      "thin spans", "stretched", "offset"};
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 300;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  size_t failed = 0;
  for (uint64_t seed = first; seed < first + count; seed++) {
    const size_t before = failures;
    check_model(seed);
    failed += failures > before;
  }
  for (size_t k = 0; k < COUNT(tallies); k++)
    printf("%s: %zu models, %zu graphs of which %zu have undecided cells; %zu such cells in %zu "
           "spans; %zu graphs have a class that is not proved\n",
           names[k], tallies[k].models, tallies[k].graphs, tallies[k].undecided_graphs,
           tallies[k].undecided_cells, tallies[k].spans, tallies[k].doubtful_graphs);
  bool gives_up = false;
  for (size_t k = 0; k < COUNT(tallies); k++)
    if (gives_up_too_often(k)) {
      printf("%s: more graphs are undecided or unproved than usual\n", names[k]);
      gives_up = true;
    }
  printf("%zu comparisons were left out for a near tie\n", near_ties);
  printf("%zu passed, %zu failed\n", (size_t)count - failed, failed);
  return failed > 0 || gives_up;
}
