#include "parallel/team.h"

#include <string.h>

mfa_status mfa_team_check(mfa_team *team, mfa_error *error) {
  if (team->size < 2)
    *team = (mfa_team){.size = 1};
  else if (!team->broadcast || team->rank < 0 || team->rank >= team->size)
    return MFA_FAIL(error, MFA_INVALID,
                    "a team needs a broadcast function and a rank within its size");
  return MFA_OK;
}

mfa_status mfa_team_send(const mfa_team *team, void *data, size_t bytes, int root,
                         mfa_error *error) {
  return bytes == 0 || team->broadcast(team->user, data, bytes, root)
             ? MFA_OK
             : MFA_FAIL(error, MFA_IO_ERROR, "a message between ranks failed");
}

mfa_status mfa_team_agree(const mfa_team *team, mfa_status ours, mfa_error *error) {
  mfa_error own = {.status = ours};
  if (error && ours != MFA_OK)
    memcpy(own.message, error->message, sizeof own.message);
  mfa_status agreed = ours;
  for (int root = 0; team->size > 1 && root < team->size; root++) {
    mfa_error theirs = own;
    MFA_TRY(mfa_team_send(team, &theirs, sizeof theirs, root, error));
    if (agreed == MFA_OK && theirs.status != MFA_OK)
      agreed = MFA_FAIL(error, theirs.status, "rank %d: %s", root, theirs.message);
  }
  return agreed;
}
