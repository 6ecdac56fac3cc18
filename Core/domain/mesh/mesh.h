/* Brings a triangle mesh to the fits, as scattered samples in its own plane or that of its plan. */
#pragma once

#include "grid/data.h"
#include "spline/model.h"

/* Gives a mesh's data its parameters and the lines of its grid, expands its fields, and adds its
 * heights as a last field unless it is flat. */
mfa_status mfa_mesh_lay_out(const mfa_samples *samples, const int degree[2], mfa_data *mesh,
                            mfa_error *error);

/* Twice that of its plan. */
double mfa_triangle_area(const mfa_samples *samples, const mfa_layout *layout, size_t triangle);
/* Sets the lines of a layout that has its parameters, whose least and greatest are in the box.
 * False for want of memory. */
bool mfa_mesh_place_lines(const mfa_samples *samples, const int degree[2], double area,
                          double box[2][2], mfa_layout *layout);

/* A walk over the nodes of a grid that lie in one triangle. */
typedef struct mfa_raster {
  size_t node;      /* the current one */
  double uv[2];     /* its parameters */
  double weight[3]; /* its barycentric coordinates */
  const double *corner[3], *at[2];
  size_t width, from[2], to[2], next[2];
} mfa_raster;

mfa_raster mfa_raster_start(const mfa_samples *samples, const mfa_layout *layout, size_t triangle,
                            double *const at[2], const size_t count[2]);
/* Moves to the first node, or the next. False once there is none. */
bool mfa_raster_next(mfa_raster *raster);

/* `known` may be null. */
bool mfa_triangle_is_known(const mfa_samples *samples, const uint8_t *known, size_t triangle);

/* If the triangles only divide the cells of a rectilinear grid, as in a slice along the axes of a
 * volume, sets `grid` to that one; otherwise leaves it empty. False for want of memory. */
bool mfa_mesh_find_lattice(const mfa_samples *samples, const int degree[2], const mfa_data *mesh,
                           mfa_data *grid);
/* Interpolates onto the layout's grid: to third order where the samples are smooth, and
 * linearly elsewhere. False for want of memory. */
bool mfa_mesh_resample(const mfa_samples *samples, const mfa_data *mesh, mfa_data *grid);

/* Makes a field's mask cover the triangles whose corners are all known (`known` may be null), and
 * the model's mask grid if it has none yet. False for want of memory. */
bool mfa_mesh_mask(const mfa_samples *samples, const mfa_layout *layout, const uint8_t *known,
                   mfa_model *model, size_t field);

/* cut.c: sets `is_cut` in the layout of a flat mesh. False for want of memory. */
bool mfa_mesh_find_cut(const mfa_samples *samples, mfa_layout *layout);

/* crowding.c: sets `is_crowded` in the report of each field. False for want of memory. */
bool mfa_mesh_find_crowding(const mfa_samples *samples, mfa_data *mesh);

/* links.c: tells which triangles meet at each point. */
typedef struct mfa_links {
  size_t *start, *touching; /* the triangles at point k are from start[k] up to start[k + 1] */
  uint8_t *on_border;       /* for each point */
} mfa_links;
/* Free the links even on failure, which is only for want of memory. */
bool mfa_links_create(const mfa_samples *samples, size_t points, mfa_links *links);
void mfa_links_free(mfa_links *links);

/* A rough node lies where the interpolation is linear, and stands for no peak of the mesh. */
enum { MFA_NODE_KEPT, MFA_NODE_ROUGH };
/* beads.c: moves each rough node that outdoes its neighbours back among them. NaN is outside the
 * mesh. */
void mfa_remove_beads(const size_t count[2], const uint8_t *roles, double *values);