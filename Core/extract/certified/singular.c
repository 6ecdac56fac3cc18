/* Deals with cells and points at which the zero set is not a plain curve. */
#include "base/numeric.h"
#include "extract/certified/steps.h"
#include <string.h>

/* A neighbour gives up where h is flat. h grows with the square of the distance from a saddle, so
 * this puts the border four times as far from it as that. */
#define CLEAR_OF_FLAT 16.0
/* Of a cell's side: two multiple roots that are nearer may be one point at a corner. */
#define WELL_APART 0.25

/* Bounds on xx, xy and yy, in the patch's own unit square. */
static void bound_hessian(const mfa_zero *zero, const double *patch, int rows, double roundoff,
                          mfa_interval hessian[3]) {
  mfa_interval bending[3];
  zero->patch->bound_bending(patch, bending);
  const int degree = zero->order - 1;
  for (int k = 0; k < 3; k++) {
    const double factor = degree * (k == 1 ? degree : degree - 1);
    hessian[rows ? k : 2 - k] =
        (mfa_interval){factor * (bending[k].low - MFA_BENDING_ROUNDOFF * roundoff),
                       factor * (bending[k].high + MFA_BENDING_ROUNDOFF * roundoff)};
  }
}

static mfa_interval along(const mfa_interval hessian[3], double x, double y) {
  const double mixed[2] = {2 * x * y * hessian[1].low, 2 * x * y * hessian[1].high};
  return (mfa_interval){
      x * x * hessian[0].low + mfa_min(mixed[0], mixed[1]) + y * y * hessian[2].low,
      x * x * hessian[0].high + mfa_max(mixed[0], mixed[1]) + y * y * hessian[2].high};
}

/* By how much every matrix within bounds on xx, xy and yy is positive along `up` and negative
 * across it. */
static double saddle_margin(const mfa_interval hessian[3], double up[2]) {
  /* The eigenvector of the middle matrix's larger eigenvalue. */
  const double half = (hessian[0].low + hessian[0].high - hessian[2].low - hessian[2].high) / 2;
  const double mixed = hessian[1].low + hessian[1].high, gap = mfa_norm(half, mixed);
  const double x = half >= 0 ? half + gap : mixed, y = half >= 0 ? mixed : gap - half;
  const double length = mfa_norm(x, y);
  up[0] = length > 0 ? x / length : 1;
  up[1] = length > 0 ? y / length : 0;
  return mfa_min(along(hessian, up[0], up[1]).low, -along(hessian, -up[1], up[0]).high);
}

static const mfa_critical *only_critical(const mfa_span_graph *graph, const mfa_box *box) {
  const mfa_critical *found = NULL;
  for (size_t k = 0; k < graph->criticals.points.count; k++)
    if (mfa_box_near(box, graph->criticals.points.at[k].at, 0)) {
      if (found)
        return NULL;
      found = &graph->criticals.points.at[k];
    }
  return found;
}

/* h is positive on the line through the centre along `up` and negative on the one along `down`,
 * so a branch is bracketed by those two lines. */
static void bracket_branch(const double centre[2], const double end[2], const double up[2],
                           const double down[2], mfa_piece *piece) {
  const double area = up[0] * down[1] - up[1] * down[0];
  const double to_up[2] = {down[1] / area, -down[0] / area},
               to_down[2] = {-up[1] / area, up[0] / area};
  const double x = end[0] - centre[0], y = end[1] - centre[1];
  const double a = to_up[0] * x + to_up[1] * y, b = to_down[0] * x + to_down[1] * y;
  const double across[2] = {a * up[0] - b * down[0], a * up[1] - b * down[1]};
  const double length = mfa_norm(across[0], across[1]);
  for (int k = 0; k < 2; k++) {
    piece->bracket.across[k] = across[k] / length;
    piece->bracket.low[1 + k] = -length / a * to_up[k];
    piece->bracket.high[1 + k] = length / b * to_down[k];
    piece->bracket.low[0] -= piece->bracket.low[1 + k] * centre[k];
    piece->bracket.high[0] -= piece->bracket.high[1 + k] * centre[k];
  }
}

