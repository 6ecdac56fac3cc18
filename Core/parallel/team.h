/* Messages among the ranks of a team. */
#pragma once

#include "base/error.h"

/* Makes a size below 2 a team of one. */
mfa_status mfa_team_check(mfa_team *team, mfa_error *error);

/* Collective. MFA_IO_ERROR if it fails. */
mfa_status mfa_team_send(const mfa_team *team, void *data, size_t bytes, int root,
                         mfa_error *error);

/* Collective: our own failure, or else the first of any rank. No rank may stop alone, or the others
 * would wait for it for ever. */
mfa_status mfa_team_agree(const mfa_team *team, mfa_status ours, mfa_error *error);
