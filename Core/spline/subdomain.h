/* A subdomain is the part of a model that one rank holds. Its spans are numbered as in the whole
 * model, so that all ranks do the same arithmetic on any span that they share. */
#pragma once

#include "mfa/portion.h"
#include "parallel/halo.h"
#include "spline/spans.h"

/* Spans along each axis of a tile, which is the unit of parallel work. It is fixed, so that results
 * do not depend on the threads. Ranks own whole tiles. */
enum { MFA_TILE_SPANS = 16, MFA_BRICK_TILE = 8 };

/* In spans. That of a whole model has them all, and no ranks. */
typedef struct mfa_subdomain {
  int rank, ranks;
  mfa_extent own;  /* the rank answers for these */
  mfa_extent near; /* these, and a tile around them. It is exact here, and two spans beyond */
} mfa_subdomain;

struct mfa_portion {
  mfa_subdomain subdomain;
  size_t first[3];   /* the net's first span */
  size_t spans[3];   /* of the whole */
  double *breaks[3]; /* likewise */
  double largest;    /* magnitude of the whole net's control values */
};
typedef struct mfa_portion mfa_portion;

static const mfa_subdomain MFA_WHOLE_DOMAIN = {.own.end = {SIZE_MAX, SIZE_MAX, SIZE_MAX},
                                               .near.end = {SIZE_MAX, SIZE_MAX, SIZE_MAX}};

static inline bool mfa_extent_has_line(const mfa_extent *extent, int axis, size_t index) {
  return extent->first[axis] <= index && index < extent->end[axis];
}

static inline bool mfa_extent_has(const mfa_extent *extent, size_t i, size_t j, size_t k) {
  return mfa_extent_has_line(extent, 0, i) && mfa_extent_has_line(extent, 1, j) &&
         mfa_extent_has_line(extent, 2, k);
}

/* Moves each side out by so much, but not past 0 or the counts. */
mfa_extent mfa_extent_widened(mfa_extent extent, size_t by, const size_t count[3]);

/* MFA_NEEDS_WHOLE for a subdomain. */
mfa_status mfa_require_whole(const mfa_subdomain *subdomain, const char *who, mfa_error *error);

/* Turns the spans of a subdomain's net into those of the whole. The ones that it lacks stand for
 * the nearest that it has, so no span leads outside the net. False for want of memory. */
bool mfa_spans_embed(const mfa_portion *portion, int axis, mfa_spans *spans);
