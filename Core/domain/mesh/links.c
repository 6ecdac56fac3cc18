#include "base/array.h"
#include "domain/mesh/mesh.h"

static bool list_triangles(const mfa_samples *samples, size_t points, mfa_links *links) {
  const size_t entries = 3 * samples->triangle_count;
  if (!MFA_NEW_ZEROED(links->start, points + 2) || !MFA_NEW(links->touching, entries))
    return false;
  for (size_t k = 0; k < entries; k++)
    links->start[samples->triangles[k] + 2]++;
  for (size_t n = 0; n < points; n++)
    links->start[n + 2] += links->start[n + 1];
  for (size_t k = 0; k < entries; k++)
    links->touching[links->start[samples->triangles[k] + 1]++] = k / 3;
  return true;
}

/* Whether only one triangle has the edge. */
static bool is_border(const mfa_samples *samples, const mfa_links *links, int64_t a, int64_t b) {
  size_t count = 0;
  for (size_t m = links->start[a]; m < links->start[a + 1]; m++) {
    const int64_t *id = samples->triangles + 3 * links->touching[m];
    count += id[0] == b || id[1] == b || id[2] == b;
  }
  return count == 1;
}

bool mfa_links_create(const mfa_samples *samples, size_t points, mfa_links *links) {
  if (!list_triangles(samples, points, links) || !MFA_NEW_ZEROED(links->on_border, points))
    return false;
  for (size_t k = 0; k < 3 * samples->triangle_count; k++) {
    const int64_t a = samples->triangles[k], b = samples->triangles[k - k % 3 + (k + 1) % 3];
    if (is_border(samples, links, a, b))
      links->on_border[a] = links->on_border[b] = 1;
  }
  return true;
}

void mfa_links_free(mfa_links *links) {
  free(links->start);
  free(links->touching);
  free(links->on_border);
}
