/* The arrays that several kinds of output have. */
#include "dataset/model_format.h"
#include "output/output.h"
#include "output/redraw.h"

double *mfa_add_field(const mfa_writing *w, size_t field) {
  return mfa_add_array(w->block, MFA_ON_POINTS, w->fields[field]->name, MFA_FLOAT64, 1,
                       field == 0 ? MFA_ROLE_SCALARS : 0);
}

double *mfa_add_parameters(const mfa_writing *w) {
  return (w->carries && mfa_source_carried_bytes(w->source) > 0) || w->source->fold.is_found
             ? mfa_block_take(w->block, w->block->data.points.count,
                              (size_t)w->source->dimension * sizeof(double))
             : NULL;
}

void mfa_add_lines(mfa_block *block, size_t count, size_t ids, int64_t **offsets_out,
                   int64_t **ids_out) {
  *offsets_out = mfa_block_take(block, count + 1, sizeof(int64_t));
  *ids_out = mfa_block_take(block, ids, sizeof(int64_t));
  block->data.lines = (mfa_polylines){count, *offsets_out, *ids_out};
}

void mfa_add_fit_errors(const mfa_writing *w) {
  const mfa_named_field *f = w->fields[0], *g = w->fields[1] ? w->fields[1] : f;
  for (size_t k = 0; k < 2 && !(isnan(f->errors[1]) && isnan(g->errors[1])); k++)
    mfa_add_numbers(w->block, MFA_FIT_ERROR_NAMES[k], MFA_FLOAT64,
                    (double[]){f->errors[k], g->errors[k]}, w->fields[1] ? 2 : 1);
}

void mfa_mark_interpolating(mfa_block *block, const mfa_level_set *set) {
  if (set)
    mfa_add_numbers(block, MFA_INTERPOLATING_NAME, MFA_UINT8, &(double){1}, 1);
}

void mfa_note_classes(mfa_block *block, mfa_association on, const char *name) {
  enum { MOST = MFA_NODE_JUNCTION + 1 };
  const mfa_array *present = mfa_add_like(
      block, &(mfa_array){"MFAClasses", MFA_ON_WHOLE, MFA_UINT8, .components = MOST}, 1);
  const mfa_array *classes = mfa_find_array(&block->data, on, name);
  if (!present || !classes)
    return;
  uint8_t *flags = memset((void *)present->data, 0, MOST);
  for (size_t k = 0; k < classes->count; k++)
    flags[(size_t)mfa_value(classes, k, 0)] = 1;
}

mfa_status mfa_place_on_input(const mfa_writing *w, double *parameters) {
  if (w->source->pool.failed)
    return MFA_NO_MEMORY(w->error);
  if (parameters && w->carries)
    MFA_TRY(mfa_source_carry(w->source, parameters, w->block, w->error));
  mfa_pool_drop(&w->block->pool, parameters);
  if (w->source->is_on_sphere)
    mfa_lower_to_map(w->block, w->source->map);
  if (w->source->is_on_sphere || !isnan(w->source->west))
    mfa_wrap_longitudes(w->block, w->source->is_on_sphere ? w->source->map.west : w->source->west);
  return mfa_pool_status(&w->block->pool, w->error);
}
