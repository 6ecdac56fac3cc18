/* These are the kernels of the interpolating fit. They turn samples into the derivatives of a cubic
 * Hermite spline, and those into the Bezier coefficients of cells. No node depends on which others
 * are made with it, and all instruction sets give the same bits. */
#pragma once

#include "base/numeric.h"
#include "kernels/cells.h"

#include <stddef.h>

enum {
  MFA_NODE_GROUP = 8,   /* nodes along the first axis that are made together */
  MFA_STENCIL = 2,      /* how far a node looks along an axis, */
  MFA_WIDE_STENCIL = 4, /* and how far if a sample that near is missing */
  MFA_TERMS = 7         /* of a node in 3D */
};

/* The spacing of one axis, in units of its mean. Entry i is for the node i, or the cell after it.
 */
typedef struct mfa_widths {
  const double *width, *per_width;
  const double *per_two;   /* one over the widths of the two cells at the node, */
  const double *per_three; /* and of the cell with its neighbours */
  const double *lean;      /* the share of the third difference after the node, in its slope */
  const double *room[2];   /* for overshoot before and after it, per unit of steady curvature */
  bool is_even;            /* all widths are 1 */
} mfa_widths;

/* A box of a grid's nodes, with a margin around it. All pointers are to its first node. */
typedef struct mfa_nodes {
  ptrdiff_t step[3];
  mfa_widths along[3];
  /* By the set of axes that it is a derivative along; the first is the value, which is NaN if it is
   * missing. The derivative along all three axes is 0. */
  double *term[MFA_TERMS];
  /* A cell's coefficients lie between the lowest and the highest of these at its corners. */
  double *low, *high;
  /* In 2D: 1, or -1 where a value at the level counts as below it. Null means 1 everywhere. */
  const double *tie_side;
} mfa_nodes;

/* A cell of the box has a byte for each index. */
static inline int mfa_index_of_cell(uint32_t cell, int axis) {
  return (int)(cell >> 8 * axis & 255);
}

/* A value at the level counts as above it, so each node is lifted by `lift`. A node that is not at
 * the level is lifted by no more than this share of its own distance and derivatives, so that a
 * tail keeps its relative accuracy. */
#define MFA_LOCAL_LIFT 0x1p-26
typedef struct mfa_cell_choice {
  uint32_t cells[MFA_CELL_LANES];
  double level, lift;
} mfa_cell_choice;

typedef struct mfa_hermite_kernels {
  /* Sets `low` and `high` of so many nodes from the samples, none of which may be missing within
   * the grid. Returns their range. */
  mfa_interval (*bound)(const mfa_nodes *nodes, const int count[3]);
  /* Sets the derivatives of the group that starts at a node. */
  void (*derive)(const mfa_nodes *nodes, const int index[3]);
  /* A bit for each node of a row whose `low` is at most a value, and for each whose `high` is at
   * least another. */
  void (*compare)(const mfa_nodes *nodes, ptrdiff_t first, int count, double most, double least,
                  uint64_t found[2]);
  void (*form)(const mfa_nodes *nodes, const mfa_cell_choice *choice, mfa_cell_lanes *out);
} mfa_hermite_kernels;
