#include "isosurface/cases.h"

#include <string.h>

enum { EDGES = 12, FORBIDDEN = 1000 };

static int edge_between(int from, int to) {
  const int axis = __builtin_ctz((unsigned)(from ^ to));
  return 4 * axis + (from >> (axis + 1) % 3 & 1) + 2 * (from >> (axis + 2) % 3 & 1);
}

/* Anticlockwise around each face, a chord leads from where the corners rise above the level to
 * where they next fall. */
static void find_chords(int above, int next[EDGES]) {
  for (int face = 0; face < 6; face++) {
    const int a = face / 2, high = face % 2, start = high << a;
    const int first = 1 << (a + 2 - high) % 3, second = 1 << (a + 1 + high) % 3;
    const int ring[4] = {start, start | first, start | first | second, start | second};
    for (int k = 0; k < 4; k++) {
      if (above >> ring[k] & 1 || !(above >> ring[(k + 1) % 4] & 1))
        continue;
      int last = k + 1;
      while (above >> ring[(last + 1) % 4] & 1)
        last++;
      next[edge_between(ring[k], ring[(k + 1) % 4])] =
          edge_between(ring[last % 4], ring[(last + 1) % 4]);
    }
  }
}

/* The squared distance between two edges' middles, in half cells. A diagonal within a face could be
 * the neighbour's too, and then four triangles would share it. */
static int diagonal_cost(int first, int second) {
  int sum = 0;
  for (int a = 0; a < 3; a++) {
    const int step = 2 * (mfa_edge_start(first, a) - mfa_edge_start(second, a)) + (first / 4 == a) -
                     (second / 4 == a);
    sum += step * step;
  }
  return mfa_common_face(first, second) < 0 ? sum : FORBIDDEN;
}

static void add_triangles(const int *loop, int apex[EDGES][EDGES], int from, int to, mfa_case *c) {
  if (to - from < 2)
    return;
  const int middle = apex[from][to];
  memcpy(c->edges[c->count++],
         (uint8_t[]){(uint8_t)loop[from], (uint8_t)loop[middle], (uint8_t)loop[to]}, 3);
  add_triangles(loop, apex, from, middle, c);
  add_triangles(loop, apex, middle, to, c);
}

/* With the shortest diagonals. */
static void fill_loop(const int *loop, int count, mfa_case *c) {
  int cost[EDGES][EDGES] = {{0}}, apex[EDGES][EDGES] = {{0}};
  for (int length = 2; length < count; length++)
    for (int from = 0, to = length; to < count; from++, to++) {
      int best = from + 1;
      for (int k = from + 2; k < to; k++)
        best = cost[from][k] + cost[k][to] < cost[from][best] + cost[best][to] ? k : best;
      apex[from][to] = best;
      cost[from][to] = cost[from][best] + cost[best][to] + diagonal_cost(loop[from], loop[to]);
    }
  add_triangles(loop, apex, 0, count - 1, c);
}

void mfa_find_cases(mfa_case cases[256]) {
  for (int above = 0; above < 256; above++) {
    int next[EDGES];
    memset(next, -1, sizeof next);
    find_chords(above, next);
    cases[above] = (mfa_case){0};
    for (int start = 0; start < EDGES; start++) {
      int loop[EDGES], count = 0;
      for (int edge = start; next[edge] >= 0; count++) {
        loop[count] = edge;
        cases[above].crossed |= (uint16_t)(1 << edge);
        edge = next[edge];
        next[loop[count]] = -1;
      }
      if (count > 0)
        fill_loop(loop, count, &cases[above]);
    }
  }
}

void mfa_find_square_cases(mfa_case cases[16]) {
  enum { SQUARE = 4 }; /* the face */
  for (int above = 0; above < 16; above++) {
    int next[EDGES];
    memset(next, -1, sizeof next);
    find_chords(above, next);
    mfa_case *c = &cases[above];
    *c = (mfa_case){0};
    for (int edge = 0; edge < EDGES; edge++)
      if (next[edge] >= 0 && mfa_common_face(edge, next[edge]) == SQUARE) {
        c->crossed |= (uint16_t)(1 << edge | 1 << next[edge]);
        memcpy(c->edges[c->count++], (uint8_t[]){(uint8_t)edge, (uint8_t)next[edge]}, 2);
      }
  }
}
