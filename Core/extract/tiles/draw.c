/* The steps that both methods take on a span. */
#include "extract/tiles/method.h"

/* Automatic spacing looks at least this often for a bend. */
enum { BEND_STEPS = 4 };

bool mfa_sweep_draw(mfa_sweep *s, const mfa_drawing *drawing) {
  const mfa_zero *zero = s->zero;
  const bool automatic = s->options->steps_per_span == 0;
  /* Two points for each node of the mask let no hole slip between them. */
  const double steps = mfa_max(s->options->steps_per_span, 2 * (double)drawing->mask_nodes);
  const bool classify = zero->rules->class_bits && drawing->classify;
  const double dense = classify ? mfa_max(steps, drawing->label_steps) : steps;
  const mfa_spacing spacing = {1 / (dense > 0 ? dense : BEND_STEPS), automatic, drawing->polish};
  const bool rough = zero->metric.control && s->span.surface.error > MFA_ROUGH_METRIC;
  s->tile->counts.rough_spans += rough;
  const mfa_polyline_style how = {s->level_index, drawing->certified && !rough,
                                  drawing->lone_points, steps > 0 ? 1 / steps : INFINITY,
                                  automatic};
  const size_t first = s->tile->polylines.count;
  if (s->graph->failed || !mfa_place(zero, &s->span, s->graph, spacing, s->placement) ||
      (classify && !drawing->classify(s)))
    return false;
  if (zero->rules->restate_strengths)
    zero->rules->restate_strengths(zero, &s->span, &s->placement->lanes, s->placement->count);
  if (s->span.on_outline)
    mfa_span_measure_outline(zero, &s->span, &s->placement->lanes, s->placement->count);
  return mfa_add_polylines(zero, &s->span, s->graph, s->placement, &how, s->tile) &&
         (drawing->mask_nodes == 0 || mfa_tile_clip(zero, s->tile, first));
}
