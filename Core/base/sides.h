/* Numbers the faces, edges and corners of a box, so that sets of them can be kept as bits. */
#pragma once

#include <stdint.h>

/* A side of a box is a step of -1, 0 or 1 along each axis: a face, an edge, a corner, or with no
 * step the box itself. A set of sides has a bit for each. */
enum { MFA_SIDES = 27, MFA_ITSELF = 13, MFA_FACES_AND_EDGES = 0272757272 };

static inline int mfa_side_stride(int axis) { return axis == 0 ? 1 : axis == 1 ? 3 : 9; }
static inline int mfa_side_step(int side, int axis) {
  return (axis == 0 ? side % 3 : axis == 1 ? side / 3 % 3 : side / 9) - 1;
}
/* All those at the low end of an axis, or at its high end. */
static inline uint32_t mfa_sides_towards(int axis, int high) {
  const uint32_t low = axis == 0 ? 0111111111 : axis == 1 ? 0007007007 : 0000000777;
  return low << 2 * high * mfa_side_stride(axis);
}
/* Adds the sides that lie a step from these along an axis. */
static inline uint32_t mfa_sides_with(uint32_t sides, int axis, int step) {
  const int stride = step ? mfa_side_stride(axis) : 0;
  return sides | (step < 0 ? sides >> stride : sides << stride);
}
/* The sides that hold a line along an axis, which is at these steps along the next two. */
static inline uint32_t mfa_sides_around(int axis, int first, int second) {
  const uint32_t itself = 1U << MFA_ITSELF;
  const uint32_t beside = mfa_sides_with(itself, (axis + 1) % 3, first);
  return mfa_sides_with(beside, (axis + 2) % 3, second) & ~itself;
}
