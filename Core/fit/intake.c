#include "fit/intake.h"

#include "dataset/model_format.h"
#include "domain/flatten.h"

mfa_status mfa_intake_choose(const mfa_intake *intake, const mfa_block *block, mfa_chosen *chosen,
                             mfa_messages *messages, mfa_error *error) {
  return intake->choice_count > 0
             ? mfa_choose_each(block, intake->choices, intake->choice_count, chosen, error)
             : mfa_choose_all(block, intake->names, intake->name_count, chosen, messages, error);
}

mfa_status mfa_intake_check(const mfa_intake *intake, const mfa_block *block, mfa_error *error) {
  return intake->takes_volumes || !mfa_is_volume(block)
             ? MFA_OK
             : MFA_FAIL_AS(error, MFA_UNSUPPORTED, MFA_CODE_NEEDS_SURFACE,
                           "the input is a 3D volume, and this feature needs a 2D slice of it");
}

mfa_status mfa_intake_keeps(const mfa_intake *intake, const mfa_block *thin, bool *keeps,
                            mfa_error *error) {
  *keeps = false;
  if (!intake->keeps_layers)
    return MFA_OK;
  mfa_chosen chosen = {0};
  mfa_status status = mfa_intake_choose(intake, thin, &chosen, NULL, error);
  if (status == MFA_OK)
    status = mfa_has_distinct_layers(thin, &chosen, &intake->options, keeps, error);
  mfa_chosen_free(&chosen);
  return status;
}

mfa_fit_options mfa_intake_options(const mfa_intake *intake, const mfa_block *whole,
                                   mfa_association on) {
  mfa_fit_options options = intake->options;
  options.count_extrema = options.method == MFA_FIT_LEAST_SQUARES;
  if (intake->writes_model)
    return options;
  options.allow_frame = mfa_is_straight(whole);
  /* A volume often has just a few layers, so the default degree is lowered to suit them. */
  const int usual = mfa_fit_defaults().degree[0];
  size_t samples[3];
  bool lowers = options.degree[0] == usual && options.degree[1] == usual && options.w.degree == 0;
  for (size_t a = 0; a < 3; a++)
    lowers &= (samples[a] = mfa_count_along(whole->data.count, on, a)) > 1;
  for (size_t a = 0; lowers && a < 3; a++)
    *(a < 2 ? &options.degree[a] : &options.w.degree) =
        (int)mfa_min_size((size_t)usual, samples[a] - 1);
  return options;
}
