/* Tells whether the grid that a mesh is resampled on can follow its samples. The lines of that grid
 * run along the axes, so they cannot be as close as the layers at a slanted or curved wall. */
#include "base/numeric.h"
#include "domain/mesh/mesh.h"

/* An even mesh hardly ever has so many samples in one cell by chance. */
enum { CROWD = 8 };
/* Of the range: samples that differ widely. */
#define WIDELY 0.25
/* Of the box around it: a mesh with more area than this overlaps itself. */
#define MOST_AREA 1.01

typedef struct crowd {
  double low, high;
  size_t count;
} crowd;

bool mfa_mesh_find_crowding(const mfa_samples *samples, mfa_data *mesh) {
  const mfa_layout *layout = &mesh->layout;
  const size_t *count = layout->count;
  double area = 0, box = MOST_AREA;
  for (size_t t = 0; t < samples->triangle_count; t++)
    area += mfa_triangle_area(samples, layout, t) / 2;
  for (int a = 0; a < 2; a++)
    box *= layout->at[a][count[a] - 1] - layout->at[a][0];
  for (mfa_scalars *field = mesh->fields; field < mesh->fields + mesh->field_count; field++) {
    crowd *cells = mfa_allocate_zeroed(count[0] * count[1], sizeof *cells);
    if (!cells)
      return false;
    field->report.is_cut = layout->is_cut;
    field->report.is_crowded = area > box;
    for (size_t k = 0; k < layout->total; k++) {
      const double value = mfa_known_value(field, k), *uv = layout->scattered[k];
      crowd *c = &cells[mfa_search(layout->at[1], count[1], uv[1]) * count[0] +
                        mfa_search(layout->at[0], count[0], uv[0])];
      if (isnan(value))
        continue;
      *c = c->count ? (crowd){mfa_min(value, c->low), mfa_max(value, c->high), c->count + 1}
                    : (crowd){value, value, 1};
      field->report.is_crowded |=
          c->count >= CROWD && c->high - c->low > WIDELY * field->report.range;
    }
    free(cells);
  }
  return true;
}
