/* The steps that both methods take on a span. */
#include "tiles/method.h"

/* Automatic spacing looks at least this often for a bend, and this often for the edge of a mask. */
enum { BEND_STEPS = 4, MASK_STEPS = 16 };

bool mfa_sweep_draw(mfa_sweep *s, const mfa_drawing *drawing, size_t mask_nodes) {
  const mfa_zero *zero = s->zero;
  const bool automatic = s->options->steps_per_span == 0;
  /* Two points for each node of the mask let no hole slip between them. */
  const double steps = automatic && mask_nodes > 0
                           ? mfa_max(MASK_STEPS, 2 * (double)mask_nodes)
                           : mfa_max(s->options->steps_per_span, 2 * (double)mask_nodes);
  const double dense = zero->rules->class_bits ? mfa_max(steps, drawing->label_steps) : steps;
  const mfa_spacing spacing = {1 / (dense > 0 ? dense : BEND_STEPS), automatic, drawing->polish};
  const mfa_strand_style how = {s->level_index, drawing->certified, drawing->lone_points,
                                steps > 0 ? 1 / steps : INFINITY, automatic};
  const size_t first = s->tile->strands.count;
  if (s->sketch->failed || !mfa_place(zero, &s->span, s->sketch, spacing, s->placement))
    return false;
  if (s->span.on_outline)
    mfa_span_measure_outline(zero, &s->span, &s->placement->lanes, s->placement->count);
  if (!mfa_add_strands(zero, &s->span, s->sketch, s->placement, &how, s->tile) ||
      (mask_nodes > 0 && !mfa_tile_clip(zero, s->tile, first)))
    return false;
  mfa_tile_measure(zero, s->tile, first);
  return true;
}

bool mfa_sweep_is_known(const mfa_sweep *s, size_t *mask_nodes) {
  const mfa_evaluator *e = &s->span.evaluator;
  const double high[2] = {e->origin[0] + e->width[0], e->origin[1] + e->width[1]};
  const mfa_cover cover = mfa_zero_cover(s->zero, e->origin, high, mask_nodes);
  *mask_nodes = cover == MFA_COVER_SOME ? *mask_nodes : 0;
  return cover != MFA_COVER_NONE;
}
