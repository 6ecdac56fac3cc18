/* Brings what was found on unwrapped longitudes back into the range of the input. */
#include "output/redraw.h"

enum { TURN = 360 };

static void cut_line(mfa_redrawing *r, size_t line, double west) {
  const mfa_dataset *data = &r->curves->data;
  const double *points = data->points.data;
  const int64_t *id = data->lines.ids + data->lines.offsets[line],
                *end = data->lines.ids + data->lines.offsets[line + 1];
  mfa_redraw_point(r, *id);
  while (++id < end) {
    const double *from = points + 3 * id[-1], *to = points + 3 * id[0];
    const double jump = TURN * round((to[0] - from[0]) / TURN),
                 middle = (from[0] + to[0] - jump) / 2;
    const bool ends_here = middle >= west && middle <= west + TURN;
    if (jump != 0 && ends_here)
      mfa_redraw_copy(r, id[0], (double[]){to[0] - jump, to[1], to[2]});
    if (jump != 0)
      mfa_redraw_line(r, line, true);
    if (jump != 0 && !ends_here)
      mfa_redraw_copy(r, id[-1], (double[]){from[0] + jump, from[1], from[2]});
    mfa_redraw_point(r, *id);
  }
  mfa_redraw_line(r, line, true);
}

void mfa_wrap_longitudes(mfa_block *output, double west) {
  double *points = (double *)output->data.points.data;
  for (size_t k = 0; k < output->data.points.count; k++)
    points[3 * k] -= TURN * floor((points[3 * k] - west) / TURN);
  if (output->data.lines.count == 0)
    return;
  mfa_redrawing r = {.curves = output};
  for (size_t line = 0; line < output->data.lines.count; line++)
    cut_line(&r, line, west);
  mfa_redraw_finish(&r);
}
