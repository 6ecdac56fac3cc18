/* Exchanges tiles among the ranks of a team. */
#include "graph/graph.h"

#include <string.h>

static mfa_status lost_contact(mfa_error *error) {
  return MFA_FAIL(error, MFA_IO_ERROR, "a message between ranks failed");
}

/* No rank may stop alone, or the others would wait for it for ever. */
static mfa_status agree(const mfa_team *team, mfa_status ours, mfa_error *error) {
  mfa_error own = {.status = ours};
  if (error && ours != MFA_OK)
    memcpy(own.message, error->message, sizeof own.message);
  mfa_status agreed = ours;
  for (int root = 0; root < team->size; root++) {
    mfa_error theirs = own;
    if (!team->broadcast(team->user, &theirs, sizeof theirs, root))
      return lost_contact(error);
    if (agreed == MFA_OK && theirs.status != MFA_OK)
      agreed = MFA_FAIL(error, theirs.status, "rank %d: %s", root, theirs.message);
  }
  return agreed;
}

mfa_status mfa_graph_share(mfa_graph *graph, const mfa_team *team, mfa_status status,
                           mfa_error *error) {
  if (team->size < 2)
    return status;
  MFA_TRY(agree(team, status, error));
  bool room = true;
  for (size_t t = 0; t < graph->tile_count; t++) {
    const int root = (int)(t % (size_t)team->size);
    mfa_tile *tile = &graph->tiles[t], sizes = *tile;
    if (!team->broadcast(team->user, &sizes, sizeof sizes, root))
      return lost_contact(error);
    if (root == team->rank)
      continue;
    *tile = sizes;
    room &= mfa_tile_settle(tile, &graph->arena, false);
  }
  MFA_TRY(agree(team, room ? MFA_OK : MFA_NO_MEMORY(error), error));
  bool sent = true;
  for (size_t t = 0; t < graph->tile_count && sent; t++) {
    const int root = (int)(t % (size_t)team->size);
#define SEND(array)                                                                                \
  sent =                                                                                           \
      sent && ((array).count == 0 ||                                                               \
               team->broadcast(team->user, (array).at, (array).count * sizeof *(array).at, root));
    MFA_EACH_TILE_ARRAY(SEND, &graph->tiles[t])
  }
  return sent ? MFA_OK : lost_contact(error);
}
