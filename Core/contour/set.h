/* Finds the level set of an interpolant, in 2D and 3D. The stages are listed in their order.
 *
 * The grid is taken one tile at a time, which is a block of the fit. What a tile has of one level
 * is a sheet. Sheets are then joined at the points that lie between tiles, and written out. */
#pragma once

#include "base/arena.h"
#include "contour/cell.h"
#include "fit/interpolating/block.h"
#include "parallel/unite.h"

/* A connected piece of a sheet. In 2D it is a run of the sheet's points, from one end to the other.
 */
typedef struct mfa_sheet_part {
  uint64_t name; /* the level and the first cell; neither tiles nor ranks change the least name */
  bool undecided;
  uint32_t component; /* once they are joined; MFA_NONE if it is dropped */

  /* For curves: */
  uint32_t first, count;
  double length;
  bool is_loop;
  bool ends[2];                /* the curve ends at its first point, and at its last */
  bool continues;              /* another part leads to it within one polyline */
  struct mfa_sheet_part *next; /* in that polyline; its first point stands for our last */
  bool is_chained;
  uint32_t arc;    /* of this rank's, or MFA_NONE */
  size_t id, slot; /* of its first point, in the output's points and connectivity */
} mfa_sheet_part;

/* The points that a part of a curve adds to the output. */
static inline size_t mfa_own_points(const mfa_sheet_part *part) {
  return part->count - (part->next != NULL);
}

/* A point on the surface of a tile. */
typedef struct mfa_joint {
  mfa_key key; /* its place and level, which are the same for all tiles that have it */
  uint32_t point, part;
  uint32_t id;  /* of a surface's point in the output */
  bool is_copy; /* an earlier sheet writes that point */
  bool is_last; /* of a curve's part */
  bool between_ranks;
  bool on_open_seam; /* the curve goes on at the other side of the picture */
  uint8_t far_sides; /* a bit for each such seam at whose high end it lies */
} mfa_joint;

typedef struct mfa_sheet {
  size_t level;
  uint32_t point_count, triangle_count, part_count, joint_count;
  size_t undecided_cells;
  double largest_residual, residual_sum;
  size_t first_part, first_point, first_triangle; /* among all sheets */

  double *parameters;
  double *positions; /* null on a straight grid */
  float *residuals;
  mfa_sheet_part *parts;
  mfa_joint *joints;
  /* For surfaces, whose joints are their last points: */
  double *normals;
  uint8_t *node_types, *certified;
  uint32_t *triangles, *part_of_point;
} mfa_sheet;

typedef MFA_ARRAY(mfa_sheet) mfa_sheets;

/* One polyline of the output. */
typedef struct mfa_contour_line {
  size_t slot, first_id, points;
  double length;
  uint32_t component;
  uint16_t level;
  bool is_loop, undecided;
} mfa_contour_line;

struct mfa_level_set {
  int dimension;
  double frame[4][3], unit;
  double *levels;
  size_t level_count;
  mfa_arena arena; /* holds the sheets' arrays */
  mfa_sheets sheets;
  MFA_ARRAY(mfa_contour_line) polylines;
  mfa_graph_summary curves;
  mfa_isosurface_summary surface;
  mfa_warning warning;
};

/* Samples at a level that count as below it, as runs along the first axis, in their order. */
typedef struct mfa_sea_run {
  size_t row, first, end;
} mfa_sea_run;
typedef MFA_ARRAY(mfa_sea_run) mfa_seas;

/* What all stages are told. */
typedef struct mfa_contouring {
  const mfa_interpolant *spline;
  mfa_channel field;
  const uint8_t *outline; /* the field's mask, if the spline has an outline */
  mfa_extract_options options;
  mfa_kernels kernels;
  mfa_case_tables cases;
  mfa_halo *halo;
  mfa_share share;       /* of the polylines that this rank writes */
  mfa_extent own;        /* this rank's cells */
  int divisions;         /* of a cell along each axis, each of which is then meshed as a cell */
  double tolerance;      /* in cells: how far a segment may be from its curve, */
  double longest;        /* and how long it may be */
  double residual_scale; /* from the field's unit to the set's, which suits a float */
  mfa_seas seas;
  mfa_level_set *set;
} mfa_contouring;

/* Runs all the stages below. The job starts with its spline, options, halo, share and own cells.
 * Free its set even on failure. */
mfa_status mfa_find_level_set(mfa_contouring *job, size_t field, const double *levels,
                              size_t level_count, mfa_error *error);

/* Finds the plateaus at a level that have no lower ground beside them. This uses the halo. */
bool mfa_find_seas(mfa_contouring *job);

/* Makes the sheets. MFA_TOO_LARGE has no message yet. */
mfa_status mfa_sweep_tiles(const mfa_contouring *job, mfa_error *error);
/* Counts the points on the cells' own edges, as quickly as that can be done. */
mfa_status mfa_count_crossings(const mfa_contouring *job, size_t *count, mfa_error *error);

/* Joins the sheets, numbers the points and the components, and counts. This uses the halo. */
bool mfa_join_sheets(const mfa_contouring *job);
/* For curves, once that is done: makes the polylines, and numbers a share of them.
 */
bool mfa_make_polylines(mfa_level_set *set, mfa_share share);

static inline void mfa_place_by_frame(const double frame[4][3], int dimension,
                                      const double *parameters, double *restrict xyz) {
  for (int c = 0; c < 3; c++)
    xyz[c] = frame[0][c] + (parameters[0] * frame[1][c] + parameters[1] * frame[2][c] +
                            (dimension == 3 ? parameters[2] * frame[3][c] : 0));
}

static inline void mfa_sheet_position(const mfa_level_set *set, const mfa_sheet *sheet,
                                      size_t point, double *restrict xyz) {
  if (!sheet->positions)
    mfa_place_by_frame(set->frame, set->dimension,
                       sheet->parameters + (size_t)set->dimension * point, xyz);
  for (size_t c = 0; sheet->positions && c < 3; c++)
    xyz[c] = sheet->positions[3 * point + c];
}
