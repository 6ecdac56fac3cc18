/* Makes the 2D model of a volume on a plane. What is known of the volume is kept while that moves.
 */
#include "api/product.h"
#include "dataset/model_format.h"
#include "slice/slice.h"

static mfa_status prepare_slice(mfa_making *m) {
  mfa_request *r = &m->request;
  if (!mfa_all_finite(r->origin, 3) || !mfa_all_finite(r->normal, 3) || !mfa_make_unit(r->normal))
    return MFA_FAIL(m->error, MFA_INVALID,
                    "the plane needs a finite Origin, and a finite Normal that is not 0");
  if (r->smoothing != 0 || r->smoothing_distance != 0 ||
      (m->intake.options.method != MFA_FIT_AUTOMATIC && r->fit != MFA_FIT_FAITHFUL))
    return MFA_FAIL(m->error, MFA_INVALID,
                    "a slice is of the faithful fit as it is; for any other, fit the volume first");
  m->intake.choice_count = 0;
  m->intake.names = r->arrays, m->intake.name_count = r->array_count;
  m->intake.takes_volumes = m->intake.in_boxes = true;
  m->intake.closure = MFA_CLOSE_NONE;
  return mfa_settle_fit(m, false);
}

static mfa_status make_slice(mfa_making *m, mfa_writing *w) {
  MFA_TRY(mfa_get_fields(m, w));
  const mfa_source *source = w->source;
  if (source->dimension != 3)
    return MFA_FAIL(m->error, MFA_INVALID,
                    "a slice needs a volume, and the input is a surface already");
  mfa_slicing job = {
      source, mfa_intake_options(&m->intake, source->block, source->chosen.list.at[0].array->on),
      .error = m->error};
  memcpy(job.origin, m->request.origin, sizeof job.origin);
  memcpy(job.normal, m->request.normal, sizeof job.normal);
  const char **names;
  if (!MFA_TAKE(&m->pool, names, source->chosen.list.count))
    return MFA_NO_MEMORY(m->error);
  for (size_t k = 0; k < source->chosen.list.count; k++)
    names[k] = source->fields[k].name;
  mfa_model *model;
  mfa_status status = mfa_slice(&job, &model);
  if (status == MFA_OK && model)
    status = mfa_write_model(model, names, w->block, m->error);
  mfa_model_free(model);
  return status;
}

/* A block that the plane misses has no part. */
static mfa_status finish_slice(mfa_making *m) {
  mfa_parts *parts = &m->result->parts[0];
  size_t kept = 0;
  bool is_missed = false;
  for (size_t k = 0; k < parts->count; k++)
    if (mfa_is_grid(parts->at[k].block))
      parts->at[kept++] = parts->at[k];
    else
      mfa_block_free(parts->at[k].block), is_missed = true;
  bool is_met = (parts->count = kept) > 0;
  if (!mfa_halo_any(m->halo, &is_met))
    return MFA_NO_MEMORY(m->error);
  if (is_missed && !is_met)
    mfa_say(&m->result->messages, MFA_CODE_PLANE_MISSES, NULL, 0, 0,
            "The plane misses the volume, so the slice is empty.");
  return MFA_OK;
}

const mfa_product_rules mfa_slice_product = {1,          true,        false, prepare_slice,
                                             make_slice, finish_slice};
