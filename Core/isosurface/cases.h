/* Lists the triangles of a cell for each set of signs at its corners.
 *
 * Bit a of a corner's number is its end along axis a. Edge 4a + b + 2c runs along axis a, at the
 * ends b and c of the next two axes. Face 2a + s is at the end s of axis a.
 *
 * A face whose corners alternate keeps the two that are above apart. Such faces only lie across a
 * column of cells in which the surface is one graph, and one rule for all gives that its one
 * saddle. */
#pragma once

#include <stdint.h>

enum { MFA_MOST_TRIANGLES = 5 };

typedef struct mfa_case {
  uint8_t count;
  uint16_t crossed;                     /* a bit for each edge that is used */
  uint8_t edges[MFA_MOST_TRIANGLES][3]; /* anticlockwise, as seen from below the level */
} mfa_case;

void mfa_find_cases(mfa_case cases[256]);
/* The segments of a square, which is the low face along the last axis. Each has the first two of
 * its three edges, and the higher values on its left. */
void mfa_find_square_cases(mfa_case cases[16]);

/* Where an edge starts along an axis. */
static inline int mfa_edge_start(int edge, int axis) {
  const int turn = (axis + 3 - edge / 4) % 3;
  return turn ? edge >> (turn - 1) & 1 : 0;
}

/* Of two different edges; -1 if they have none. */
static inline int mfa_common_face(int first, int second) {
  for (int a = 0; a < 3; a++)
    if (first / 4 != a && second / 4 != a && mfa_edge_start(first, a) == mfa_edge_start(second, a))
      return 2 * a + mfa_edge_start(first, a);
  return -1;
}
