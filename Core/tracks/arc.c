/* The arc is the zero set of the blend's gradient G(x, y, s), and is followed by steps along its
 * tangent, each with Newton's correction. Documentation/method.md has the proof that a short enough
 * step stays on one arc without a fold. Where the proof would take too long, the steps are chosen
 * by how the tangent turns. */
#include "tracks/arc.h"

#include <string.h>

/* In the blend's coordinates, which are about spans. */
#define LONGEST_STEP 0.5
#define SHORTEST_PROVED 2e-3
#define SHORTEST_STEP 1e-5
#define NEAR_BORDER 0.02
#define CONVERGED 1e-3 /* of a step: the last correction, which leaves far less */
#define DRAWN_GAP 0.4
/* Of the Hessian's size: the least twist that is assumed, since that of a quadratic is 0. */
#define LEAST_TWIST 0.05
/* A ball of this radius, times the Hessian's least singular value over the twist, has one arc. In
 * it, G's derivative changes by at most 1.62 twists for each unit of distance, which is 0.65 of
 * that value. */
#define PROVED_RADIUS 0.4
/* The tangent then turns by less than asin 0.65, so a step this much of the radius stays inside. */
#define PROVED_STEP 0.75
/* The cosine of the most that the tangent may turn in a step without a proof. */
#define STRAIGHT 0.93
enum { CORRECTIONS = 6, MOST_STEPS = 2000, MOST_FOLDS = 8 };

typedef struct station {
  double at[4];
  double gradient[2];
  double rows[2][3]; /* the derivatives of G by x, y and s */
  double change;     /* the size of the difference between the two Hessians */
} station;

typedef struct follower {
  mfa_blend *blend;
  station here;
  double weight; /* the length of the way from s = 0 to 1, in the current step */
  double sense;  /* the sign of the Hessian's determinant at the start */
} follower;

static void evaluate(mfa_blend *blend, station *p) {
  double jets[2][MFA_FUUU], jet[MFA_FUUU], by_s[MFA_FUUU];
  mfa_blend_jets(blend, p->at, jets);
  for (int k = 0; k < MFA_FUUU; k++)
    by_s[k] = jets[1][k] - jets[0][k], jet[k] = jets[0][k] + p->at[2] * by_s[k];
  p->at[3] = jet[MFA_F];
  for (int k = 0; k < 2; k++) {
    p->gradient[k] = jet[MFA_FU + k];
    p->rows[k][0] = jet[MFA_FUU + k], p->rows[k][1] = jet[MFA_FUV + k],
    p->rows[k][2] = by_s[MFA_FU + k];
  }
  p->change = fabs(by_s[MFA_FUU] + by_s[MFA_FVV]) / 2 +
              mfa_norm((by_s[MFA_FUU] - by_s[MFA_FVV]) / 2, by_s[MFA_FUV]);
}

static double determinant(const station *p) {
  return p->rows[0][0] * p->rows[1][1] - p->rows[0][1] * p->rows[1][0];
}

/* A unit vector, whose third component is the weight times the change of s. */
static bool find_tangent(const follower *f, const station *p, double tangent[3]) {
  mfa_cross3(p->rows[0], p->rows[1], tangent);
  for (int k = 0; k < 3; k++)
    tangent[k] *= f->sense * (k < 2 ? 1 : f->weight);
  return mfa_make_unit(tangent);
}

static double distance(const follower *f, const double a[3], const double b[3]) {
  return sqrt(mfa_square(a[0] - b[0]) + mfa_square(a[1] - b[1]) +
              mfa_square(f->weight * (a[2] - b[2])));
}

/* Moves a point to the arc, within the plane that has this normal. */
static bool correct(const follower *f, const double normal[3], double step, station *p) {
  for (int round = 0; round < CORRECTIONS; round++) {
    evaluate(f->blend, p);
    double matrix[3][3] = {[2] = {normal[0], normal[1], normal[2] * f->weight}}, inverse[3][3],
           move[3];
    memcpy(matrix, p->rows, sizeof p->rows);
    const double size = mfa_adjugate3(matrix, inverse);
    for (int k = 0; k < 3; k++)
      move[k] = -(inverse[k][0] * p->gradient[0] + inverse[k][1] * p->gradient[1]) / size;
    const double length = distance(f, move, (double[3]){0});
    if (!(length < 2 * step + SHORTEST_STEP))
      return false;
    for (int k = 0; k < 3; k++)
      p->at[k] += move[k];
    if (length < CONVERGED * (step + SHORTEST_STEP))
      return true;
  }
  return false;
}

/* Sets the weight that makes G change as fast along s as in space. Returns the radius of the proof,
 * which is at most `reach`. */
