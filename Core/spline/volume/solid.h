/* The map from a volume's parameters to space. */
#pragma once

#include "spline/axis.h"

typedef struct mfa_solid {
  /* The control values of x, then y, then z, and room for a vector; null if the map is affine. */
  double *nets;
  size_t size;                             /* of one of those */
  double start[3], origin[3], along[3][3]; /* origin + (u - start[0]) along[0] + ... */
  bool mirrored;                           /* u, v and w are left-handed */
} mfa_solid;

/* Null points mean the identity. Those within `rounding` of an affine map, relative to the largest
 * coordinate, get that map; 0 means that of doubles. Free the nets even on failure. */
mfa_status mfa_solid_create(const mfa_axis axis[3], const double *points, double rounding,
                            mfa_solid *solid, mfa_error *error);
/* The same for a net's frame. */
mfa_status mfa_solid_on_frame(const mfa_axis axis[3], const double frame[12], mfa_solid *solid,
                              mfa_error *error);
/* False for want of memory. */
bool mfa_solid_copy(const mfa_solid *from, mfa_solid *solid);

/* The tangents may be null. */
void mfa_solid_evaluate(const mfa_solid *solid, const mfa_axis axis[3], const double uvw[3],
                        double xyz[3], double tangent[3][3]);

/* The gradients in space of the three parameters, whose tangents these are. */
void mfa_dual_frame(double tangent[3][3], double dual[3][3]);
