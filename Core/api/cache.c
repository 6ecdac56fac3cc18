/* Decides what a session can use again. Each thing that it keeps has a key, which lists the options
 * that it was made with. All ranks make it again if any must. */
#include "api/product.h"

void mfa_derived_free(mfa_derived *derived) {
  mfa_graph_free(derived->graph);
  mfa_critical_free(derived->critical);
  mfa_skeleton_free(derived->skeleton);
  mfa_complex_free(derived->morse);
  mfa_persistence_free(&derived->persistence);
  mfa_basins_free(&derived->basins);
  *derived = (mfa_derived){0};
}

static void forget_source(mfa_kept *kept, int port) {
  mfa_derived_free(&kept->derived);
  mfa_source_free(&kept->sources[port]);
}

void mfa_kept_forget(mfa_kept *kept, int port) {
  for (int k = port; k < 2; k++)
    forget_source(kept, k);
  for (size_t k = 0; port == 0 && k < 3; k++) {
    free(kept->keys[k].at);
    kept->keys[k] = (mfa_parcel){0};
  }
}

bool mfa_intake_key(const mfa_intake *intake, bool fit, mfa_parcel *key) {
  const mfa_fit_options *o = &intake->options;
  const double joining[] = {intake->keeps_layers, o->detect_fill, (double)intake->choice_count,
                            (double)intake->name_count, (double)o->missing_value_count};
  const double fitting[] = {intake->closure,       intake->in_boxes,
                            intake->in_place,      intake->takes_volumes,
                            intake->draws_curves,  o->method,
                            o->smoothing,          o->tolerance,
                            o->degree[0],          o->degree[1],
                            o->w.degree,           (double)o->spans[0],
                            (double)o->spans[1],   (double)o->w.spans,
                            o->smoothing_distance, o->smoothing_distance > 0 ? o->metric : 0};
  bool ok = mfa_parcel_add(key, joining, sizeof joining) &&
            mfa_parcel_add(key, fitting, fit ? sizeof fitting : 0) &&
            mfa_parcel_add(key, o->missing_values, o->missing_value_count * sizeof(double));
  for (const mfa_choice *c = intake->choices; c < intake->choices + intake->choice_count; c++)
    ok = ok &&
         mfa_parcel_add(key, (size_t[]){c->on, c->role, c->has_component, c->component},
                        4 * sizeof(size_t)) &&
         mfa_parcel_add_text(key, c->name);
  for (size_t k = 0; k < intake->name_count; k++)
    ok = ok && mfa_parcel_add_text(key, intake->names[k]);
  return ok;
}

mfa_status mfa_renew_key(mfa_making *m, mfa_parcel *key, mfa_parcel fresh, bool is_whole,
                         bool *stale) {
  *stale |= !mfa_parcels_are_equal(key, &fresh);
  free(key->at);
  *key = fresh;
  is_whole = is_whole && mfa_halo_any(m->halo, stale);
  key->count *= is_whole;
  return is_whole ? MFA_OK : MFA_NO_MEMORY(m->error);
}

static mfa_status get_source(mfa_making *m, int port, const mfa_block *piece,
                             const mfa_intake *intake) {
  mfa_source *source = &m->kept->sources[port];
  mfa_parcel key = {0};
  const bool is_whole = mfa_intake_key(intake, true, &key);
  bool stale = !source->block || source->pool.failed ||
               (mfa_source_is_portion(source) && !intake->spreads[source->dimension == 3]);
  mfa_status status = mfa_renew_key(m, &m->kept->keys[port], key, is_whole, &stale);
  if (status == MFA_OK && stale) {
    forget_source(m->kept, port);
    if ((status = mfa_source_open(m->comm, piece, intake, source, m->error)) == MFA_OK)
      status = mfa_source_make_fields(m->comm, intake, source, m->error);
  }
  mfa_messages_add_all(&m->result->messages, &source->warnings, !stale);
  if (status != MFA_OK)
    forget_source(m->kept, port);
  return status;
}

/* That is a joined domain or a block with the same id, or else the only one. */
mfa_status mfa_find_second(const mfa_making *m, const mfa_block **second) {
  const mfa_domains *domains = m->seconds;
  const mfa_input *input = &m->inputs[1];
  const bool has_id = m->inputs[0].kind >= MFA_INPUT_BLOCKS;
  for (size_t k = 0; k < domains->list.count; k++) {
    const mfa_domain *domain = &domains->list.at[k];
    *second = domain->block;
    if (domains->list.count == 1 || (has_id && domain->id == m->domain->id))
      return MFA_OK;
  }
  for (size_t k = 0; k < input->count; k++) {
    *second = input->blocks[k];
    if (input->count == 1 || (has_id && (*second)->data.id == m->domain->id))
      return MFA_OK;
  }
  *second = NULL;
  return input->count == 0 ? MFA_OK
                           : MFA_FAIL_AS(m->error, MFA_INVALID, MFA_CODE_DIFFERENT_BLOCKS,
                                         "the two inputs do not have the same blocks");
}

mfa_status mfa_get_fields(mfa_making *m, mfa_writing *w) {
  mfa_source *sources = m->kept->sources;
  const bool apart = m->request.product == MFA_MAKE_JACOBI_SET && m->intake.choice_count == 1;
  const mfa_block *second = NULL;
  if (apart)
    MFA_TRY(mfa_find_second(m, &second));
  MFA_TRY(get_source(m, 0, m->domain->block, &m->intake));
  if (apart) {
    mfa_intake intake = m->intake;
    intake.choices++;
    MFA_TRY(get_source(m, 1, second, &intake));
  }
  w->source = sources;
  w->fields[0] = sources[0].fields;
  w->fields[1] = apart                         ? sources[1].fields
                 : m->intake.choice_count == 2 ? sources[0].fields + 1
                                               : NULL;
  m->has_exact_model |= sources->fields->spline && !sources->fields->spline->local_rounding;
  w->memory = mfa_budget_left(m->intake.budget);
  return MFA_OK;
}

mfa_status mfa_check_derived(mfa_making *m, bool has, const double *numbers, size_t count) {
  const double common[] = {m->request.product, m->request.metric, m->request.instruction_set};
  mfa_parcel key = {0};
  const bool ok = mfa_parcel_add(&key, common, sizeof common) &&
                  mfa_parcel_add(&key, numbers, count * sizeof *numbers);
  bool stale = !has;
  const mfa_status status = mfa_renew_key(m, &m->kept->keys[2], key, ok, &stale);
  if (stale)
    mfa_derived_free(&m->kept->derived);
  return status;
}
