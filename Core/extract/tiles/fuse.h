/* Makes one polyline of those that go on from each other within a tile, so that the graph has far
 * fewer to hold and to walk. */
#pragma once

#include "extract/tiles/tile.h"

/* What is known of a node: the polyline that leaves it, and the one that arrives. */
typedef struct mfa_joint {
  uint32_t polyline[2];
  uint32_t id; /* among the nodes that stay; MFA_NONE if it goes */
} mfa_joint;

/* Memory that serves one tile after another. Starts out as all zeros. */
typedef struct mfa_fusing {
  MFA_ARRAY(mfa_joint) joints;
  mfa_tile spare;
} mfa_fusing;

/* The polylines are then still to be measured. False for want of memory. */
bool mfa_tile_fuse(mfa_tile *tile, mfa_fusing *fusing);
void mfa_fusing_free(mfa_fusing *fusing);
