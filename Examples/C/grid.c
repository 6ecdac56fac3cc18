/* Finds the crests of a grid of heights, as the filter MFA Ridge Valley does, and lists them. */
#include <mfa/mfa.h>

#include <math.h>
#include <stdio.h>

enum { WIDTH = 60, HEIGHT = 40 };

int main(void) {
  static float heights[HEIGHT][WIDTH];
  double north[HEIGHT]; /* as in most maps, the first row is the northernmost */
  for (int j = 0; j < HEIGHT; j++) {
    north[j] = HEIGHT - j;
    for (int i = 0; i < WIDTH; i++)
      heights[j][i] = (float)(100 * cos((north[j] - 20.5) / 20) - 0.02 * pow(i - 25.5, 2));
  }

  mfa_dataset grid = mfa_dataset_defaults();
  grid.count[0] = WIDTH, grid.count[1] = HEIGHT;
  grid.coordinates[1] = north;
  grid.arrays = &(mfa_array){.name = "height", .type = MFA_FLOAT32, .data = heights};
  grid.array_count = 1;

  mfa_request request = mfa_request_defaults(MFA_MAKE_RIDGE_VALLEY);
  request.valleys = request.pseudo_ridges = request.pseudo_valleys = false;
  mfa_result *result;
  mfa_error error;
  if (mfa_compute(&grid, 1, &request, &result, &error) != MFA_OK) {
    (void)fprintf(stderr, "%s\n", error.message);
    return 1;
  }

  const mfa_dataset *crests = mfa_result_part(result, 0, 0);
  const double *xyz = crests->points.data;
  const double *lengths = mfa_find_array(crests, MFA_ON_CELLS, "Length")->data;
  const int64_t *offsets = crests->lines.offsets, *ids = crests->lines.ids;
  for (size_t k = 0; k < crests->lines.count; k++) {
    const double *from = xyz + 3 * ids[offsets[k]], *to = xyz + 3 * ids[offsets[k + 1] - 1];
    printf("crest of length %.1f from (%.1f, %.1f) to (%.1f, %.1f)\n",
           lengths[crests->vertex_count + k], from[0], from[1], to[0], to[1]);
  }
  for (size_t k = 0; mfa_result_message(result, k); k++)
    printf("warning: %s\n", mfa_result_message(result, k)->text);
  mfa_result_free(result);
  return 0;
}
