#include "extract/tiles/fuse.h"

#include <string.h>

enum { STAYS = 0 };

/* Later stages deal with the others one by one. */
static bool is_plain(const mfa_polyline *polyline) {
  return polyline->count > 1 && !polyline->inherits;
}

static bool are_alike(const mfa_polyline *a, const mfa_polyline *b) {
  return a->label == b->label && a->unknown == b->unknown && a->certified == b->certified &&
         a->doubtful == b->doubtful;
}

static void find_joints(const mfa_tile *tile, mfa_joint *joints) {
  const mfa_polyline *polylines = tile->polylines.at;
  memset(joints, 0xff, tile->nodes.count * sizeof *joints);
  for (uint32_t k = 0; k < tile->polylines.count; k++)
    for (int side = 0; side < 2; side++) {
      mfa_joint *joint = &joints[polylines[k].node[side]];
      if (joint->polyline[side] != MFA_NONE || !is_plain(&polylines[k]))
        joint->id = STAYS;
      joint->polyline[side] = k;
    }
  for (size_t k = 0; k < tile->nodes.count; k++) {
    const uint32_t *polyline = joints[k].polyline;
    if (tile->nodes.at[k].type != MFA_NODE_REGULAR || tile->nodes.at[k].unresolved != MFA_NONE ||
        polyline[0] == MFA_NONE || polyline[1] == MFA_NONE ||
        !are_alike(&polylines[polyline[0]], &polylines[polyline[1]]))
      joints[k].id = STAYS;
  }
  for (size_t k = 0; k < tile->twins.count; k++)
    joints[tile->twins.at[k].node].id = STAYS;
  for (int side = 0; side < 4; side++)
    for (size_t k = 0; k < tile->border[side / 2][side % 2].count; k++)
      joints[tile->border[side / 2][side % 2].at[k]].id = STAYS;
}

/* Writes a polyline and those that go on from it, and leaves them without points. */
static void follow(mfa_tile *tile, const mfa_joint *joints, mfa_polyline *polyline, mfa_tile *out) {
  mfa_polyline whole = *polyline;
  size_t written = out->points.count;
  whole.first = (uint32_t)written;
  for (;; polyline = &tile->polylines.at[joints[whole.node[1]].polyline[0]]) {
    memcpy(out->points.at + written, tile->points.at + polyline->first,
           polyline->count * sizeof *out->points.at);
    if (tile->second_values.count > 0)
      memcpy(out->second_values.at + written, tile->second_values.at + polyline->first,
             polyline->count * sizeof *out->second_values.at);
    written += polyline->count - 1;
    polyline->count = 0;
    whole.node[1] = polyline->node[1];
    if (joints[whole.node[1]].id == STAYS)
      break;
  }
  out->points.count = written + 1;
  whole.count = (uint32_t)out->points.count - whole.first;
  out->polylines.at[out->polylines.count++] = whole;
}

static void renumber(mfa_tile *tile, mfa_joint *joints) {
  uint32_t kept = 0;
  for (size_t k = 0; k < tile->nodes.count; k++)
    if (joints[k].id == STAYS) {
      tile->nodes.at[kept] = tile->nodes.at[k];
      joints[k].id = kept++;
    }
  tile->nodes.count = kept;
  for (size_t k = 0; k < tile->polylines.count; k++)
    for (int side = 0; side < 2; side++)
      tile->polylines.at[k].node[side] = joints[tile->polylines.at[k].node[side]].id;
  for (size_t k = 0; k < tile->twins.count; k++)
    tile->twins.at[k].node = joints[tile->twins.at[k].node].id;
  for (int side = 0; side < 4; side++) {
    const mfa_ids *border = &tile->border[side / 2][side % 2];
    for (size_t k = 0; k < border->count; k++)
      border->at[k] = joints[border->at[k]].id;
  }
}

bool mfa_tile_fuse(mfa_tile *tile, mfa_fusing *fusing) {
  mfa_tile *out = &fusing->spare;
  if (tile->polylines.count == 0)
    return true;
  mfa_tile_clear(out);
  if (!MFA_RESERVE(fusing->joints, tile->nodes.count) ||
      !MFA_RESERVE(out->points, tile->points.count) ||
      !MFA_RESERVE(out->second_values, tile->second_values.count) ||
      !MFA_RESERVE(out->polylines, tile->polylines.count))
    return false;
  mfa_joint *joints = fusing->joints.at;
  find_joints(tile, joints);
  for (int loops = 0; loops < 2; loops++)
    for (size_t k = 0; k < tile->polylines.count; k++) {
      mfa_polyline *polyline = &tile->polylines.at[k];
      if (polyline->count == 0 || (!loops && joints[polyline->node[0]].id != STAYS))
        continue;
      joints[polyline->node[0]].id = STAYS;
      follow(tile, joints, polyline, out);
    }
  out->second_values.count = tile->second_values.count ? out->points.count : 0;
  const mfa_tile old = *tile;
  tile->points = out->points, tile->second_values = out->second_values;
  tile->polylines = out->polylines;
  out->points = old.points, out->second_values = old.second_values;
  out->polylines = old.polylines;
  renumber(tile, joints);
  return true;
}

void mfa_fusing_free(mfa_fusing *fusing) {
  free(fusing->joints.at);
  mfa_tile_free(&fusing->spare);
}
