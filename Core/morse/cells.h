/* Divides the domain into cells, which are the spans cut at the mask's edges. A cell is known or
 * not as a whole, and a wall is a side of a known cell that has no known cell beyond it. */
#pragma once

#include "features/zero/zero.h"

/* A column or a row of cells. */
typedef struct mfa_strip {
  uint32_t span, mask; /* its index in each */
  double low, high;    /* within the span */
} mfa_strip;

typedef struct mfa_cells {
  const mfa_spans *spans[2];
  const mfa_mask *mask;
  uint32_t count[2];
  mfa_strip *strips[2];
  uint32_t *first[2]; /* the first strip of each span, and then the count */
  bool cut[2];        /* the axis has a seam that is two edges of the picture */
} mfa_cells;

typedef struct mfa_cell_place {
  uint32_t cell[2];
  double at[2]; /* within the cell's span */
} mfa_cell_place;

/* Sides are numbered 2 * axis + end. */
enum { MFA_NO_SIDE = -1 };

/* Free the cells even on failure. */
bool mfa_cells_create(const mfa_zero *zero, mfa_cells *cells);
void mfa_cells_free(mfa_cells *cells);

static inline const mfa_strip *mfa_strip_of(const mfa_cells *cells, const mfa_cell_place *place,
                                            int a) {
  return &cells->strips[a][place->cell[a]];
}

static inline size_t mfa_cell_index(const mfa_cells *cells, const uint32_t cell[2]) {
  return (size_t)cell[1] * cells->count[0] + cell[0];
}

static inline bool mfa_cell_is_known(const mfa_cells *cells, const uint32_t cell[2]) {
  const mfa_mask *mask = cells->mask;
  return !mask->valid || mask->valid[cells->strips[1][cell[1]].mask * mask->count[0] +
                                     cells->strips[0][cell[0]].mask];
}

static inline double mfa_side_at(const mfa_cells *cells, const mfa_cell_place *place, int side) {
  const mfa_strip *strip = mfa_strip_of(cells, place, side / 2);
  return (double[]){strip->low, strip->high}[side % 2];
}

static inline double mfa_place_coordinate(const mfa_cells *cells, const mfa_cell_place *place,
                                          int a) {
  return mfa_strip_of(cells, place, a)->span + place->at[a];
}

static inline double mfa_place_parameter(const mfa_cells *cells, const mfa_cell_place *place,
                                         int a) {
  const double *breaks = cells->spans[a]->breaks + mfa_strip_of(cells, place, a)->span;
  return place->at[a] < 1 ? breaks[0] + place->at[a] * (breaks[1] - breaks[0]) : breaks[1];
}

/* In spans, by the shorter way round. */
static inline void mfa_places_apart(const mfa_cells *cells, const mfa_cell_place *from,
                                    const mfa_cell_place *to, double apart[2]) {
  for (int a = 0; a < 2; a++) {
    apart[a] = mfa_place_coordinate(cells, to, a) - mfa_place_coordinate(cells, from, a);
    apart[a] += mfa_spans_shift(cells->spans[a], apart[a], 0);
  }
}

/* The place at some span coordinates. False unless a known cell holds or touches it. */
bool mfa_cells_locate(const mfa_cells *cells, const double coordinates[2], mfa_cell_place *place);

/* Moves a place onto a side of its cell and into the cell beyond. False, and no move, at a wall. */
bool mfa_cells_cross(const mfa_cells *cells, mfa_cell_place *place, int side);

typedef struct mfa_walk {
  int wall; /* the side that stopped it, if any did */
  int cut;  /* or the side that it has just crossed, if that is a cut */
} mfa_walk;

/* Moves in a straight line towards a point, which is given within the place's span. Unless `slack`
 * is infinite, it stops at a cut, and where a narrower span would add more than that to its length.
 */
mfa_walk mfa_cells_walk(const mfa_cells *cells, mfa_cell_place *place, const double to[2],
                        double slack);

/* Whether no wall lies between two places that are near each other. The way may go round a corner.
 */
bool mfa_cells_are_linked(const mfa_cells *cells, const mfa_cell_place *a, const mfa_cell_place *b);

/* The cells that come within `reach` spans of a place, one by one. `cell` is set after each true
 * result of mfa_nearby_next. */
typedef struct mfa_nearby {
  uint32_t cell[2], from[2], count[2], next[2];
} mfa_nearby;

mfa_nearby mfa_nearby_start(const mfa_cells *cells, const mfa_cell_place *place, double reach);
static inline bool mfa_nearby_next(const mfa_cells *cells, mfa_nearby *nearby) {
  for (int a = 0; a < 2; a++) {
    const uint32_t cell = nearby->from[a] + nearby->next[a];
    nearby->cell[a] = cell - (cell < cells->count[a] ? 0 : cells->count[a]);
  }
  const bool is_left = nearby->next[1] < nearby->count[1];
  if (++nearby->next[0] == nearby->count[0])
    nearby->next[0] = 0, nearby->next[1]++;
  return is_left;
}

/* For each cell, one that names its connected part of the domain. Cells that meet only in a corner
 * are not connected. Null for want of memory. */
uint32_t *mfa_cells_connect(const mfa_cells *cells);