bool mfa_join_at_critical(const mfa_zero *zero, const mfa_cell *cell, const double *patch,
                          mfa_span_graph *graph) {
  const mfa_box *box = &cell->box;
  const mfa_critical *critical =
      zero->rules->criticals == MFA_CRITICALS_CROSSED ? only_critical(graph, box) : NULL;
  if (!critical || critical->type == MFA_NODE_DEGENERATE)
    return false;
  /* Convex one way and concave another: then the gradient of h is one-to-one, its only zero is the
   * critical point, no loop fits in the cell, and four branches lead to the four crossings. */
  mfa_interval hessian[3];
  double up[2], clearance = 1, width[2];
  bound_hessian(zero, patch, cell->rows, cell->roundoff, hessian);
  const double margin = saddle_margin(hessian, up);
  for (int a = 0; a < 2; a++) {
    width[a] = box->high[a] - box->low[a];
    const double t = (critical->at[a] - box->low[a]) / width[a];
    clearance = mfa_min(clearance, mfa_min(t, 1 - t));
  }
  /* Nearer to the border, the neighbour would take the same point for an unresolved cell of its
   * own. */
  if (margin * clearance * clearance <= CLEAR_OF_FLAT * mfa_flat_limit(zero, cell->roundoff))
    return false;

  const double rising[2] = {up[0] * width[0], up[1] * width[1]};
  const double falling[2] = {-up[1] * width[0], up[0] * width[1]};
  const uint32_t centre =
      mfa_span_graph_vertex(graph, critical->at[0], critical->at[1], critical->type);
  for (int side = 0; side < 4; side++)
    for (uint32_t k = 0; k < cell->side[side / 2][side % 2].count; k++) {
      const uint32_t end = cell->side[side / 2][side % 2].first + k;
      const bool enters = mfa_side_enters(cell, side / 2, side % 2, k);
      mfa_piece *piece = mfa_span_graph_piece(graph, enters ? end : centre, enters ? centre : end);
      bracket_branch(critical->at, graph->vertices.at[end].at, rising, falling, piece);
    }
  return true;
}

mfa_multiplicity mfa_seek_multiple_curve(const mfa_zero *zero, const mfa_cell *cell,
                                         const double *patch) {
  const size_t n = (size_t)zero->order, stride = (size_t)MFA_STRIDE(zero->order);
  double hits[4][2];
  mfa_multiplicity found[4], best = MFA_SIMPLE;
  for (int side = 0; side < 4; side++) {
    const size_t axis = (size_t)side / 2, end = (size_t)side % 2;
    double line[MFA_MAX_STRIDE] = {0};
    for (size_t k = 0; k < n; k++)
      line[k] = axis ? patch[end * (n - 1) * stride + k] : patch[k * stride + end * (n - 1)];
    hits[side][axis] = (double)end;
    found[side] = mfa_multiple_root(zero, line, cell->roundoff, &hits[side][1 - axis]);
    /* A curve meets two sides, at places that are well apart. */
    for (int k = 0; k < side; k++) {
      const mfa_multiplicity both = found[k] < found[side] ? found[k] : found[side];
      if (both > best &&
          mfa_norm(hits[k][0] - hits[side][0], hits[k][1] - hits[side][1]) > WELL_APART)
        best = both;
    }
  }
  return best;
}

void mfa_mark_creased_corners(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *graph) {
  const size_t last = (size_t)zero->order - 1, stride = (size_t)MFA_STRIDE(zero->order);
  for (size_t corner = 0; corner < 4; corner++) {
    const size_t x = corner % 2, y = corner / 2;
    const uint8_t across = zero->continuity[0][span->index[0] + x],
                  up = zero->continuity[1][span->index[1] + y];
    if ((across != MFA_KINK && up != MFA_KINK) ||
        fabs(span->h[last * (y * stride + x)]) > span->roundoff)
      continue;
    const mfa_box box = {
        {mfa_max((double)x - MFA_SAME_POINT, 0), mfa_max((double)y - MFA_SAME_POINT, 0)},
        {mfa_min((double)x + MFA_SAME_POINT, 1), mfa_min((double)y + MFA_SAME_POINT, 1)}};
    if (mfa_zero_cover(zero, span->index, &box).cover == MFA_COVER_NONE)
      continue;
    for (size_t k = 0; k < graph->vertices.count; k++)
      graph->vertices.at[k].contact |= mfa_box_near(&box, graph->vertices.at[k].at, 0);
    graph->failed |= !mfa_unresolved_add(&graph->unresolved_cells, &box);
  }
}

void mfa_describe_unresolved(const mfa_zero *zero, const mfa_span *span,
                             const mfa_span_graph *graph, mfa_unresolved_cell *unresolved) {
  for (size_t k = 0; k < graph->criticals.points.count; k++) {
    const mfa_critical *critical = &graph->criticals.points.at[k];
    if (!mfa_box_near(&unresolved->box, critical->at, critical->radius))
      continue;
    unresolved->type = unresolved->type == MFA_NODE_REGULAR ? critical->type : MFA_NODE_DEGENERATE;
    memcpy(unresolved->centre, critical->at, sizeof unresolved->centre);
  }

  unresolved->roundoff =
      span->even_roundoff +
      mfa_span_local_roundoff(zero, span, unresolved->box.low, unresolved->box.high);
}
