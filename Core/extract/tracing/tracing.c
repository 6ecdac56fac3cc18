#include "extract/tracing/tracing.h"

/* The paper tries up to 2.5. Each end is compared with all within reach, so there is a limit. */
#define MAX_CONNECTION_FACTOR 16.0

static mfa_status adopt_options(mfa_extract_options *o, mfa_error *error) {
  if (o->steps_per_span == 0) /* there is no automatic spacing */
    o->steps_per_span = mfa_extract_defaults().steps_per_span;
  if (o->steps_per_span < 2)
    return MFA_FAIL(error, MFA_INVALID, "tracing needs 2 or more steps per span");
  if (!(o->accuracy > 0 && isfinite(o->accuracy)))
    return MFA_FAIL(error, MFA_INVALID, "the accuracy is %g; it must be positive", o->accuracy);
  if (!(o->connection_factor >= 0 && o->connection_factor <= MAX_CONNECTION_FACTOR))
    return MFA_FAIL(error, MFA_INVALID, "the connection factor is %g; it must be from 0 to %g",
                    o->connection_factor, MAX_CONNECTION_FACTOR);
  return MFA_OK;
}

static mfa_status visit_span(mfa_sweep *s, size_t i, size_t j) {
  mfa_span_load(s->zero, i, j, s->level, &s->span);
  const mfa_coverage known = mfa_zero_cover(s->zero, s->span.index, &MFA_WHOLE_SPAN);
  if (known.cover == MFA_COVER_NONE)
    return MFA_OK;
  const mfa_drawing drawing = {.mask_nodes = known.nodes, .lone_points = true};
  mfa_span_graph_clear(s->graph);
  MFA_TRY(mfa_trace_span(s->zero, &s->span, s->options, s->graph, &s->tile->counts));
  return s->graph->vertices.count == 0 || ((!s->zero->rules->class_bits || mfa_label_steps(s)) &&
                                           mfa_sweep_draw(s, &drawing))
             ? MFA_OK
             : MFA_OUT_OF_MEMORY;
}

static bool join(mfa_graph *graph, const mfa_extract_options *options) {
  if (!mfa_graph_stitch(graph) || !mfa_connect(graph, options->connection_factor * graph->step) ||
      !mfa_graph_close_caps(graph, graph->step))
    return false;
  /* Nothing is proved: a lone point is kept as it is, and any wall may have broken a curve. */
  for (size_t k = 0; k < graph->curves.nodes.count; k++) {
    mfa_graph_node *node = &graph->curves.nodes.at[k];
    node->undecided = true;
    if (node->alone && node->valence == 0 && node->type == MFA_NODE_REGULAR)
      node->type = MFA_NODE_END;
  }
  graph->ends_at_walls = graph->zero.inner_walls;
  for (size_t t = 0; t < graph->tile_count; t++)
    graph->curves.summary.undecided_cells += graph->tiles[t].counts.flat_spans;
  return true;
}

const mfa_method_rules mfa_tracing_rules = {
    .needs_whole = true, .adopt_options = adopt_options, .visit_span = visit_span, .join = join};
