/* Finds the vertices of a subforest's mesh by their names. Each is named by the middle of the cell
 * edge that it lies on, so blocks that share an edge agree on it without comparing any
 * coordinates. */
#pragma once

#include "isosurface/forest.h"

/* In ticks from the tile's corner. A tick is half a cell of the greatest depth, so the lowest bit
 * that is set tells the edge's axis and length. */
typedef struct mfa_mesh_vertex {
  uint32_t at[3];
} mfa_mesh_vertex;

/* The highest bit of each number is a flag. In the first, it tells apart two bricks that touch
 * along an edge alone. In the second, it marks a vertex on the border or on a mask's edge. */
#define MFA_FLAG 0x80000000U
enum { MFA_WEDGE, MFA_BORDER };

static inline uint32_t mfa_cell_ticks(int depth) { return 2U << (MFA_DEEPEST - depth); }
static inline uint32_t mfa_brick_ticks(const mfa_forest *forest) {
  return (uint32_t)forest->cells * mfa_cell_ticks(0);
}

/* A hash table of vertices. No vertex is all zeros, so that marks a free entry. */
typedef struct mfa_vertex_entry {
  mfa_mesh_vertex vertex;
  uint32_t id;
} mfa_vertex_entry;

typedef struct mfa_vertex_table {
  mfa_vertex_entry *entries;
  size_t size, count; /* the size is 0 or a power of two */
} mfa_vertex_table;

static inline bool mfa_entry_is_free(const mfa_vertex_entry *entry) {
  return !(entry->vertex.at[0] | entry->vertex.at[1] | entry->vertex.at[2]);
}

/* The vertex's entry, or the free one where it belongs. The table must have a size. */
static inline mfa_vertex_entry *mfa_vertex_find(const mfa_vertex_table *table, mfa_mesh_vertex v) {
  const uint64_t mixed =
      v.at[0] * 0x9E3779B97F4A7C15U + v.at[1] * 0xC2B2AE3D27D4EB4FU + v.at[2] * 0xD6E8FEB86659FD93U;
  for (size_t k = (size_t)(mixed >> (64 - __builtin_ctzll(table->size)));;
       k = (k + 1) & (table->size - 1)) {
    mfa_vertex_entry *entry = &table->entries[k];
    const uint32_t *at = entry->vertex.at;
    if (!((at[0] ^ v.at[0]) | (at[1] ^ v.at[1]) | (at[2] ^ v.at[2])) || mfa_entry_is_free(entry))
      return entry;
  }
}

/* Makes room for so many more. False for want of memory. */
bool mfa_vertex_table_reserve(mfa_vertex_table *table, size_t extra);
