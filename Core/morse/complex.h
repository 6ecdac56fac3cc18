/* Holds a Morse-Smale complex: its lines, its critical points and their pairs. */
#pragma once

#include "mfa/morse.h"
#include "morse/lines.h"

/* Less than any persistence. */
#define MFA_NEVER (-1.0)

typedef struct mfa_line {
  uint32_t node[2], flat_point[2]; /* its start and its end */
  const mfa_line_point *points;
  uint32_t count;
  bool ascends, proved;
  bool in_tree;  /* it joined two parts of the graph of its direction */
  double joined; /* if so, the persistence of the pair that this made, or MFA_NEVER */
  double weight; /* the largest threshold that keeps it, or MFA_NEVER */
} mfa_line;

struct mfa_complex {
  mfa_gradient_field flow;
  MFA_ARRAY(mfa_line) lines;
  MFA_ARRAY(mfa_trail) trails;
  size_t max_points;

  mfa_complex_point *points; /* by id */
  uint32_t *id_of;           /* by node */
  MFA_ARRAY(mfa_pair) pairs;
  size_t unjoined; /* extrema that no line leads to the others of their part of the domain */
  mfa_complex_summary summary;
  mfa_warning warning;
};

/* pairs.c: pairs the points, which are still in the order of their nodes, and then numbers them by
 * persistence. It uses only the graph of nodes and lines, so it serves any dimension. A domain has
 * handles if it is a torus. False for want of memory. */
bool mfa_complex_pair(mfa_complex *morse, bool has_handles);
/* weights.c: those of the lines in one direction. The points are still by node. `roots` marks the
 * extrema that outlive all others that they are joined to. */
bool mfa_complex_weigh(mfa_complex *morse, bool ascending, const bool *roots);
