#include "grid/closing.h"

#include "base/numeric.h"
#include "spline/net.h"

/* Of the step to the next line: lines that are this near are one. */
#define SAME_LINE 0.05
/* Where lines meet in a pole, their step is taken to be this share of their mean one. */
#define LEAST_STEP 1e-3
/* In steps: a wider gap between the last line and the first is a real one. */
#define WIDEST_GAP 1.5
/* In steps: the widest ring that is closed over a pole. That is one of cell centres, or on a
 * sphere, where a hole would have no meaning, that of a grid which leaves the pole's own row out.
 */
#define WIDEST_RING 0.55
#define WIDEST_RING_ON_SPHERE 1.05
/* Relative: radii that are one sphere's. Cell centres lie a little inside it. */
#define SAME_RADIUS 0.02
/* Ocean models repeat up to this many lines. */
enum { MOST_REPEATS = 4, FEWEST_LINES = 3 };

/* The grid as a row of lines across one axis. In a volume, each of those is a plane, or a ring in
 * one of its layers. */
typedef struct view {
  const mfa_data *grid;
  const mfa_layout *layout;
  bool in_degrees;
  int axis, around;
  size_t layer, length; /* the first layer along the remaining axis, and the points of a line */
} view;

typedef struct vector {
  double x[3];
} vector;

static void find_index(const view *v, size_t line, size_t along, size_t index[3]) {
  index[v->axis] = line;
  index[v->around] = along % v->layout->count[v->around];
  index[3 - v->axis - v->around] = v->layer + along / v->layout->count[v->around];
}

static size_t sample_at(const view *v, size_t line, size_t along) {
  size_t index[3] = {0};
  find_index(v, line, along, index);
  return mfa_join_index(index, v->layout->count);
}

static vector point_at(const view *v, size_t line, size_t along) {
  const mfa_layout *layout = v->layout;
  size_t index[3] = {0};
  find_index(v, line, along, index);
  vector p;
  for (int c = 0; c < 3; c++) {
    p.x[c] = layout->coordinates[0] ? layout->coordinates[c][mfa_join_index(index, layout->count)]
                                    : layout->frame[0][c];
    for (int a = 0; a < 3 && !layout->coordinates[0]; a++)
      p.x[c] += layout->at[a][index[a]] * layout->frame[1 + a][c];
  }
  const double lon = p.x[0] * MFA_DEGREE, lat = p.x[1] * MFA_DEGREE;
  return v->in_degrees ? (vector){{cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)}} : p;
}

static vector step_at(const view *v, size_t from, size_t to, size_t along) {
  const vector a = point_at(v, from, along), b = point_at(v, to, along);
  return (vector){{b.x[0] - a.x[0], b.x[1] - a.x[1], b.x[2] - a.x[2]}};
}

static double distance_at(const view *v, size_t from, size_t to, size_t along) {
  return mfa_norm3(step_at(v, from, to, along).x);
}

static double mean_distance(const view *v, size_t from, size_t to) {
  const size_t count = v->length;
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    sum += distance_at(v, from, to, k);
  return sum / (double)count;
}

/* Whether a line is nowhere further from the first than so many steps of at least some length. */
static bool is_beside_first(const view *v, size_t line, double steps, double least) {
  bool near = least > 0; /* in degrees, the levels of an atmosphere are all in one place */
  for (size_t k = 0; near && k < v->length; k++)
    near =
        distance_at(v, line, 0, k) <=
        steps * mfa_max(mfa_max(distance_at(v, 0, 1, k), distance_at(v, line - 1, line, k)), least);
  return near;
}

/* Whether the step from the last line to the first goes on the way that the lines do. */
static bool goes_round(const view *v, size_t last) {
  double onward = 0;
  for (size_t k = 0; k < v->length; k++) {
    const vector gap = step_at(v, last, 0, k);
    onward +=
        mfa_dot3(gap.x, step_at(v, last - 1, last, k).x) + mfa_dot3(gap.x, step_at(v, 0, 1, k).x);
  }
  return onward > 0;
}

static void set_repeated(const view *v, size_t line, mfa_closing *closing) {
  closing->periodic[v->axis] = true;
  closing->lines[v->axis] = line;
  closing->domain[v->axis][1] = v->layout->at[v->axis][line];
}

static void set_gap(int axis, double gap, mfa_closing *closing) {
  closing->periodic[axis] = closing->between[axis][0] = closing->between[axis][1] = true;
  closing->domain[axis][0] -= gap / 2;
  closing->domain[axis][1] += gap / 2;
}

