/* A source is one domain of an input, made ready for a product. It has the chosen fields, read from
 * a model or fitted to samples, and what it takes to carry the other arrays along. */
#pragma once

#include "distribute/pieces.h"
#include "domain/fold.h"
#include "domain/mesh/outline.h"
#include "domain/sphere.h"
#include "grid/data.h"
#include "mfa/contour.h"

typedef struct mfa_named_field {
  const char *name;
  mfa_field *spline; /* null if the source has an interpolant in its place */
  double errors[2];  /* the RMS and the largest error of its fit; NaN if they are not known */
  double samples[2]; /* their range, if they were fitted here; otherwise NaN */
} mfa_named_field;

/* One of the input's other arrays. That of a model has a spline for each component. */
typedef struct mfa_carried {
  const mfa_array *array;
  mfa_field **splines;
} mfa_carried;

/* Starts out as all zeros. Free it even on failure. */
typedef struct mfa_source {
  const mfa_block *block; /* the whole domain or this rank's portion, in the form that is fitted */
  MFA_ARRAY(mfa_block *) made; /* the forms that led to it, each of which borrows from the last */
  mfa_spread spread;
  mfa_chosen chosen;
  mfa_closure closure;
  double smoothing; /* in samples */
  mfa_messages warnings;
  mfa_pool pool;

  int dimension;
  mfa_named_field *fields;   /* one for each that was chosen */
  mfa_interpolant *in_place; /* of the first field */
  mfa_sampling sampling;     /* which that reads */
  mfa_data unfitted;         /* the samples of a volume that is fitted in boxes */
  double west;               /* where the grid's longitudes start, if they were unwrapped; or NaN */
  bool is_periodic;
  bool is_on_sphere; /* the input is the map of that sphere */
  mfa_map map;
  mfa_fold fold;
  bool has_outline; /* it is a mesh that does not fill its grid */

  double *fills; /* the values that were taken as missing in some field */
  size_t fill_count;

  /* The parameters of a grid's samples along each axis, and the period or 0. */
  const double *lines[3];
  size_t line_count[3];
  double period[3];

  /* These are found when they are first needed. */
  bool has_range, has_carried;
  double range[2];
  MFA_ARRAY(mfa_carried) carried;
  mfa_locator locator;
  mfa_mesh_outline outline;
} mfa_source;

/* The first three calls are collective. This one gets the domain from this rank's piece, which may
 * be null, and chooses the fields. */
mfa_status mfa_source_open(mfa_comm *comm, const mfa_block *piece, const mfa_intake *intake,
                           mfa_source *source, mfa_error *error);
/* Then either of these follows. */
mfa_status mfa_source_make_fields(mfa_comm *comm, const mfa_intake *intake, mfa_source *source,
                                  mfa_error *error);
mfa_status mfa_source_fit(mfa_comm *comm, const mfa_intake *intake, mfa_source *source,
                          mfa_model **model, mfa_error *error);
void mfa_source_free(mfa_source *source);

static inline bool mfa_source_is_portion(const mfa_source *source) { return source->spread.data; }
/* The least and the greatest value of the first field and of its samples. The first is above the
 * second if the field is wholly masked. */
const double *mfa_source_range(mfa_source *source);

/* MFA_INVALID unless the x and y of the whole domain, which lies in this box, can be degrees. */
mfa_status mfa_source_check_degrees(const mfa_source *source, mfa_bounding_box *box,
                                    mfa_error *error);

/* On the sphere, lengths are in degrees of arc already. */
static inline mfa_metric_kind mfa_source_metric(const mfa_source *source, mfa_metric_kind asked) {
  return source->is_on_sphere && asked == MFA_METRIC_LONGITUDE_LATITUDE ? MFA_METRIC_SURFACE
                                                                        : asked;
}

/* resample.c: a model is smoothed by sampling it, and fitting the samples. This makes that grid
 * from the source's block, and sets the smoothing and the closure that it needs. */
mfa_status mfa_resample_model(const mfa_intake *intake, mfa_source *source, mfa_block *grid,
                              mfa_error *error);

/* carry.c: lists the other arrays, and returns the bytes that they take for each point. */
size_t mfa_source_carried_bytes(mfa_source *source);
/* Gives the points of an output those arrays, interpolated at the parameters of each. */
mfa_status mfa_source_carry(mfa_source *source, const double *parameters, mfa_block *output,
                            mfa_error *error);
