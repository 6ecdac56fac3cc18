/* The interpolating fit is a cubic Hermite spline whose spans are the cells of the grid.
 *
 * Its nodes are the grid's samples. A periodic axis ends with its first line once more, and a pole
 * is a ring of nodes that all have one value. Nothing is fitted here: block.h makes the derivatives
 * for one box of nodes at a time. */
#pragma once

#include "base/pool.h"
#include "grid/closing.h"
#include "kernels/kernels.h"
#include "mfa/contour.h"
#include "spline/model.h"

/* How far from a box of cells its fit reads: a missing node takes the derivatives of the next. */
enum { MFA_MARGIN = MFA_WIDE_STENCIL + 1 };

typedef struct mfa_node_axis {
  size_t count;     /* of nodes; 1 for the third axis of a surface */
  double *at;       /* their parameters, and the last once more */
  ptrdiff_t offset; /* the node of the first line of samples that is held */
  mfa_widths widths;
  double *memory; /* of those */
} mfa_node_axis;

/* One function on the nodes: a field, or a coordinate of a grid that is not straight. */
typedef struct mfa_channel {
  mfa_scalars scalars; /* borrowed */
  double unit;         /* its values are divided by this, so that no difference overflows */
  bool has_gaps;       /* some node may be missing */
  bool wraps[3];       /* it repeats along the axis, */
  double shift[3];     /* and gains this much in each period */
  /* By axis, then low and high: its value at that pole in each layer, or null. A surface has one
   * layer. They are the interpolant's. */
  double *pole[3][2];
  double direction[3]; /* in space, for a coordinate */
} mfa_channel;

struct mfa_interpolant {
  mfa_data given, from_mesh;
  const mfa_data *grid; /* one of those */
  mfa_closing closing;
  int dimension;
  mfa_node_axis axis[3];

  size_t field_count;
  mfa_channel *fields;
  mfa_fit_report *reports;
  /* A point is on the frame at its parameters, moved by each of these along its direction. */
  double frame[4][3];
  size_t coordinate_count;
  mfa_channel coordinates[3];
  bool mirrored;   /* the axes are left-handed, or seen from the back */
  double diagonal; /* of the domain of a surface */

  /* The masks of a resampled mesh, which divide each cell evenly. Null for a grid, whose fields are
   * known where the nearest node is. */
  mfa_model *outline;

  mfa_subdomain subdomain; /* in cells */
  mfa_pool pool;           /* holds the values at the poles */
};

/* Sets the axes, the channels and the frame, once the grid and its closing are known. `points` are
 * those of a curvilinear grid. */
mfa_status mfa_interpolant_lay_out(mfa_interpolant *spline, const double *points, mfa_error *error);

/* Reads a run of nodes along the first axis, over the channel's unit. Those that are missing or
 * outside the grid are NaN. */
void mfa_read_nodes(const mfa_interpolant *spline, const mfa_channel *channel,
                    const ptrdiff_t first[3], size_t count, double *out);

static inline size_t mfa_cell_count(const mfa_interpolant *spline, int axis) {
  return spline->axis[axis].count - (axis < spline->dimension);
}

/* The whole spline as a model, with its masks and reports. */
mfa_status mfa_interpolant_model(const mfa_interpolant *spline, const mfa_fit_options *options,
                                 mfa_model **model, mfa_error *error);
