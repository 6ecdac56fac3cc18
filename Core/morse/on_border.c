/* Tells the lines that only slide along the border from crests and valleys. */
#include "morse/complex.h"

/* In spans. */
#define NEAR_WALL 1e-7

typedef struct path {
  const mfa_cells *cells;
  double at[2]; /* in span coordinates */
} path;

static void move_to(path *p, const double parameters[2]) {
  for (int a = 0; a < 2; a++)
    p->at[a] = mfa_spans_coordinate(p->cells->spans[a], parameters[a]);
}

/* Takes a step, and tells whether its middle is on a wall. Both its ends may be, and it is not. */
static bool slides_to(path *p, const double parameters[2]) {
  const path before = *p;
  double middle[2], length = 0;
  move_to(p, parameters);
  for (int a = 0; a < 2; a++) {
    const double step =
        before.at[a] + mfa_spans_shift(p->cells->spans[a], before.at[a], p->at[a]) - p->at[a];
    middle[a] = p->at[a] + step / 2, length += fabs(step);
  }
  mfa_cell_place place;
  if (length <= 4 * NEAR_WALL || !mfa_cells_locate(p->cells, middle, &place))
    return true;
  for (int side = 0; side < 4; side++) {
    mfa_cell_place beyond = place;
    if (fabs(place.at[side / 2] - mfa_side_at(p->cells, &place, side)) <= NEAR_WALL &&
        !mfa_cells_cross(p->cells, &beyond, side))
      return true;
  }
  return false;
}

/* From a flat point to its node, if the line has one at that end; otherwise from `p` to the node.
 */
static bool slides_home(const mfa_complex *morse, path p, uint32_t flat_point, uint32_t node) {
  const mfa_gradient_field *flow = &morse->flow;
  for (uint32_t k = flat_point; k != MFA_NONE; k = flow->flat_points.at[k].towards) {
    const mfa_cell_place *place = &flow->flat_points.at[k].place;
    if (!slides_to(&p, (double[]){mfa_place_parameter(p.cells, place, 0),
                                  mfa_place_parameter(p.cells, place, 1)}))
      return false;
  }
  return slides_to(&p, morse->points[morse->id_of[node]].parameters);
}

static bool slides(const mfa_complex *morse, const mfa_line *line) {
  path p = {.cells = &morse->flow.cells};
  move_to(&p,
          line->count > 0 ? line->points : morse->points[morse->id_of[line->node[0]]].parameters);
  if (line->count > 0 && !slides_home(morse, p, line->flat_point[0], line->node[0]))
    return false;
  for (size_t k = 1; k < line->count; k++)
    if (!slides_to(&p, mfa_line_point_at(morse, line, k)))
      return false;
  return slides_home(morse, p, line->flat_point[1], line->node[1]);
}

void mfa_complex_mark_border(mfa_complex *morse) {
  const mfa_morse_node *nodes = morse->flow.nodes.at;
  for (mfa_line *line = morse->lines.at; line < morse->lines.at + morse->lines.count; line++)
    line->on_border =
        nodes[line->node[0]].on_border && nodes[line->node[1]].on_border && slides(morse, line);
}