/* A straight grid's parameters are degrees themselves, and a curved one's are chords. */
static double parameter_of(const view *v, double chord, size_t from, size_t to, double degrees) {
  const double *at = v->layout->at[v->axis];
  return v->layout->coordinates[0] ? chord / mean_distance(v, from, to) * fabs(at[to] - at[from])
                                   : degrees / mfa_norm3(v->layout->frame[1 + v->axis]);
}

static bool find_seam(const view *v, mfa_closing *closing) {
  const size_t count = v->layout->count[v->axis], last = count - 1;
  if (count < FEWEST_LINES || (!v->layout->coordinates[0] && v->layout->frame[1 + v->axis][0] == 0))
    return false;
  const double least = LEAST_STEP * mean_distance(v, 0, 1);
  for (size_t line = count - mfa_min_size(MOST_REPEATS, count - FEWEST_LINES); line < count; line++)
    if (is_beside_first(v, line, SAME_LINE, least)) {
      set_repeated(v, line, closing);
      return true;
    }
  if (!is_beside_first(v, last, WIDEST_GAP, least) || !goes_round(v, last))
    return false;
  const double *at = v->layout->at[v->axis];
  const double degrees = 360 - (at[last] - at[0]) * mfa_norm3(v->layout->frame[1 + v->axis]);
  const double gap = parameter_of(v, mean_distance(v, last, 0), 0, 1, degrees);
  if (gap > 0)
    set_gap(v->axis, gap, closing);
  return gap > 0;
}

/* Flat points do not show whether the last line is the first again. It is if their values are
 * equal, unless the samples are clearly smoother across the seam with both, as a symmetric field's
 * are. */
static bool repeats_first(const view *v) {
  enum { CLEARLY = 2 };
  const size_t last = v->layout->count[v->axis] - 1;
  double rough[2] = {0, 0};
  for (size_t field = 0; field < v->grid->field_count; field++) {
    const mfa_scalars *scalars = &v->grid->fields[field];
    const double same = 8 * FLT_EPSILON * mfa_max(scalars->high, -scalars->low);
    for (size_t k = 0; k < v->length; k++) {
      double f[6];
      for (size_t m = 0; m < 6; m++)
        f[m] = mfa_known_value(scalars, sample_at(v, m < 3 ? last - 2 + m : m - 3, k));
      if (fabs(f[2] - f[3]) > same || isnan(f[2]) != isnan(f[3]))
        return false;
      if (!mfa_all_finite(f, 6))
        continue;
      rough[0] += fabs(f[0] - 4 * f[1] + 6 * f[3] - 4 * f[4] + f[5]) / scalars->unit;
      rough[1] += fabs(f[0] - 4 * f[1] + 6 * f[2] - 4 * f[3] + f[4]) / scalars->unit;
    }
  }
  return rough[0] <= CLEARLY * rough[1];
}

static void force_seam(const view *v, mfa_closing *closing) {
  const size_t last = v->layout->count[v->axis] - 1;
  const double *at = v->layout->at[v->axis];
  if (last >= FEWEST_LINES && repeats_first(v))
    set_repeated(v, last, closing);
  else
    set_gap(v->axis, (at[1] - at[0] + (at[last] - at[last - 1])) / 2, closing);
}

typedef struct ring {
  vector centre;
  double mean, most; /* radius */
} ring;

static ring ring_at(const view *v, size_t line, size_t count) {
  ring r = {0};
  for (size_t k = 0; k < 3 * count; k++)
    r.centre.x[k % 3] += point_at(v, line, k / 3).x[k % 3] / (double)count;
  for (size_t k = 0; k < count; k++) {
    const double radius = mfa_distance3(point_at(v, line, k).x, r.centre.x);
    r.mean += radius / (double)count;
    r.most = mfa_max(r.most, radius);
  }
  return r;
}

/* Such a ring is centred on a ray from the origin, and a flat one would not be as far from that as
 * the middle of the grid. */
static bool is_on_sphere(const view *v, size_t line) {
  const double radius = mfa_norm3(point_at(v, line, 0).x);
  const vector middle = point_at(v, v->layout->count[v->axis] / 2, 0);
  return fabs(mfa_norm3(middle.x) / radius - 1) <= SAME_RADIUS &&
         mfa_distance3(middle.x, point_at(v, line, 0).x) > sqrt(2 * SAME_RADIUS) * radius;
}