static double survey(follower *f, double reach) {
  const station *p = &f->here;
  const double mean = fabs(p->rows[0][0] + p->rows[1][1]) / 2,
               spread = mfa_norm((p->rows[0][0] - p->rows[1][1]) / 2, p->rows[0][1]);
  const double twist =
      mfa_max(mfa_blend_twist(f->blend, p->at, reach), LEAST_TWIST * (mean + spread));
  f->weight = p->change / twist + 2 * reach;
  return mfa_min(reach, PROVED_RADIUS * fabs(mean - spread) / twist);
}

/* Tries one step. If that would pass s = 1, it ends there. */
static bool try_step(const follower *f, const double tangent[3], double step, station *next) {
  const double left = (1 - f->here.at[2]) * f->weight;
  const bool lands = tangent[2] > 0 && step * tangent[2] >= left;
  for (int k = 0; k < 3; k++)
    next->at[k] =
        f->here.at[k] + (lands ? left / tangent[2] : step) * tangent[k] / (k < 2 ? 1 : f->weight);
  next->at[2] = lands ? 1 : next->at[2];
  if (!correct(f, lands ? (double[]){0, 0, 1} : tangent, step, next))
    return false;
  if (next->at[2] <= 1)
    return true;
  next->at[2] = 1;
  return correct(f, (double[]){0, 0, 1}, step, next);
}

static bool is_gentle(const follower *f, const double tangent[3], double step,
                      const station *next) {
  double after[3];
  return find_tangent(f, next, after) && mfa_dot3(tangent, after) > STRAIGHT &&
         distance(f, f->here.at, next->at) < step / STRAIGHT;
}

static bool draw(mfa_blend_path *path, const station *p) {
  return MFA_PUSH(*path, (mfa_blend_point){{p->at[0], p->at[1], p->at[2], p->at[3]}});
}

/* The determinant changes its sign at a fold, and is nearly linear within a step. */
static station find_fold(const follower *f, const double tangent[3], double step,
                         const station *next) {
  const double before = determinant(&f->here), part = before / (before - determinant(next));
  station fold;
  return try_step(f, tangent, part * step, &fold) && fold.at[2] >= f->here.at[2] ? fold : f->here;
}

bool mfa_follow_arc(mfa_blend *blend, const double start[2], bool passes_folds, bool is_smooth,
                    mfa_blend_path *path, mfa_path_end *end) {
  follower f = {blend, {.at = {start[0], start[1]}}, 1, 1};
  *end = (mfa_path_end){MFA_FATE_BORDER, is_smooth, .fold = {start[0], start[1]}};
  if (!mfa_blend_holds(blend, start))
    return true;
  end->fate = MFA_FATE_LOST;
  evaluate(blend, &f.here);
  f.sense = determinant(&f.here) > 0 ? 1 : -1;
  double step = LONGEST_STEP / 2, drawn[2] = {start[0], start[1]}, tangent[3];
  bool ok = true, may_grow = true;
  for (int k = 0, folds = 0; ok && k < MOST_STEPS && step > SHORTEST_STEP && folds < MOST_FOLDS;
       k++) {
    step = mfa_min(may_grow ? 1.5 * step : step, LONGEST_STEP);
    const double radius = survey(&f, step / PROVED_STEP);
    end->is_proved &= radius > mfa_min(SHORTEST_PROVED, step);
    step = end->is_proved ? PROVED_STEP * radius : step;
    if (!find_tangent(&f, &f.here, tangent))
      break;
    station next;
    const bool is_on_arc = try_step(&f, tangent, step, &next) &&
                           (end->is_proved ? distance(&f, f.here.at, next.at) <= radius
                                           : is_gentle(&f, tangent, step, &next));
    if (!(may_grow = is_on_arc && mfa_blend_holds(blend, next.at))) {
      if (is_on_arc && step < NEAR_BORDER) {
        end->fate = folds ? MFA_FATE_FOLD : MFA_FATE_BORDER;
        return folds || f.here.at[2] == 0 || draw(path, &f.here);
      }
      step /= 2;
      continue;
    }
    if ((determinant(&next) > 0) != (determinant(&f.here) > 0) && folds++ == 0) {
      const station fold = find_fold(&f, tangent, step, &next);
      *end = (mfa_path_end){MFA_FATE_FOLD, false, .fold = {fold.at[0], fold.at[1]}};
      ok = draw(path, &fold);
    }
    if (folds > 0 && (!passes_folds || next.at[2] <= 0))
      break;
    if (next.at[2] == 1) {
      end->fate = folds ? MFA_FATE_FOLDED : MFA_FATE_PLAIN;
      memcpy(end->arrival, next.at, sizeof end->arrival);
      break;
    }
    if (folds == 0 && mfa_norm(next.at[0] - drawn[0], next.at[1] - drawn[1]) > DRAWN_GAP)
      ok = draw(path, &next), memcpy(drawn, next.at, sizeof drawn);
    f.here = next;
  }
  return ok;
}
