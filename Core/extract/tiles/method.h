/* Says what a method of extraction must supply, and what it is given as it works through a tile. */
#pragma once

#include "extract/tiles/forms.h"
#include "extract/tiles/polylines.h"

struct mfa_graph;

/* One thread's state within one tile, at one level. */
typedef struct mfa_sweep {
  mfa_span span;
  const mfa_zero *zero;
  const mfa_extract_options *options;
  mfa_tile *tile;
  double level;
  uint16_t level_index;
  size_t from[2], to[2]; /* the tile's spans */
  size_t start[2];       /* where the sweep starts; the method may move that one span back,
                          * which across a seam is to SIZE_MAX */
  /* A bit for each span that is to be visited, by rows, all counted from the start. */
  uint32_t wanted[MFA_FORM_ROWS];
  const mfa_forms *forms; /* of h plus the level, or null */
  mfa_span_graph *graph;
  mfa_placement *placement;
  void *own; /* the method's part of the workspace */
} mfa_sweep;

typedef struct mfa_method_rules {
  /* Checks the options that are the method's own, and fills in its defaults. May be null. */
  mfa_status (*adopt_options)(mfa_extract_options *options, mfa_error *error);
  /* The size of `own`, in bytes, and what readies it for a tile and for a level. All may be null.
   */
  size_t (*room)(const mfa_zero *zero);
  void (*start_tile)(mfa_sweep *sweep);
  void (*start_level)(mfa_sweep *sweep);
  /* Spans come row by row, but for those on which h clearly has one sign. */
  mfa_status (*visit_span)(mfa_sweep *sweep, size_t i, size_t j);
  /* Tells of such a span just before the next one, along an axis. May be null. */
  void (*skip_span)(mfa_sweep *sweep, size_t i, int axis, int sign);
  bool needs_whole; /* and cannot work on a subdomain of a model */
  bool fuses;       /* polylines that go on from each other may become one */
  /* Stitches the tiles, and joins whatever is then left open. False for want of memory. */
  bool (*join)(struct mfa_graph *graph, const mfa_extract_options *options);
} mfa_method_rules;

/* How a method wants its span graphs drawn. */
typedef struct mfa_drawing {
  /* If above 0, polylines are cut back to their points in the mask, which has this many nodes along
   * the span. */
  size_t mask_nodes;
  /* For a feature with labels, may be null: labels the pieces once their points are placed, at
   * `label_steps` to a span or more. False for want of memory. */
  bool (*classify)(mfa_sweep *sweep);
  double label_steps;
  bool polish;                 /* see mfa_spacing */
  bool certified, lone_points; /* see mfa_polyline_style */
} mfa_drawing;

/* From the span graph to polylines in the tile. False for want of memory. */
bool mfa_sweep_draw(mfa_sweep *sweep, const mfa_drawing *drawing);
