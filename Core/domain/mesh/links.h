/* How a mesh's triangles hang together. */
#pragma once

#include "domain/mesh/mesh.h"

typedef struct mfa_links {
  size_t *start, *touching; /* the triangles at point k are from start[k] up to start[k + 1] */
  uint8_t *on_border;       /* for each point */
} mfa_links;

/* Free the links even on failure, which is only for want of memory. */
bool mfa_links_create(const mfa_samples *samples, size_t points, mfa_links *links);
void mfa_links_free(mfa_links *links);
