/* A mask says where a field is known. */
#pragma once

#include "base/error.h"
#include "mfa/model.h"

typedef struct mfa_mask {
  uint8_t *valid; /* null: everywhere */
  size_t count[3];
  double *at[3];   /* the parameters of its nodes */
  double *from[3]; /* the parameter from which on each column, row or layer is the nearest */
} mfa_mask;

typedef enum mfa_cover { MFA_COVER_ALL, MFA_COVER_SOME, MFA_COVER_NONE } mfa_cover;

/* How much of a box is known. If only some is, the rest names the side that has the most nodes, and
 * the edge between the two middle ones. */
typedef struct mfa_coverage {
  mfa_cover cover;
  int axis;
  double edge;
  size_t nodes;
} mfa_coverage;

/* Free the mask even on failure. */
mfa_status mfa_mask_create(const mfa_net *net, mfa_mask *mask, mfa_error *error);
void mfa_mask_free(mfa_mask *mask);

size_t mfa_mask_nearest(const mfa_mask *mask, int axis, double t);
bool mfa_mask_holds3(const mfa_mask *mask, const double uvw[3]);
/* These two are for a surface. */
bool mfa_mask_holds(const mfa_mask *mask, double u, double v);
mfa_coverage mfa_mask_cover(const mfa_mask *mask, const double low[2], const double high[2]);
