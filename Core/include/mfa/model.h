/* Describes and evaluates B-spline fields, and models, which are several fields on one net. */
#pragma once

#include "base.h"

/* One scalar spline, in arrays that the struct does not own. In every array of this library, u runs
 * fastest, and then v. */
typedef struct mfa_net {
  size_t size;
  int degree[2];
  size_t count[2];        /* control points along u and v */
  size_t knot_count[2];   /* count + degree + 1 */
  const double *knots[2]; /* clamped, never decreasing, in any units */
  const double *values;   /* count[0] * count[1] control values */
  const double *points;   /* x, y, z of each control point; null means x = u, y = v, z = 0 */
  const double *domain;   /* u0, u1, v0, v1: the part to use; null means all */

  /* Where the field is known: a point counts if the nearest node of this grid is not 0. */
  const uint8_t *mask; /* null means everywhere */
  size_t mask_count[2];
  const double *mask_at[2]; /* increasing parameters of the mask's columns and rows */

  double sample_rounding; /* relative precision of the data behind the values; 0 for double */
  /* The rounding of each control value is that of its neighbourhood, as after a faithful fit, and
   * not that of the largest in the net. */
  bool local_rounding;
  double fit_error; /* the RMS error of the least-squares fit that made it; 0 if there is none */

  /* The two ends of the axis are one line, the seam. The net stays clamped, and is as smooth across
   * the seam as its control values make it. Ignored along an axis that `domain` shortens. */
  bool periodic[2];
  /* By axis, then low and high: that end is one point of the surface. Curves pass over it if the
   * other axis is periodic. */
  bool pole[2][2];

  /* The third axis of a volume; its count is 0 for a surface. The values, points and mask then have
   * a layer for each of its own, and null points mean z = w. */
  struct {
    size_t count, knot_count, mask_count;
    int degree;
    const double *knots, *mask_at;
    const double *domain; /* w0, w1; null means all */
  } w;

  /* For a net without points: x, y, z at u = v = w = 0, then their change per unit of u, of v, and
   * for a volume of w. */
  const double *frame;
  const struct mfa_portion *portion; /* set by mfa_fit_portion; null for a whole net */

  /* As `periodic` and `pole`, for the third axis. In a volume, a pole is a face that has collapsed
   * to a line, and it counts only if the axis that goes round it is periodic. */
  bool w_periodic, w_pole[2];
  int around_poles; /* that axis, from 0 to 2 */
} mfa_net;

/* How lengths are measured for ridges, gradients and Hessians. */
typedef enum mfa_metric_kind {
  MFA_METRIC_SURFACE,            /* on the geometry */
  MFA_METRIC_LONGITUDE_LATITUDE, /* x and y are degrees on a sphere; lengths are degrees of arc */
  MFA_METRIC_PARAMETERS          /* in the plane of u and v */
} mfa_metric_kind;

static inline mfa_net mfa_net_defaults(void) {
  static mfa_net zero;
  mfa_net net = zero;
  net.size = sizeof net;
  return net;
}

/* A checked copy of a net. It never changes, so threads may share it. */
typedef struct mfa_field mfa_field;

/* MFA_INVALID: knots that decrease, are not clamped or do not fit the net; non-finite numbers.
 * MFA_TOO_LARGE: degree or span count past the limits. MFA_UNSUPPORTED: a volume. */
MFA_API mfa_status mfa_field_create(const mfa_net *net, mfa_field **field, mfa_error *error);
/* The same, with the geometry of another field on the same knots in place of the net's points. That
 * is faster. A null sibling makes it mfa_field_create. MFA_INVALID also if the knots differ. */
MFA_API mfa_status mfa_field_create_sibling(const mfa_field *sibling, const mfa_net *net,
                                            mfa_field **field, mfa_error *error);
MFA_API void mfa_field_free(mfa_field *field);

