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
  bool on_border; /* all of it */
  bool in_tree;   /* it joined two parts of the graph of its direction */
  double joined;  /* if so, the persistence of the pair that this made, or MFA_NEVER */
  double weight;  /* the largest threshold that keeps it, or MFA_NEVER */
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

/* What the complex tells of a field's critical points. It starts out as all zeros. */
typedef struct mfa_persistence {
  double *of, range;                   /* one for each point, and that of the field */
  bool *on_border;                     /* likewise */
  MFA_ARRAY(mfa_complex_point) border; /* the extrema there that are not among those points */
} mfa_persistence;

/* Free it even on failure, which is as for mfa_morse_smale. */
mfa_status mfa_find_persistence(const mfa_field *field, const mfa_critical_set *set,
                                const mfa_extract_options *given, mfa_persistence *found,
                                mfa_error *error);
void mfa_persistence_free(mfa_persistence *found);

/* As mfa_morse_smale, but its lines have no points, and those that change no pair may be missing.
 */
mfa_status mfa_find_pairs(const mfa_field *field, const mfa_extract_options *given,
                          mfa_complex **morse, mfa_error *error);

/* owners.c: ids are MFA_NONE where there is none, and the last two are false for want of memory. */
/* The nearest point within so many spans. */
uint32_t mfa_complex_id_at(const mfa_complex *morse, const double uv[2], double reach);
typedef struct mfa_flow_start {
  double parameters[2];
  bool ascends;
} mfa_flow_start;
/* The extremum that each place flows to. */
bool mfa_complex_owners_at(const mfa_complex *morse, const mfa_flow_start *places, size_t count,
                           uint32_t *ids);
/* By id: the extremum that gets the basin of each when it is cancelled. That has a lower id. */
bool mfa_complex_heirs(const mfa_complex *morse, uint32_t *heirs);

/* pairs.c: pairs the points, which are still in the order of their nodes, and then numbers them by
 * persistence. It uses only the graph of nodes and lines, so it serves any dimension. A domain has
 * handles if it is a torus. False for want of memory. */
bool mfa_complex_pair(mfa_complex *morse, bool has_handles);
/* on_border.c: marks the lines that lie wholly on the border. They must have their points. */
void mfa_complex_mark_border(mfa_complex *morse);
/* weights.c: those of the lines in one direction. The points are still by node. `roots` marks the
 * extrema that outlive all others that they are joined to. */
bool mfa_complex_weigh(mfa_complex *morse, bool ascending, const bool *roots);
