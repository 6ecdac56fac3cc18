/* The certified method on one span, whose edges are decided. */
#include "certified/certified.h"
#include "certified/classes.h"
#include "certified/passed.h"
#include "certified/singular.h"
#include "certified/subdivide.h"

/* Points this close hold the curve in boxes that are tight enough to bound its labels on. */
static const mfa_drawing DRAWING = {
    .classify = mfa_classify_pieces, .label_steps = 16, .polish = true, .certified = true};

/* Labels the sites, and ties the vertices on them to them. */
static bool add_sites(mfa_sweep *s) {
  mfa_sketch *sketch = s->sketch;
  for (size_t k = 0; k < sketch->sites.count; k++) {
    mfa_site site = sketch->sites.at[k];
    for (size_t v = 0; v < sketch->vertices.count; v++) {
      const mfa_vertex *vertex = &sketch->vertices.at[v];
      if (vertex->contact && vertex->node != MFA_NONE &&
          mfa_box_near(&site.box, vertex->at, MFA_SAME_POINT))
        s->tile->nodes.at[vertex->node].site = (uint32_t)s->tile->sites.count;
    }
    site.doubtful = s->zero->rules->class_bits && mfa_is_doubtful_site(sketch, &site.box);
    mfa_describe_site(s->zero, &s->span, sketch, &site);
    mfa_site_place(&site, s->span.index, s->level_index);
    if (!MFA_PUSH(s->tile->sites, site))
      return false;
  }
  return true;
}

static void find_criticals(mfa_sweep *s) {
  s->sketch->failed |= !mfa_find_criticals(s->zero, &s->span, 0, &s->sketch->criticals);
}

static mfa_cell whole_span(mfa_sweep *s, mfa_edge *const edges[2][2], double noise) {
  mfa_cell cell = {.box = MFA_WHOLE_SPAN,
                   .sign = edges[0][0]->sign,
                   .rows = 1,
                   .noise = noise,
                   .even_noise = s->span.even_noise};
  for (int side = 0; side < 4; side++) {
    const int axis = side / 2, end = side % 2;
    const mfa_edge *edge = edges[axis][end];
    cell.side[axis][end] =
        (mfa_side){(uint32_t)s->sketch->vertices.count, (uint32_t)edge->count, edge->noise};
    for (int k = 0; k < edge->count; k++) {
      const uint32_t vertex = mfa_sketch_vertex(s->sketch, axis ? edge->at[k] : end,
                                                axis ? end : edge->at[k], MFA_NODE_REGULAR);
      s->sketch->vertices.at[vertex].node = edge->node + (uint32_t)k;
    }
  }
  return cell;
}

bool mfa_certify_span(mfa_sweep *s, mfa_edge *const edges[2][2], double *stack,
                      bool partly_masked) {
  const mfa_zero *zero = s->zero;
  mfa_sketch *sketch = s->sketch;
  mfa_sketch_clear(sketch);
  double noise = s->span.noise;
  int crossings = 0;
  for (int side = 0; side < 4; side++) {
    noise = mfa_max(noise, edges[side / 2][side % 2]->noise);
    crossings += edges[side / 2][side % 2]->count;
  }
  const mfa_interval range = zero->patch->range(s->span.h);
  const double largest = mfa_max(range.high, -range.low);
  const bool flat = largest <= mfa_flat_limit(zero, noise);
  s->tile->counts.spans++;
  if (crossings == 0 && (range.low > noise || range.high < -noise))
    return flat || mfa_weigh_span(s, largest);
  if (!mfa_sketch_reserve(sketch, 4 * (size_t)MFA_MAX_ROOTS))
    return false;
  mfa_cell cell = whole_span(s, edges, noise);
  cell.may_be_masked = partly_masked;
  s->tile->counts.flat_spans += flat;
  if (flat && zero->rules->has_level_crests && mfa_may_have_level_crest(zero, &s->span) &&
      !MFA_PUSH(s->tile->level_spans,
                (uint32_t)(s->span.index[1] * mfa_zero_axis(zero, 0)->count + s->span.index[0])))
    return false;

  mfa_span_prepare(zero, &s->span);
  const mfa_critical_role role = zero->rules->criticals;
  if (role == MFA_CRITICALS_CROSSED && !flat)
    find_criticals(s);
  mfa_subdivide(zero, &s->span, cell, stack, sketch);
  if (mfa_side_noise(&cell, 0) > 0)
    mfa_mark_creased_corners(zero, &s->span, sketch);
  if (role == MFA_CRITICALS_PASSED && !flat) {
    mfa_insert_criticals(s);
  } else if (role == MFA_CRITICALS_SINGULAR && !flat && sketch->sites.count > 0) {
    mfa_span_differentiate(zero, &s->span);
    find_criticals(s);
  }
  return !sketch->failed && (flat || mfa_weigh_span(s, largest)) &&
         (sketch->pieces.count == 0 || (mfa_sweep_draw(s, &DRAWING) && mfa_note_twins(s))) &&
         add_sites(s);
}
