/* A team is a host that can only broadcast. This builds a communicator's operations from that. */
#include "base/numeric.h"
#include "parallel/communicator.h"

#include <string.h>

static bool maximum(void *user, double *values, size_t count) {
  enum { CHUNK = 512 };
  const mfa_team *team = user;
  for (size_t done = 0; done < count; done += CHUNK) {
    const size_t size = mfa_min_size(count - done, CHUNK);
    double ours[CHUNK], theirs[CHUNK];
    memcpy(ours, values + done, size * sizeof *ours);
    for (int root = 0; root < team->size; root++) {
      memcpy(theirs, ours, size * sizeof *ours);
      if (!team->broadcast(team->user, theirs, size * sizeof *ours, root))
        return false;
      for (size_t k = 0; k < size; k++)
        values[done + k] = root == 0 ? theirs[k] : mfa_max(values[done + k], theirs[k]);
    }
  }
  return true;
}

static bool gather(void *user, const void *ours, void *all, const size_t *bytes) {
  const mfa_team *team = user;
  char *next = all;
  for (int root = 0; root < team->size; next += bytes[root++]) {
    if (bytes[root] > 0 && root == team->rank)
      memcpy(next, ours, bytes[root]);
    if (bytes[root] > 0 && !team->broadcast(team->user, next, bytes[root], root))
      return false;
  }
  return true;
}

mfa_status mfa_comm_open_team(const mfa_team *team, mfa_comm *comm, mfa_error *error) {
  if (!team || team->size < 2)
    return mfa_comm_open(NULL, comm, error);
  if (!team->broadcast || team->rank < 0 || team->rank >= team->size)
    return MFA_FAIL(error, MFA_INVALID,
                    "a team needs a broadcast function and a rank within its size");
  const mfa_communicator host = {sizeof host, team->rank, team->size,  maximum,
                                 gather,      NULL,       &comm->team, 1};
  MFA_TRY(mfa_comm_open(&host, comm, error));
  comm->team = *team;
  return MFA_OK;
}