/* Places in a jet: the value and the derivatives by u and v, to third order. */
enum {
  MFA_F,
  MFA_FU,
  MFA_FV,
  MFA_FUU,
  MFA_FUV,
  MFA_FVV,
  MFA_FUUU,
  MFA_FUUV,
  MFA_FUVV,
  MFA_FVVV,
  MFA_JET_SIZE
};

/* Parameters outside the knots are clamped, or wrapped on a periodic axis. On a knot, derivatives
 * are those to its right. */
MFA_API void mfa_field_evaluate(const mfa_field *field, double u, double v,
                                double jet[MFA_JET_SIZE]);
/* The values at `count` pairs of parameters, written `stride` apart; NaN where masked. Fastest when
 * the points follow a curve. */
MFA_API void mfa_field_values(const mfa_field *field, const double *parameters, size_t count,
                              double *values, size_t stride);
MFA_API void mfa_field_position(const mfa_field *field, double u, double v, double xyz[3]);
/* The parameters of the point of the domain that is nearest to xyz. On curved geometry the search
 * is local; it starts from uv if `near` is set. Returns the distance. */
MFA_API double mfa_field_locate(const mfa_field *field, const double xyz[3], bool near,
                                double uv[2]);
/* The least and greatest value where the field is known, to about 1e-7 of their difference. False
 * if it is wholly masked. */
MFA_API bool mfa_field_range(const mfa_field *field, double range[2]);
/* Returns the number of spans along an axis; *breaks, if asked for, has one more entry. */
MFA_API size_t mfa_field_spans(const mfa_field *field, int axis, const double **breaks);
/* True if position = origin + u du + v dv to within rounding; the three vectors may be null. */
MFA_API bool mfa_field_is_affine(const mfa_field *field, double origin[3], double du[3],
                                 double dv[3]);

/* What mfa_field_sample writes for each grid point. Null members are skipped. Masked points get
 * NaN. The gradient has components along the surface in space, to the east and the north, or by u
 * and v, as the metric says. */
typedef struct mfa_sample_buffers {
  size_t size;
  double *values;
  double *gradients; /* three each */
  double *squared_gradients;
  double *points; /* three each */
  bool evenly;    /* spaces the points evenly over the whole domain, not within each span */
  int64_t metric; /* an mfa_metric_kind, wide enough to start past the padding before it */
} mfa_sample_buffers;

static inline mfa_sample_buffers mfa_sample_buffers_defaults(void) {
  mfa_sample_buffers buffers = {sizeof buffers, NULL, NULL, NULL, NULL, false, 0};
  return buffers;
}

/* Samples each span `ratio` times per axis: ratio * spans + 1 points along each.
 * MFA_INVALID: a ratio below 1 or above MFA_MAX_STEPS_PER_SPAN; a metric that does not suit the
 * geometry. */
MFA_API mfa_status mfa_field_sample(const mfa_field *field, int ratio,
                                    const mfa_sample_buffers *buffers, const mfa_runtime *runtime,
                                    mfa_error *error);

/* Whether even samples make a good image: the axes are at right angles, and the inner spans even.
 */
MFA_API bool mfa_field_suits_image(const mfa_field *field);
/* Where even samples lie. The direction's columns are the axes. False on curved geometry. */
MFA_API bool mfa_field_image_frame(const mfa_field *field, int ratio, double origin[3],
                                   double spacing[3], double direction[9]);

/* Several fields on one net, as fitting and reading produce them. */
typedef struct mfa_model mfa_model;

MFA_API size_t mfa_model_field_count(const mfa_model *model);
/* Owned by the model. Null if there is no such field. */
MFA_API const mfa_net *mfa_model_net(const mfa_model *model, size_t field);
/* For a model fitted to a grid: the number of the grid's lines along an axis, and their parameters.
 */
MFA_API size_t mfa_model_lines(const mfa_model *model, int axis, const double **parameters);
MFA_API void mfa_model_free(mfa_model *model);
