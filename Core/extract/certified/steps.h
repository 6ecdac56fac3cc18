/* These are the steps by which the certified method proves the curves of one span, and labels them.
 * Each has a file of its own. Those that return bool fail only for want of memory, unless their
 * comment says otherwise. */
#pragma once

#include "extract/certified/cell.h"
#include "extract/certified/roots.h"
#include "extract/tiles/method.h"

/* trough.c: a trough is two curves that run side by side, or a valley of h that just fails to reach
 * zero. Monotone cells would have to be narrower than the gap all along it; convex ones need not.
 */
typedef enum mfa_trough_kind {
  MFA_TROUGH_UNCLEAR, /* subdivide as usual */
  MFA_TROUGH_SHORTEN, /* cut across the trough, and try again */
  MFA_TROUGH_EMPTY,
  MFA_TROUGH_DIVIDED
} mfa_trough_kind;

typedef struct mfa_trough {
  mfa_trough_kind kind;
  int axis;       /* along which h is convex or concave */
  int sign;       /* of that bending */
  double line[2]; /* divided: that coordinate at both ends of a line on which sign h < 0 */
} mfa_trough;

mfa_trough mfa_examine_trough(const mfa_zero *zero, const mfa_cell *cell, const double *given);

/* pairing.c: these join a cell's crossings into pieces, where each line along one axis meets the
 * curve only once. In the first, that is `axis`, and h has the given sign of slope on the curve. */
void mfa_pair_monotone(mfa_span_graph *graph, const mfa_cell *cell, int axis, int slope,
                       double sway);
/* This works on both sides of a trough's dividing line. False if the crossings contradict it. */
bool mfa_pair_divided(mfa_span_graph *graph, const mfa_cell *cell, const mfa_trough *trough);

/* singular.c: the next four deal with places at which the zero set is not a plain curve. */
/* If curves cross at each critical point of f, the cell holds one, and h is provably a saddle on
 * all of it, joins the cell's four crossings there. */
bool mfa_join_at_critical(const mfa_zero *zero, const mfa_cell *cell, const double *patch,
                          mfa_span_graph *graph);
/* Whether a small cell seems to be crossed by a curve of multiple roots, which no subdivision
 * would resolve. The answer only makes a cell undecided or steers its cuts, so it need not be
 * proved. */
mfa_multiplicity mfa_seek_multiple_curve(const mfa_zero *zero, const mfa_cell *cell,
                                         const double *patch);
/* Where h has a crease, it can be singular with no zero of its gradient. Adds an unresolved cell of
 * no size at each corner of the span that is on a crease and on the curve. */
void mfa_mark_creased_corners(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *graph);
/* Gives an unresolved cell its critical point, if it has one, and its rounding error. */
void mfa_describe_unresolved(const mfa_zero *zero, const mfa_span *span,
                             const mfa_span_graph *graph, mfa_unresolved_cell *unresolved);

/* branches.c: proves how many branches leave the centre of a placed unresolved cell, or returns -1.
 * The terms of h below its leading order, which is from 2 to `highest`, must be ties on the cell.
 * What is left then meets each ring around the centre, out to the cell's reach, that often. */
int mfa_count_branches(const mfa_zero *zero, double level, const mfa_unresolved_cell *unresolved,
                       int highest);

/* passed.c: a Jacobi set passes through the critical points of its fields. This finds those of the
 * sweep's span, and makes each a vertex of the piece on which it lies. */
void mfa_insert_criticals(mfa_sweep *sweep);
/* Once the span is drawn, this lists those that its neighbours may have found too. */
bool mfa_note_twins(mfa_sweep *sweep);

/* In spans. Labels vanish at critical and singular points, so no change is sought this near one. */
#define MFA_BESIDE_SINGULAR 1e-4
/* changes.c: encloses the places at which a label changes along the curve, once its points are
 * placed. They are common zeros of two polynomials, and so do not depend on those points. */
void mfa_find_changes(const mfa_sweep *sweep, const mfa_enclosure *enclosure);

/* classes.c: splits each piece wherever a label may change, so that one point tells the labels of
 * each part. */
bool mfa_classify_pieces(mfa_sweep *sweep);
/* Then tells whether the lines that are drawn through an unresolved cell may have other labels than
 * the pieces which they continue. */
bool mfa_is_doubtful_unresolved(const mfa_span_graph *graph, const mfa_box *box);

enum {
  MFA_MAX_DEPTH = 64,
  /* The limit on work. A span that needs more cells is done again, to MFA_COARSE_DEPTH only. */
  MFA_MAX_CELLS_PER_SPAN = 1 << 17,
  MFA_COARSE_DEPTH = 12,
  /* A cut along a mask halves its nodes in the cell. Each of two masks has fewer than 2^48. */
  MFA_MAX_MASK_CUTS = 100
};

/* The numbers that `stack` must have room for. */
static inline size_t mfa_stack_size(const mfa_zero *zero) {
  return (size_t)(MFA_MAX_DEPTH + MFA_MAX_MASK_CUTS + 3) *
         (size_t)(zero->order * MFA_STRIDE(zero->order));
}

/* subdivide.c: adds the pieces and unresolved cells of the whole span, whose edges' crossings are
 * in the span graph already, as are the critical points if the curves cross at them. */
void mfa_subdivide(const mfa_zero *zero, const mfa_span *span, mfa_cell whole, double *stack,
                   mfa_span_graph *graph);
