/* Exchanges tiles among the ranks of a team. */
#include "parallel/team.h"
#include "extract/graph/graph.h"

mfa_status mfa_graph_share(mfa_graph *graph, const mfa_team *team, mfa_status status,
                           mfa_error *error) {
  if (team->size < 2)
    return status;
  MFA_TRY(mfa_team_agree(team, status, error));
  bool room = true;
  for (size_t t = 0; t < graph->tile_count; t++) {
    const int root = (int)(t % (size_t)team->size);
    mfa_tile *tile = &graph->tiles[t], sizes = *tile;
    MFA_TRY(mfa_team_send(team, &sizes, sizeof sizes, root, error));
    if (root == team->rank)
      continue;
    *tile = sizes;
    room &= mfa_tile_settle(tile, &graph->arena, false);
  }
  MFA_TRY(mfa_team_agree(team, room ? MFA_OK : MFA_NO_MEMORY(error), error));
  for (size_t t = 0; t < graph->tile_count; t++) {
    const int root = (int)(t % (size_t)team->size);
#define SEND(array)                                                                                \
  MFA_TRY(mfa_team_send(team, (array).at, (array).count * sizeof *(array).at, root, error));
    MFA_EACH_TILE_ARRAY(SEND, &graph->tiles[t])
  }
  return MFA_OK;
}
