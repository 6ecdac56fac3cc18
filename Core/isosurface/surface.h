/* Holds an isosurface, which until it is written only records which cell edges are joined. */
#pragma once

#include "isosurface/cases.h"
#include "isosurface/vertices.h"

#include <stdatomic.h>

typedef struct mfa_triangle {
  uint32_t vertex[3];
} mfa_triangle;

typedef struct mfa_run_of_triangles {
  size_t first, end;
} mfa_run_of_triangles;

/* A vertex on a face of the tile, and which of the subforest's connected parts has it. */
typedef struct mfa_seam {
  uint32_t vertex, part;
} mfa_seam;

/* What every rank knows of a subforest's mesh. */
typedef struct mfa_mesh_counts {
  size_t vertices, border_vertices, triangles, parts, seams, table_size, undecided;
  double undecided_at[3]; /* the parameters of one such block */
} mfa_mesh_counts;

typedef struct mfa_mesh {
  mfa_mesh_counts counts;
  mfa_seam *seams;
  mfa_vertex_table seam_table; /* whose ids are those of the seams */
  size_t first_part;

  /* The rest is only on the rank that made it. */
  MFA_ARRAY(mfa_mesh_vertex) vertices;
  MFA_ARRAY(mfa_triangle) triangles;
  MFA_ARRAY(mfa_run_of_triangles) undecided;
  uint32_t *part;  /* of each vertex */
  uint32_t *point; /* of each vertex, among those that this rank writes */
  size_t first_point, first_triangle;
} mfa_mesh;

typedef struct mfa_mesh_totals {
  size_t vertices, border_vertices, triangles;
} mfa_mesh_totals;

struct mfa_isosurface {
  mfa_forest forest;
  mfa_case cases[256];
  mfa_mesh *meshes;       /* of each subforest */
  size_t first, end;      /* this rank's subforests */
  atomic_size_t vertices; /* made so far, on the inside of their tiles */
  uint32_t *component;    /* of each part */
  size_t part_count;
  mfa_mesh_totals totals;
  mfa_isosurface_summary summary;
  mfa_warning warning;
};

/* Makes the mesh of one subforest, with its parts and seams. */
mfa_status mfa_mesh_subforest(mfa_isosurface *surface, size_t subforest);
/* The last steps of that. False for want of memory. */
bool mfa_mesh_find_seams(const mfa_forest *forest, const mfa_subforest *subforest, mfa_mesh *mesh);

/* The stages, in their order. The surface starts with its forest's volume, options and halo. */

/* Grows and balances the octrees. */
mfa_status mfa_isosurface_subdivide(mfa_isosurface *surface, const double *levels,
                                    size_t level_count, mfa_error *error);
/* Meshes the subforests from `first` to `end`, and frees the octrees. */
mfa_status mfa_isosurface_mesh(mfa_isosurface *surface, mfa_error *error);
/* Numbers the points and the components, and counts. */
mfa_status mfa_join_meshes(mfa_isosurface *surface, mfa_error *error);
/* Fills in the summary and the warnings. False for want of memory. */
bool mfa_isosurface_conclude(mfa_isosurface *surface);
