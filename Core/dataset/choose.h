/* Finds the arrays and the components that the names of a request mean. */
#pragma once

#include "base/messages.h"
#include "dataset/block.h"

/* Starts out as all zeros. */
typedef struct mfa_chosen {
  MFA_ARRAY(mfa_scalar) list;
  mfa_pool names;
} mfa_chosen;

/* Adds one field for each choice. A default leaves out the first that was chosen. */
mfa_status mfa_choose_each(const mfa_block *block, const mfa_choice *choices, size_t count,
                           mfa_chosen *chosen, mfa_error *error);
/* Adds the named arrays, each with all its components and its magnitude. Without names, it adds
 * those on points, or else those on cells. */
mfa_status mfa_choose_all(const mfa_block *block, const char *const *names, size_t count,
                          mfa_chosen *chosen, mfa_messages *messages, mfa_error *error);
void mfa_chosen_free(mfa_chosen *chosen);
