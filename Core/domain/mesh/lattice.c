/* Recovers the rectilinear grid that a mesh was cut from. */
#include "base/array.h"
#include "base/numeric.h"
#include "domain/mesh/mesh.h"

/* Coordinates this close, over their size, are one line: slices have single precision. */
#define SAME_LINE (4 * FLT_EPSILON)
/* ... but far from the origin, real lines can be that close. Over the mean distance of samples. */
#define MOST_SCATTER 0.05
/* A lattice with more nodes than this for each corner of the mesh is a coincidence. */
enum { MOST_NODES = 16 };

typedef struct lattice {
  double *at[2]; /* the least coordinate on each line */
  size_t count[2];
} lattice;

static bool find_lines(const mfa_samples *samples, const mfa_layout *layout, int axis, lattice *l) {
  uint8_t *is_corner = mfa_allocate_zeroed(layout->total, 1);
  double *at = MFA_NEW(l->at[axis], layout->total);
  size_t count = 0, kept = 0;
  for (size_t k = 0; is_corner && at && k < 3 * samples->triangle_count; k++)
    if (!is_corner[samples->triangles[k]]) {
      is_corner[samples->triangles[k]] = 1;
      at[count++] = layout->scattered[samples->triangles[k]][axis];
    }
  free(is_corner);
  if (count == 0)
    return false;
  qsort(at, count, sizeof *at, mfa_compare_doubles);
  const double same = mfa_min(SAME_LINE * mfa_max(-at[0], at[count - 1]),
                              MOST_SCATTER * (at[count - 1] - at[0]) / (double)layout->count[axis]);
  for (size_t k = 1; k < count; k++)
    if (at[k] - at[kept] > same)
      at[++kept] = at[k];
  l->count[axis] = kept + 1;
  return true;
}

static size_t line_of(const lattice *l, const mfa_layout *layout, int64_t point, int axis) {
  return mfa_search(l->at[axis], l->count[axis], layout->scattered[point][axis]);
}

/* How many cells of the lattice a triangle's box holds; *cell is the first. */
static size_t cells_under(const mfa_samples *samples, const mfa_layout *layout, const lattice *l,
                          size_t triangle, size_t *cell) {
  size_t low[2] = {SIZE_MAX, SIZE_MAX}, high[2] = {0};
  for (size_t k = 0; k < 3; k++)
    for (int a = 0; a < 2; a++) {
      const size_t line = line_of(l, layout, samples->triangles[3 * triangle + k], a);
      low[a] = mfa_min_size(low[a], line);
      high[a] = mfa_max_size(high[a], line);
    }
  *cell = low[1] * (l->count[0] - 1) + low[0];
  return (high[0] - low[0]) * (high[1] - low[1]);
}

static bool is_lattice(const mfa_samples *samples, const int degree[2], const mfa_layout *layout,
                       const lattice *l) {
  const size_t fewer = samples->triangle_samples != NULL;
  bool fits = l->count[0] - fewer > (size_t)degree[0] && l->count[1] - fewer > (size_t)degree[1] &&
              l->count[0] * l->count[1] <= MOST_NODES * layout->total;
  for (size_t t = 0, cell; fits && t < samples->triangle_count; t++)
    fits = cells_under(samples, layout, l, t, &cell) <= 1;
  return fits;
}

/* Samples that share a node are averaged. */
static void put(const mfa_scalars *scalars, int64_t sample, size_t node, double *values,
                uint32_t *shares) {
  if (scalars->known && !scalars->known[sample])
    return;
  const double value = scalars->values[sample];
  values[node] = shares[node]++ ? values[node] + (value - values[node]) / shares[node] : value;
}

static bool copy_field(const mfa_samples *samples, const mfa_data *mesh, const lattice *l,
                       size_t field, mfa_data *grid) {
  uint32_t *shares = mfa_allocate_zeroed(grid->layout.total, sizeof *shares);
  if (!shares)
    return false;
  double *values = grid->fields[field].copy;
  for (size_t n = 0; n < grid->layout.total; n++)
    values[n] = NAN;
  const mfa_layout *layout = &mesh->layout;
  for (size_t t = 0, cell; t < samples->triangle_count; t++) {
    if (samples->triangle_samples && cells_under(samples, layout, l, t, &cell) == 1)
      put(&mesh->fields[field], samples->triangle_samples[t], cell, values, shares);
    for (size_t k = 0; !samples->triangle_samples && k < 3; k++) {
      const int64_t point = samples->triangles[3 * t + k];
      put(&mesh->fields[field], point,
          line_of(l, layout, point, 1) * l->count[0] + line_of(l, layout, point, 0), values,
          shares);
    }
  }
  free(shares);
  return true;
}

static bool copy_lattice(const mfa_samples *samples, const mfa_data *mesh, const lattice *l,
                         mfa_data *grid) {
  const size_t on_cells = samples->triangle_samples != NULL;
  if (!mfa_data_derive(mesh, (size_t[]){l->count[0] - on_cells, l->count[1] - on_cells, 1}, grid))
    return false;
  for (int a = 0; a < 2; a++)
    for (size_t k = 0; k < grid->layout.count[a]; k++)
      grid->layout.at[a][k] = l->at[a][k] + (l->at[a][k + on_cells] - l->at[a][k]) / 2;
  for (size_t k = 0; k < mesh->field_count; k++)
    if (!copy_field(samples, mesh, l, k, grid))
      return false;
  return mfa_data_scan(grid);
}

bool mfa_mesh_find_lattice(const mfa_samples *samples, const int degree[2], const mfa_data *mesh,
                           mfa_data *grid) {
  lattice l = {0};
  const bool ok =
      find_lines(samples, &mesh->layout, 0, &l) && find_lines(samples, &mesh->layout, 1, &l) &&
      (!is_lattice(samples, degree, &mesh->layout, &l) || copy_lattice(samples, mesh, &l, grid));
  free(l.at[0]);
  free(l.at[1]);
  return ok;
}
