/* Reads an overlay's patches, and checks all that its rule relies on. */
#include "base/numeric.h"
#include "file/overlay.h"

static mfa_status corrupt(mfa_error *error) {
  return MFA_FAIL(error, MFA_INVALID,
                  "the file is corrupt: its patches do not agree with its knots");
}

static void read_corner(mfa_cursor *in, size_t dimension, size_t corner[MFA_MAX_DIMENSION]) {
  mfa_require(in, mfa_read_count(in, 8) == dimension);
  for (size_t a = 0; a < dimension; a++)
    corner[a] = mfa_read_i64(in);
}

static bool read_values(mfa_cursor *in, const mfa_overlay *o, mfa_overlay_patch *patch) {
  double size = 1;
  for (size_t a = 0; a < o->dimension; a++)
    size *= (double)patch->count[a];
  const uint64_t rows = mfa_read_i64(in);
  mfa_require(in, mfa_read_i64(in) == o->components && (double)rows == size &&
                      size * (double)(o->components * in->real) <= (double)(in->end - in->at));
  patch->size = in->failed ? 0 : rows;
  if (!MFA_NEW(patch->values, patch->size * o->components) ||
      !MFA_NEW_ZEROED(patch->local, patch->size))
    return false;
  mfa_read_reals(in, patch->values, patch->size * o->components);
  mfa_require(in, in->failed || mfa_all_finite(patch->values, patch->size * o->components));
  return true;
}

static bool read_knots(mfa_cursor *in, mfa_overlay *o) {
  mfa_read_count(in, 8);
  for (size_t a = 0; a < o->dimension; a++) {
    if (!MFA_NEW(o->knots[a], o->knot_count[a] = mfa_read_count(in, in->real)))
      return false;
    mfa_read_reals(in, o->knots[a], o->knot_count[a]);
  }
  mfa_require(in, mfa_read_count(in, 8) == o->dimension);
  for (size_t a = 0; a < o->dimension; a++) {
    mfa_require(in, mfa_read_count(in, 4) == o->knot_count[a]);
    if (!MFA_NEW(o->levels[a], o->knot_count[a]))
      return false;
    mfa_read_bytes(in, o->levels[a], o->knot_count[a] * sizeof(int32_t));
  }
  return true;
}

static mfa_status check_knots(const mfa_overlay *o, mfa_error *error) {
  for (size_t a = 0; a < o->dimension; a++) {
    const size_t count = o->knot_count[a], order = o->degree[a] + 1;
    if (count < 2 * order)
      return corrupt(error);
    const mfa_axis axis = {(int)o->degree[a], count - order, o->knots[a]};
    MFA_TRY(mfa_axis_check(&axis, count, "uvw"[a], error));
    if (o->knots[a][0] != 0 || o->knots[a][count - 1] != 1)
      return MFA_FAIL(error, MFA_INVALID, "the file is corrupt: its knots do not run from 0 to 1");
  }
  return MFA_OK;
}

/* A patch has the knots of its level and of coarser ones, and those at its own ends. */
static mfa_status list_lines(const mfa_overlay *o, mfa_overlay_patch *patch, mfa_error *error) {
  for (size_t a = 0; a < o->dimension; a++) {
    if (patch->low[a] >= patch->high[a] || patch->high[a] >= o->knot_count[a])
      return corrupt(error);
    for (size_t k = patch->low[a]; k <= patch->high[a]; k++)
      if ((k == patch->low[a] || k == patch->high[a] || o->levels[a][k] <= patch->level) &&
          !MFA_PUSH(patch->lines[a], k))
        return MFA_NO_MEMORY(error);
    if (patch->size == 0 || patch->lines[a].count > patch->count[a] + o->degree[a] + 3)
      return corrupt(error);
  }
  return MFA_OK;
}

mfa_status mfa_overlay_load(const mfa_stored_block *block, const mfa_stored_spline *stored,
                            mfa_overlay *o, mfa_error *error) {
  mfa_cursor in = block->record;
  in.at = stored->patches_at;
  o->dimension = (size_t)block->dimension;
  o->components = stored->components;
  for (size_t a = 0; a < o->dimension; a++)
    o->degree[a] = (size_t)stored->degree[a];
  if (!MFA_NEW_ZEROED(o->patches, stored->patches))
    return MFA_NO_MEMORY(error);
  o->patch_count = stored->patches;
  mfa_overlay_patch *const first = o->patches, *const end = first + o->patch_count;
  for (mfa_overlay_patch *patch = first; patch < end; patch++) {
    mfa_read_count(&in, 4);
    for (size_t a = 0; a < o->dimension; a++)
      patch->count[a] = (uint32_t)mfa_read_i32(&in);
  }
  for (mfa_overlay_patch *patch = first; patch < end; patch++)
    if (!read_values(&in, o, patch))
      return MFA_NO_MEMORY(error);
  for (mfa_overlay_patch *patch = first; patch < end; patch++)
    MFA_TRY(mfa_require_no_weights(&in, error));
  for (mfa_overlay_patch *patch = first; patch < end; patch++)
    read_corner(&in, o->dimension, patch->low);
  for (mfa_overlay_patch *patch = first; patch < end; patch++)
    read_corner(&in, o->dimension, patch->high);
  for (mfa_overlay_patch *patch = first; patch < end; patch++)
    patch->level = mfa_read_i32(&in);
  if (!read_knots(&in, o))
    return MFA_NO_MEMORY(error);
  if (in.failed || o->components == 0)
    return corrupt(error);
  MFA_TRY(check_knots(o, error));
  for (size_t a = 0; a < o->dimension; a++)
    if (first->low[a] != 0 || first->high[a] != o->knot_count[a] - 1)
      return MFA_FAIL(error, MFA_UNSUPPORTED,
                      "the model is a T-mesh: its patches lie side by side. Encode it with "
                      "overlays, the library's default, or with a fixed number of control points");
  for (mfa_overlay_patch *patch = first; patch < end; patch++)
    MFA_TRY(list_lines(o, patch, error));
  return MFA_OK;
}

void mfa_overlay_free(mfa_overlay *o) {
  for (size_t k = 0; k < o->patch_count; k++) {
    for (size_t a = 0; a < MFA_MAX_DIMENSION; a++)
      free(o->patches[k].lines[a].at);
    free(o->patches[k].values);
    free(o->patches[k].local);
  }
  for (size_t a = 0; a < MFA_MAX_DIMENSION; a++) {
    free(o->knots[a]);
    free(o->levels[a]);
  }
  free(o->patches);
}
