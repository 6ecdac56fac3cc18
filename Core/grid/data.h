/* Holds samples that are ready to be fitted: the caller's own, or a grid derived from them. */
#pragma once

#include "grid/layout.h"
#include "grid/scalars.h"

typedef struct mfa_data {
  mfa_layout layout;
  size_t field_count;
  mfa_scalars *fields; /* one for each field; the heights of a mesh are one more, the last */
} mfa_data;

/* The values stay in the caller's arrays. Free the data even on failure. The subgrid is null unless
 * the samples are a subdomain. A mesh still needs mfa_mesh_lay_out. */
mfa_status mfa_data_create(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_subgrid *whole, mfa_data *data, mfa_error *error);
/* Expands each field. False for want of memory. */
bool mfa_data_expand(mfa_data *data);
/* A straight grid in the frame of `from`, whose lines and values are still to be filled in. Each
 * field's `copy` is the room for its values. False for want of memory. */
bool mfa_data_derive(const mfa_data *from, const size_t count[3], mfa_data *data);
/* Scans the values once they are filled in; NaN is missing. False for want of memory. */
bool mfa_data_scan(mfa_data *data);
void mfa_data_free(mfa_data *data);

/* A curvilinear grid's coordinate, as a field. */
mfa_scalars mfa_data_coordinate(const mfa_data *data, size_t c);
