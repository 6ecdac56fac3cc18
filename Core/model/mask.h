/* Where a field is known. */
#pragma once

#include "base/error.h"
#include "mfa/model.h"

typedef struct mfa_mask {
  uint8_t *valid; /* null: everywhere */
  size_t count[2];
  double *from[2]; /* the parameter from which on each column or row is the nearest */
} mfa_mask;

typedef enum mfa_cover { MFA_COVER_ALL, MFA_COVER_SOME, MFA_COVER_NONE } mfa_cover;

/* Free the mask even on failure. */
mfa_status mfa_mask_create(const mfa_net *net, mfa_mask *mask, mfa_error *error);
void mfa_mask_free(mfa_mask *mask);

bool mfa_mask_holds(const mfa_mask *mask, double u, double v);
/* How much of a box is known. *nodes is the most mask nodes along one of its sides. */
mfa_cover mfa_mask_cover(const mfa_mask *mask, const double low[2], const double high[2],
                         size_t *nodes);
