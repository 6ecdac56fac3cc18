/* Makes critical points and the Morse-Smale complex. Both are found once, and a threshold on
 * persistence only selects from them. */
#include "api/product.h"
#include "distribute/distribute.h"
#include "morse/complex.h"

static bool selects_by_persistence(const mfa_request *r) {
  return r->minimum_persistence != 0 || r->maximum_rank != 0 || r->border;
}

static bool needs_persistence(const mfa_request *r) {
  return r->compute_persistence || selects_by_persistence(r);
}

/* Persistence needs the whole field on every rank. */
static mfa_status prepare_critical(mfa_making *m) {
  m->intake.takes_volumes = true;
  m->intake.spreads[0] = m->intake.spreads[1] = !needs_persistence(&m->request);
  return mfa_settle_fit(m, false);
}

static mfa_status find_critical(mfa_making *m, const mfa_writing *w, mfa_derived *found) {
  const mfa_field *field = w->fields[0]->spline;
  mfa_extract_options options = mfa_options_of(m, w);
  options.steps_per_span = mfa_extract_defaults().steps_per_span;
  MFA_TRY(mfa_distribute_critical_points(m->comm, field, &options, &found->critical, m->error));
  if (!needs_persistence(&m->request))
    return MFA_OK;
  const mfa_status status =
      mfa_find_persistence(field, found->critical, &options, &found->persistence, m->error);
  if (status != MFA_UNSUPPORTED)
    return status;
  found->why_unknown = *m->error;
  return MFA_OK;
}

static mfa_status make_critical(mfa_making *m, mfa_writing *w) {
  mfa_derived *found = &m->kept->derived;
  const double threshold = m->request.minimum_persistence;
  MFA_TRY(mfa_get_fields(m, w));
  MFA_TRY(mfa_check_derived(m, found->critical, &(double){needs_persistence(&m->request)}, 1));
  const bool is_repeated = found->critical;
  const mfa_status status = is_repeated ? MFA_OK : find_critical(m, w, found);
  if (status != MFA_OK) {
    mfa_derived_free(found);
    return status;
  }
  mfa_messages_add_lines(&m->result->messages, &found->critical->warning, is_repeated);
  if (!(threshold >= 0 && isfinite(threshold)))
    return MFA_FAIL(m->error, MFA_INVALID, "the minimum persistence must be a number from 0 on");
  if (m->request.maximum_rank < 0)
    return MFA_FAIL(m->error, MFA_INVALID, "the maximum rank must be 0, for all, or more");
  if (selects_by_persistence(&m->request) && !found->persistence.of)
    return MFA_FAIL_AS(m->error, MFA_UNSUPPORTED, found->why_unknown.code,
                       "there is no persistence to select by: %s", found->why_unknown.message);
  return mfa_write_critical_points(w, found->critical, &found->persistence, &m->request);
}

const mfa_product_rules mfa_critical_product = {1,   true, false, prepare_critical, make_critical,
                                                NULL};

static mfa_status prepare_complex(mfa_making *m) {
  m->intake.takes_volumes = true;
  return mfa_settle_fit(m, false);
}

/* A volume has level places nearly always, at least on its border, so only those count that the
 * threshold keeps. */
static bool is_worth_a_warning(const mfa_complex *morse, const mfa_skeleton *skeleton) {
  bool is_worth = morse->field->dimension == 2 || morse->unjoined > 0;
  for (size_t k = 0; !is_worth && k < morse->summary.point_count; k++)
    is_worth =
        !morse->nodes[k].regular && morse->id_of[k] < mfa_skeleton_summarise(skeleton)->kept_points;
  return is_worth;
}

static mfa_status make_complex(mfa_making *m, mfa_writing *w) {
  mfa_request request = m->request, *r = &request;
  mfa_derived *found = &m->kept->derived;
  MFA_TRY(mfa_get_fields(m, w));
  MFA_TRY(mfa_check_derived(m, found->morse, &(double){r->steps_per_span}, 1));
  const bool is_repeated = found->morse;
  const mfa_extract_options options = mfa_options_of(m, w);
  if (!is_repeated)
    MFA_TRY(mfa_morse_smale(w->fields[0]->spline, &options, &found->morse, m->error));
  if (r->absolute_thresholds && isfinite(r->minimum_persistence)) /* the complex takes a fraction */
    r->minimum_persistence =
        mfa_min(r->minimum_persistence / mfa_max(found->morse->summary.range, DBL_MIN), DBL_MAX);
  mfa_simplification *last = &found->simplification;
  const int64_t lines = r->along_border ? MFA_ALL_SEPARATRICES : MFA_INNER_SEPARATRICES;
  if (!found->skeleton || last->min_persistence != r->minimum_persistence ||
      last->ascending != r->ascending || last->descending != r->descending ||
      last->lines != lines) {
    mfa_skeleton_free(found->skeleton);
    found->skeleton = NULL;
    *last = (mfa_simplification){sizeof *last, r->minimum_persistence, r->ascending, r->descending,
                                 lines};
    MFA_TRY(mfa_complex_simplify(found->morse, last, &found->skeleton, m->error));
  }
  if (is_worth_a_warning(found->morse, found->skeleton))
    mfa_messages_add_lines(&m->result->messages, &found->morse->warning, is_repeated);
  if (m->domain->reach > 0)
    mfa_say(&m->result->messages, MFA_CODE_COMPLEXES_APART, NULL, 0, 0,
            "These blocks were fitted apart, so each has a complex of its own, with a border where "
            "it meets the next.");
  return mfa_write_complex(w, found->morse, found->skeleton, m->output, r, &found->basins);
}

const mfa_product_rules mfa_complex_product = {MFA_MOST_OUTPUTS, true,         false,
                                               prepare_complex,  make_complex, NULL};
