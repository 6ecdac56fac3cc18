/* A data set is a grid or a mesh with named arrays. The same type describes what a caller gives to
 * a session and what comes back, so a result can be the input of the next request. */
#pragma once

#include "fit.h"

/* What an array has one tuple for. Those of the whole data set are ParaView's field data. */
typedef enum mfa_association { MFA_ON_POINTS, MFA_ON_CELLS, MFA_ON_WHOLE } mfa_association;

/* The parts that an array may play in its data set, as bits. They are VTK's active attributes. */
enum {
  MFA_ROLE_SCALARS = 1, /* the default field, and the array to colour a result by */
  MFA_ROLE_VECTORS = 2,
  MFA_ROLE_NORMALS = 4,
  MFA_ROLE_TEXTURE = 8,
  MFA_ROLE_TENSORS = 16,
  MFA_ROLE_GLOBAL_IDS = 32
};

/* An input array needs only its name, its type and its data; zeros are right for the rest.
 *
 * Three names are taken as VTK means them. "vtkGhostType" flags hidden samples and the copies that
 * another block owns, "vtkValidPointMask" is 0 at missing points, and "vtkOriginal..." is ignored.
 */
typedef struct mfa_array {
  const char *name;
  mfa_association on;
  mfa_number_type type;
  const void *data;
  size_t components;                  /* 0 means 1 */
  size_t count;                       /* of tuples; 0 means one for each point or cell */
  const char *const *component_names; /* this or any of them may be null */
  /* In bytes, for data that has gaps or another order: from one tuple to the next along each axis
   * of the grid, as for mfa_numbers, and from one component to the next. Results have no gaps. */
  ptrdiff_t stride[3], component_stride;
  size_t shape[2];     /* the tuples along the first two axes; the core sets this */
  size_t text_width;   /* if not 0, each value is a text of so many bytes, padded with zeros */
  unsigned roles;      /* MFA_ROLE_ bits */
  bool is_label;       /* its values are never mixed: a new point takes the nearest one */
  int tag;             /* for the host's use; arrays that are carried into a result keep it */
  const double *range; /* of a model's field, whose control values reach further; or null */
} mfa_array;

/* Line k has the point ids from ids[offsets[k]] to ids[offsets[k + 1] - 1]. */
typedef struct mfa_polylines {
  size_t count;
  const int64_t *offsets, *ids;
} mfa_polylines;

/* The points of a data set lie in one of three ways:
 *   a straight grid has a count, and perhaps coordinates;
 *   a curvilinear grid has a count and points, and so has the control net of a model;
 *   a mesh has points and cells, which are its vertices, then its lines, then its triangles. */
typedef struct mfa_dataset {
  size_t size;
  size_t count[3]; /* of a grid's points; the first axis runs fastest, and later ones may be 0 */

  /* Along each axis of a straight grid, in either direction. Where they are null, line k is at
   * (first + k) * spacing. They are measured from the origin along the columns of the direction,
   * which is stored row by row. */
  const double *coordinates[3];
  double origin[3], spacing[3], direction[9];
  int64_t first[3]; /* of a piece: the indices that its first point has in the whole grid */

  mfa_array points;    /* x, y and z of each; a mesh must set their count */
  size_t vertex_count; /* so many of the first points are cells by themselves */
  mfa_polylines lines;
  size_t triangle_count;
  const int64_t *triangles; /* three point ids each */
  /* For a mesh of polygons that were cut into triangles: the cell of each triangle, and the number
   * of all cells. A cell's triangles follow each other. */
  const int64_t *triangle_cells;
  size_t cell_count;

  const mfa_array *arrays;
  size_t array_count, array_size; /* the last is sizeof(mfa_array), which may grow */
  const uint8_t *mask[2]; /* on points and on cells: not 0 where samples are missing; or null */

  /* Tells the blocks of an input apart, and is the same on every rank. A part of a result has the
   * id of the first block that it came from. If all are 0, the blocks are numbered in order. */
  uint64_t id;
  const char *name;  /* of a block, for messages; may be null */
  const char *fault; /* if the host could not describe a block: why. That becomes its error */
  bool is_copy;      /* of a part of a result: every rank has it, and another is to output it */
} mfa_dataset;

static inline mfa_dataset mfa_dataset_defaults(void) {
  static mfa_dataset zero;
  mfa_dataset data = zero;
  data.size = sizeof data;
  data.array_size = sizeof(mfa_array);
  for (size_t a = 0; a < 3; a++)
    data.spacing[a] = data.direction[4 * a] = 1;
  return data;
}

/* These two are null if there is no such array. */
MFA_API const mfa_array *mfa_array_at(const mfa_dataset *data, size_t index);
MFA_API const mfa_array *mfa_find_array(const mfa_dataset *data, mfa_association on,
                                        const char *name);

/* Chooses one scalar field of a data set. All zeros choose the array with the role of scalars, or
 * else the first. A vector V offers the names V_X, V_0 and V_Magnitude, and V is its magnitude. */
typedef struct mfa_choice {
  const char *name;
  mfa_association on; /* where to look first */
  unsigned role;      /* if not 0, the array with this role is taken in place of the name */
  bool has_component; /* the name is that of a vector, and this component is meant */
  size_t component;
} mfa_choice;

/* Widens a range to hold the values at which a field has contours: the known samples of a grid, or
 * the spline of a model. The choice may be null. */
MFA_API mfa_status mfa_widen_range(const mfa_dataset *data, const mfa_choice *field,
                                   double range[2], mfa_error *error);
/* Whether it is a model whose samples make a good image; see mfa_field_suits_image. */
MFA_API bool mfa_model_suits_image(const mfa_dataset *data);

/* Solvers store a 2D case as a mesh of 3D cells that is one cell thick. This finds the plane
 * through its middle, along which the host can cut it into polygons. The corners of each cell are
 * listed like the points of a line. False if no plane cuts every cell. */
MFA_API bool mfa_find_middle_plane(const double *points, size_t point_count,
                                   const mfa_polylines *cells, double origin[3], double normal[3]);
