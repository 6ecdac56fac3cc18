/* Changes the lines of an output that has been written already, by cutting or lengthening them.
 * Any failure is left in the pool of its block. */
#pragma once

#include "dataset/block.h"

/* Starts out as all zeros, but for its block. */
typedef struct mfa_redrawing {
  mfa_block *curves;
  const bool *is_gone; /* for each vertex; null if all stay */
  MFA_ARRAY(int64_t) ids;
  MFA_ARRAY(struct mfa_new_line) lines;
  MFA_ARRAY(struct mfa_new_point) points;
} mfa_redrawing;

/* These two add a point to the current line: an old one, or a regular one in a new place that has
 * the values of an old one. */
void mfa_redraw_point(mfa_redrawing *r, int64_t id);
void mfa_redraw_copy(mfa_redrawing *r, int64_t id, const double xyz[3]);
/* This one adds the end of an arc, so far along the way from one old point to another. */
void mfa_redraw_between(mfa_redrawing *r, int64_t from, int64_t to, double part);
/* Ends the current line, which gets the values of an old one. Its length may be measured again. One
 * that has a single point is dropped. */
void mfa_redraw_line(mfa_redrawing *r, size_t old_line, bool measure);
/* Replaces the block's lines by the new ones, and drops the points that nothing uses. */
void mfa_redraw_finish(mfa_redrawing *r);

/* longitudes.c: moves each point by whole turns, to within 360 above `west`, and cuts the lines
 * that then jump. A segment is kept on the side that has its middle. */
void mfa_wrap_longitudes(mfa_block *output, double west);