/* How one layer ends: openly, in a line that is the pole, or half a step before one. */
typedef enum ending { OPEN, AT_POLE, BEFORE_POLE } ending;

static ending ending_of(const view *v, size_t line, size_t next, const mfa_closing *closing) {
  const ring first = ring_at(v, line, closing->lines[v->around]),
             second = ring_at(v, next, closing->lines[v->around]);
  const double step = mean_distance(v, line, next);
  const double widest =
      v->in_degrees || is_on_sphere(v, line) ? WIDEST_RING_ON_SPHERE : WIDEST_RING;
  return first.most <= SAME_LINE * mfa_min(step, second.most) ? AT_POLE
         : closing->closed[v->around] && first.mean <= widest * step &&
                 first.most <= 2 * first.mean && second.mean > first.mean + step / 2
             ? BEFORE_POLE
             : OPEN;
}

/* In a volume, all layers must agree. The centre of a ball is no pole, since its rings are all in
 * one place. */
static void find_pole(view v, int end, mfa_closing *closing) {
  const int a = v.axis;
  const size_t line = end ? v.layout->count[a] - 1 : 0, next = end ? line - 1 : 1,
               layers = v.layout->count[3 - a - v.around];
  const vector outermost = point_at(&v, line, 0);
  v.layer = layers / 2;
  const ending found = ending_of(&v, line, next, closing);
  if (found == OPEN ||
      (layers > 1 && !v.in_degrees && mfa_distance3(outermost.x, point_at(&v, line, 0).x) == 0))
    return;
  for (view other = {v.grid, v.layout, v.in_degrees, a, v.around, 0, v.length};
       other.layer < layers; other.layer++)
    if (ending_of(&other, line, next, closing) != found)
      return;
  closing->pole[a][end] = true;
  closing->around = layers > 1 ? v.around : closing->around;
  if (found == AT_POLE)
    return;
  const double degrees = 90 - fabs(asin(point_at(&v, line, 0).x[2]) / MFA_DEGREE);
  closing->between[a][end] = true;
  closing->domain[a][end] +=
      (end ? 1 : -1) *
      parameter_of(&v, ring_at(&v, line, closing->lines[v.around]).mean, line, next, degrees);
}

/* A volume has its poles along one axis only, and a closed axis goes round them. */
static void find_poles(view v, int dimension, mfa_closing *closing) {
  bool has_poles = false;
  for (v.axis = 0; v.axis < dimension; v.axis++)
    for (v.around = 0; v.around < dimension; v.around++) {
      if (v.around == v.axis || closing->periodic[v.axis] ||
          (dimension == 3 && (has_poles || !closing->closed[v.around])))
        continue;
      v.length = v.layout->count[v.around];
      for (int end = 0; end < 2; end++) {
        find_pole(v, end, closing);
        has_poles |= closing->pole[v.axis][end];
      }
    }
}

mfa_status mfa_find_closing(const mfa_data *grid, mfa_closure closure, mfa_closing *closing,
                            mfa_error *error) {
  const mfa_layout *layout = &grid->layout;
  const int dimension = mfa_layout_dimension(layout);
  bool forced[3];
  MFA_TRY(mfa_forced_axes(closure, dimension, forced, error));
  if (layout->scattered && (forced[0] || forced[1]))
    return MFA_FAIL_AS(error, MFA_UNSUPPORTED, MFA_CODE_PERIODIC_MESH,
                       "only a grid can be periodic, and this is a mesh");
  if (layout->scattered || closure == MFA_CLOSE_NONE)
    return MFA_OK;
  closing->in_degrees = closure == MFA_CLOSE_GLOBE;
  const view whole = {grid, layout, .in_degrees = closing->in_degrees};
  const bool may_close = closing->in_degrees || layout->coordinates[0];
  for (int a = 0; a < 3; a++) {
    view v = whole;
    v.axis = a, v.around = a == 0, v.length = layout->total / layout->count[a];
    closing->lines[a] = layout->count[a];
    closing->domain[a][0] = layout->at[a][0];
    closing->domain[a][1] = layout->at[a][layout->count[a] - 1];
    closing->closed[a] = may_close && find_seam(&v, closing);
    if (forced[a] && !closing->closed[a])
      force_seam(&v, closing);
  }
  closing->around = !closing->periodic[0];
  if (may_close)
    find_poles(whole, dimension, closing);
  for (int a = 0; a < 3; a++)
    closing->closed[a] &= !closing->in_degrees;
  return MFA_OK;
}
