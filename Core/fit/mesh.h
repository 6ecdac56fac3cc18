/* Flat triangle meshes as scattered samples. */
#pragma once

#include "fit/layout.h"
#include "model/model.h"

mfa_status mfa_mesh_lay_out(const mfa_samples *samples, const int degree[2], mfa_layout *layout,
                            mfa_error *error);

/* Sets a field's mask to the triangles whose corners are all known (`known` may be null), and the
 * model's mask grid if it has none yet. False for want of memory. */
bool mfa_mesh_mask(const mfa_samples *samples, const mfa_layout *layout, const uint8_t *known,
                   mfa_model *model, size_t field);
