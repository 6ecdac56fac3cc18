/* Each product of a session describes itself with a table of rules. This header has that table, and
 * what its functions are given: the request, one domain, and what was kept from earlier calls. */
#pragma once

#include "critical/set.h"
#include "distribute/domains.h"
#include "output/output.h"
#include "output/totals.h"

struct mfa_result {
  mfa_parts parts[MFA_MOST_OUTPUTS];
  mfa_block *totals[MFA_MOST_OUTPUTS]; /* null unless the input has blocks */
  mfa_messages messages;
};

/* What a product has derived from a domain's fields. It starts out as all zeros. */
typedef struct mfa_derived {
  mfa_graph *graph;
  mfa_critical_set *critical;
  mfa_persistence persistence; /* of those points */
  mfa_error why_unknown;       /* if they have none */
  mfa_complex *morse;
  mfa_skeleton *skeleton;
  mfa_simplification simplification; /* that made the skeleton */
  mfa_basins basins;
} mfa_derived;

/* What a session keeps for one domain: the source of each input, and what came of them. */
typedef struct mfa_kept {
  mfa_source sources[2];
  mfa_derived derived;
  mfa_parcel keys[3]; /* the options that each of those three was made with */
} mfa_kept;

void mfa_derived_free(mfa_derived *derived);
/* Forgets the sources from that of one input on. */
void mfa_kept_forget(mfa_kept *kept, int port);

/* One run of a session. */
typedef struct mfa_making {
  mfa_request request;
  mfa_intake intake;
  const mfa_input *inputs;    /* both */
  const mfa_domains *seconds; /* the domains of the second */
  mfa_series *series;         /* the session's */
  bool keeps;                 /* there may be another run */
  mfa_result *result;
  mfa_error *error;
  mfa_pool pool;
  bool has_exact_model; /* some field does not follow samples one by one, as the local fits do */
  double reach[2];      /* the lowest and the highest level at which some field has a contour */

  /* The current output and domain. The communicator is a single rank unless that is shared. */
  int output;
  const mfa_domain *domain;
  mfa_kept *kept;
  mfa_comm *comm;
  mfa_halo *halo; /* that of the communicator */
} mfa_making;

typedef struct mfa_product_rules {
  int outputs;
  bool has_input;
  bool shares_output; /* each rank outputs its own share, and not the first rank all */
  /* Completes the intake, which starts with the request's fit and its first field. It may be null.
   * This and the other two are collective. */
  mfa_status (*prepare)(mfa_making *m);
  /* Fills the current part. A product without input adds its parts itself. */
  mfa_status (*make)(mfa_making *m, mfa_writing *w);
  /* Called once for each output, after all domains. It may be null. */
  mfa_status (*finish)(mfa_making *m);
} mfa_product_rules;

extern const mfa_product_rules mfa_contour_product, mfa_curves_product, mfa_critical_product,
    mfa_complex_product, mfa_model_product, mfa_samples_product, mfa_measures_product,
    mfa_file_product, mfa_synthetic_product, mfa_slice_product, mfa_table_product,
    mfa_geojson_product, mfa_step_product, mfa_tracks_product;

/* request.c: copies and checks a request, and starts the intake. */
mfa_status mfa_adopt_request(const mfa_request *given, mfa_making *m);
/* Settles an automatic fit that has not become least squares: the product says whether it may
 * interpolate. MFA_INVALID if the request sets what that fit has no use for. */
mfa_status mfa_settle_fit(mfa_making *m, bool may_interpolate);
/* The options of an extraction, with as many points as memory holds. */
mfa_extract_options mfa_options_of(const mfa_making *m, const mfa_writing *w);

/* settings.c, collective: a missing value is typed as it is shown, with six digits. This gives the
 * intake the stored values that look so, and warns of any that no sample has. */
mfa_status mfa_match_missing_values(mfa_making *m);
/* Warns of each setting that is not at its default, and has no effect on this source. */
void mfa_explain_settings(mfa_making *m, const mfa_source *source);

/* degenerate.c, collective: replaces the warnings about each kind of degenerate place by one that
 * has the result's own numbers, or by none if such places are normal in its data. */
mfa_status mfa_sum_up_degenerate(mfa_making *m);

/* cache.c: gets the fields of the current domain, from the second input too if g comes from there,
 * and adds the warnings about them. */
mfa_status mfa_get_fields(mfa_making *m, mfa_writing *w);
/* Whether a block of the second input belongs to the current domain. */
mfa_status mfa_find_second(const mfa_making *m, const mfa_block **second);
/* Forgets what was derived unless every rank `has` it for this product and these numbers. */
mfa_status mfa_check_derived(mfa_making *m, bool has, const double *numbers, size_t count);
/* Collective: replaces a key by a new one, which `is_whole` unless memory ran out. Sets `stale` if
 * it was set, or the keys differ, on any rank. */
mfa_status mfa_renew_key(mfa_making *m, mfa_parcel *key, mfa_parcel fresh, bool is_whole,
                         bool *stale);
/* Lists what decides how blocks are joined, and with `fit` also how they are fitted. */
bool mfa_intake_key(const mfa_intake *intake, bool fit, mfa_parcel *key);

/* result.c: adds a part to the current output. Null for want of memory. */
mfa_block *mfa_add_part(mfa_making *m, mfa_part part);
/* Collective: gives every rank the messages of all. */
bool mfa_collect_messages(mfa_halo *halo, mfa_messages *messages);
