/* Answers the questions that a host's panels ask about a data set before any product is made. */
#include "dataset/model_format.h"
#include "dataset/samples.h"

static mfa_status widen(const mfa_block *block, const mfa_scalar *scalar, double range[2],
                        mfa_error *error) {
  if (!mfa_is_model(block))
    return mfa_known_range(block, scalar, range, error);
  mfa_field *field;
  double errors[2], own[2];
  MFA_TRY(
      mfa_read_model_field(block, scalar, MFA_CLOSE_AUTOMATIC, NULL, &field, errors, NULL, error));
  if (mfa_field_range(field, own))
    range[0] = mfa_min(range[0], own[0]), range[1] = mfa_max(range[1], own[1]);
  mfa_field_free(field);
  return MFA_OK;
}

mfa_status mfa_widen_range(const mfa_dataset *data, const mfa_choice *field, double range[2],
                           mfa_error *error) {
  mfa_block *block = mfa_block_adopt(data);
  mfa_chosen chosen = {0};
  mfa_status status = block ? mfa_block_check(block, error) : MFA_NO_MEMORY(error);
  if (status == MFA_OK)
    status = mfa_choose_each(block, field ? field : &(mfa_choice){0}, 1, &chosen, error);
  if (status == MFA_OK)
    status = widen(block, chosen.list.at, range, error);
  mfa_chosen_free(&chosen);
  mfa_block_free(block);
  return status;
}

bool mfa_model_suits_image(const mfa_dataset *data) {
  mfa_block *block = mfa_block_adopt(data);
  mfa_chosen chosen = {0};
  mfa_field *field = NULL;
  double errors[2];
  const bool suits = block && mfa_is_model(block) &&
                     mfa_choose_all(block, NULL, 0, &chosen, NULL, NULL) == MFA_OK &&
                     chosen.list.count > 0 &&
                     mfa_read_model_field(block, chosen.list.at, MFA_CLOSE_AUTOMATIC, NULL, &field,
                                          errors, NULL, NULL) == MFA_OK &&
                     mfa_field_suits_image(field);
  mfa_field_free(field);
  mfa_chosen_free(&chosen);
  mfa_block_free(block);
  return suits;
}
