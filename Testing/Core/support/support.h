/* Splines and curves for the core's tests, through the public interface alone. */
#pragma once

#include <mfa/mfa.h>

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define assert_ok(call) assert_int_equal(call, MFA_OK)
#define assert_near(found, wanted, tolerance)                                                      \
  check_near(found, wanted, tolerance, __FILE__, __LINE__)
void check_near(double found, double wanted, double tolerance, const char *file, int line);
void assert_mentions(const char *text, const char *words);

/* A formula of x and y as a function. */
#define FORMULA(name, expression)                                                                  \
  static double name(double x, double y) {                                                         \
    (void)x, (void)y;                                                                              \
    return expression;                                                                             \
  }
typedef double (*formula)(double x, double y);

enum { MOST_KNOTS = 64, MOST_MASK_NODES = 16 };

typedef struct spline {
  int degree[2];
  size_t count[2];
  double knots[2][MOST_KNOTS];
  double values[MOST_KNOTS * MOST_KNOTS];
  size_t mask_count[2]; /* 0 without a mask */
  double mask_at[2][MOST_MASK_NODES];
  uint8_t mask[MOST_MASK_NODES * MOST_MASK_NODES];
} spline;

mfa_net spline_net(const spline *s);
mfa_field *spline_field(const spline *s);
/* The least-squares fit on [-1, 1]^2, with even knots. */
spline spline_of(formula f, int degree, size_t spans);
spline spline_transposed(const spline *s);
/* Boehm's algorithm, along u. */
spline spline_with_knot(const spline *s, double t);

/* Samples of one field on [-1, 1]^2. */
typedef struct grid {
  mfa_samples samples;
  double *at, *values;
} grid;

void grid_sample(grid *g, formula f, size_t count);
void grid_free(grid *g);
/* The fit of `count` x `count` samples in a box x0, x1, y0, y1; null options mean the faithful one.
 * With `in_floats` the samples are rounded to those. */
mfa_field *fitted(formula f, const double box[4], size_t count, const mfa_fit_options *options,
                  bool in_floats);
/* The model's first field. Frees the model. */
mfa_field *take_field(mfa_model *model);

typedef struct curves {
  mfa_graph_summary summary;
  char warning[4096];
  mfa_graph_buffers data;
  unsigned *valence;
  size_t bytes; /* of all the arrays, which start at data.points */
} curves;

/* Writes a graph out and frees it. */
curves curves_take(mfa_graph *graph);
curves curves_take_set(mfa_level_set *set);
/* g is for Jacobi sets, the level for contours. */
mfa_status try_extract(mfa_feature feature, const mfa_field *f, const mfa_field *g, double level,
                       const mfa_extract_options *options, mfa_graph **graph, mfa_error *error);
curves extract(mfa_feature feature, const mfa_field *f, const mfa_field *g, double level,
               const mfa_extract_options *options);
/* The same, from splines and with the default options. */
curves extract_spline(mfa_feature feature, const spline *f, const spline *g, double level);
void curves_free(curves *c);

/* Counts from the segments themselves, and checks that the summary agrees. */
void assert_counts(const curves *c, size_t components, size_t loops, size_t junctions);
size_t count_certified(const curves *c);
size_t count_type(const curves *c, mfa_node_type type);
double total_length(const curves *c);
/* The nearest point of the curves. */
size_t nearest_point(const curves *c, double x, double y, double *distance);

/* Runs tasks on that many POSIX threads. */
mfa_runtime threads(const int *count);

/* Runs some work on that many threads, as the ranks of a team. The options are the defaults with
 * it. */
typedef void (*rank_work)(const mfa_extract_options *options, void *data);
void run_as_team(int size, rank_work work, void *data);

/* SplitMix64, uniform on [0, 1). */
double random_unit(uint64_t *state);
