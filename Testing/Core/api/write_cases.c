/* Writes three inputs and the core's results for them as JSON, for Plugin/test_same_as_core.py. */
#include "scene.h"

#include <stdio.h>

static void write_array(const char *name, mfa_number_type type, const void *data, size_t count) {
  printf("\"%s\": [", name);
  for (size_t k = 0; k < count; k++) {
    const double value = type == MFA_FLOAT64 ? ((const double *)data)[k]
                         : type == MFA_INT64 ? (double)((const int64_t *)data)[k]
                         : type == MFA_INT32 ? (double)((const int32_t *)data)[k]
                                             : (double)((const uint8_t *)data)[k];
    printf(isnan(value) ? "%sNaN" : "%s%.17g", k ? "," : "", value);
  }
  printf("], ");
}

static void write_data(const mfa_dataset *data, bool is_last) {
  const size_t points = data->count[0] * data->count[1];
  printf("{");
  write_array("count", MFA_INT64, data->count, 3);
  write_array("first", MFA_INT64, data->first, 3);
  write_array("points", MFA_FLOAT64, data->points.data, 3 * data->points.count);
  write_array("mask", MFA_UINT8, data->mask[0], data->mask[0] ? points : 0);
  write_array("ids", MFA_INT64, data->lines.ids,
              data->lines.count ? (size_t)data->lines.offsets[data->lines.count] : 0);
  for (mfa_association on = MFA_ON_POINTS; on <= MFA_ON_WHOLE; on++) {
    printf("\"%s\": {", (const char *[]){"Point", "Cell", "Field"}[on]);
    for (const mfa_array *a = data->arrays; a < data->arrays + data->array_count; a++)
      if (a->on == on && (!points || on == MFA_ON_POINTS))
        write_array(a->name, a->type, a->data, points ? points : a->count * a->components);
    printf("\"\": []}%s", on < MFA_ON_WHOLE ? ", " : is_last ? "}" : "}, ");
  }
}

static void make_globe(scene *s) {
  enum { LONGITUDES = 36, LATITUDES = 19 };
  mfa_dataset *data =
      scene_add(s, (box){.high = {LONGITUDES - 1, LATITUDES - 1}, .traits = CURVED});
  double *xyz = (double *)data->points.data, *f = (double *)data->arrays[0].data,
         *g = (double *)data->arrays[1].data;
  for (int k = 0; k < LONGITUDES * LATITUDES; k++, xyz += 3) {
    const double east = k % LONGITUDES * M_PI / 18,
                 south = (k - k % LONGITUDES) * M_PI / 18 / LONGITUDES;
    memcpy(xyz, (double[]){sin(south) * cos(east), sin(south) * sin(east), cos(south)},
           3 * sizeof *xyz);
    f[k] = scene_field((double[]){5 * xyz[0], 7 * xyz[1], 4 * xyz[2]});
    g[k] = xyz[0] + xyz[1] * xyz[2];
  }
}

int main(void) {
  static scene scenes[3];
  scene_add(&scenes[0], (box){.high = {30, 24}, .traits = HOLED});
  make_globe(&scenes[1]);
  scene_add(&scenes[2], (box){.high = {13, 24}, .traits = CURVED});
  scene_add(&scenes[2], (box){{13, 0}, {30, 24}, .traits = TURNED});
  for (scene *s = scenes; s < scenes + COUNT(scenes); scene_free(s++)) {
    printf("[[");
    for (size_t k = 0; k < s->count; k++)
      write_data(&s->blocks[k], k + 1 == s->count);
    printf("], [");
    for (mfa_product product = MFA_MAKE_CONTOUR; product <= MFA_MAKE_MORSE_SMALE; product++) {
      const mfa_request request = request_for(product);
      mfa_result *result = compute(s, &request);
      write_data(mfa_result_part(result, 0, 0), product == MFA_MAKE_MORSE_SMALE);
      mfa_result_free(result);
    }
    printf("]]\n");
  }
  return 0;
}
