/* An intake says how a product takes its input: which fields it needs, and which fit they get. This
 * header also has what the user is told about a fit. */
#pragma once

#include "base/memory.h"
#include "dataset/samples.h"

typedef struct mfa_intake {
  const mfa_choice *choices; /* one for each field; */
  size_t choice_count;
  const char *const *names; /* or if there is none, the arrays with these names, or else all */
  size_t name_count;

  mfa_fit_options options;
  mfa_closure closure;
  mfa_budget budget;
  bool in_place;     /* the interpolating fit is made cell by cell as it is contoured */
  bool in_boxes;     /* a straight volume is fitted only in the boxes that a slice needs */
  bool writes_model; /* the model is the product, so it is fitted exactly as the options say */
  bool takes_volumes;
  bool draws_curves; /* which are joined across the fold of a grid */
  bool keeps_layers; /* a grid of two layers that differ is a volume, and not their middle */
  bool spreads[2];   /* each process may fit only its portion of a surface, and of a volume */
} mfa_intake;

mfa_status mfa_intake_choose(const mfa_intake *intake, const mfa_block *block, mfa_chosen *chosen,
                             mfa_messages *messages, mfa_error *error);
/* MFA_UNSUPPORTED for a volume, if the product has no use for one. */
mfa_status mfa_intake_check(const mfa_intake *intake, const mfa_block *block, mfa_error *error);
/* Whether a grid that is one cell thick stays a volume. */
mfa_status mfa_intake_keeps(const mfa_intake *intake, const mfa_block *thin, bool *keeps,
                            mfa_error *error);
/* The options for the samples on the points or the cells of a whole block. */
mfa_fit_options mfa_intake_options(const mfa_intake *intake, const mfa_block *whole,
                                   mfa_association on);

/* explain.c: the warnings about one field's fit, and about the points of a curvilinear grid. */
void mfa_explain_fit(const mfa_fit_report *report, const char *field, const mfa_sampling *sampling,
                     const mfa_fit_options *options, mfa_messages *messages);
void mfa_explain_points(const mfa_sampling *sampling, bool wraps_again, mfa_messages *messages);
