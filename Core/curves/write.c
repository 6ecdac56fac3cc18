/* Writes a graph straight into the caller's arrays, in parallel. */
#include "base/numeric.h"
#include "base/run.h"
#include "curves/graph.h"

enum { NODES_PER_TASK = 2048 };

typedef struct writing {
  mfa_curves *curves;
  mfa_graph_buffers out;
  bool drain;
} writing;

static void write_cell(const writing *w, size_t cell, const mfa_arc *arc) {
  const mfa_graph_buffers *out = &w->out;
  const mfa_curves *curves = w->curves;
  if (out->component_ids)
    out->component_ids[cell] = (int32_t)curves->components[arc->component];
  if (out->lengths)
    out->lengths[cell] = arc->length;
  if (out->certified)
    out->certified[cell] = arc->certified;
  if (out->levels)
    out->levels[cell] = curves->levels[arc->level];
  if (out->classes)
    out->classes[cell] = (int32_t)(arc->label & curves->class_bits);
  if (out->alignments)
    out->alignments[cell] = arc->label & 2 ? -1 : 1;
  if (out->strengths)
    out->strengths[cell] = mfa_arc_strength(curves, arc);
  if (out->significances)
    out->significances[cell] = arc->significance;
  if (out->absolute_significances)
    out->absolute_significances[cell] = mfa_arc_weight(curves, arc);
}

static void write_node(const writing *w, size_t id) {
  const mfa_curves *curves = w->curves;
  const mfa_graph_node *node = &curves->nodes.at[curves->output_nodes.at[id]];
  curves->store->write_node(curves, node, &w->out, id);
  if (w->out.node_types)
    w->out.node_types[id] = node->type;
  if (id < curves->summary.isolated_count)
    write_cell(
        w, id,
        &(mfa_arc){.component = (uint32_t)id,
                   .level = node->level,
                   .label = node->type == MFA_NODE_MINIMUM ? (uint8_t)curves->label_of_minimum : 0,
                   .certified = !node->undecided});
}

static void write_arc(const writing *w, const mfa_arc *arc) {
  write_cell(w, w->curves->summary.isolated_count + arc->cell, arc);
  if (w->out.offsets)
    w->out.offsets[arc->cell] = (int64_t)arc->slot;
  if (w->out.connectivity) {
    w->out.connectivity[arc->slot] = arc->ids[0];
    w->out.connectivity[arc->slot + arc->segments] = arc->ids[1];
  }
}

/* A polyline writes its leading point unless that starts the arc, and never its last. */
static mfa_status write_batch(void *data, size_t batch) {
  const writing *w = data;
  mfa_curves *curves = w->curves;
  const size_t first = curves->first_polyline[batch];
  for (size_t k = first; k < mfa_batch_end(curves, batch); k++) {
    const mfa_graph_polyline *line = &curves->polylines.at[k];
    const mfa_arc *arc = line->node[0] == MFA_NONE ? NULL : &curves->arcs.at[line->arc];
    if (!arc || arc->cell == MFA_NONE)
      continue;
    if (line->offset == 0) /* not before, so that the output grows only as the batches go */
      write_arc(w, arc);
    const size_t skip = line->offset == 0, count = line->segments - skip;
    curves->store->write_polyline(curves, batch, k - first, line->reversed ? count : skip,
                                  line->reversed ? -1 : 1, count, &w->out, line->id);
    int64_t *ids = w->out.connectivity;
    for (size_t n = 0, slot = arc->slot + line->offset + skip, id = line->id; ids && n < count; n++)
      ids[slot + n] = (int64_t)(id + n);
  }
  if (w->drain)
    curves->store->release(curves, batch);
  return MFA_OK;
}

static mfa_status write_nodes(void *data, size_t task) {
  const writing *w = data;
  const size_t from = task * NODES_PER_TASK;
  for (size_t k = from; k < mfa_min_size(from + NODES_PER_TASK, w->curves->output_nodes.count); k++)
    write_node(w, k);
  return MFA_OK;
}

mfa_status mfa_curves_write(mfa_curves *curves, bool drain, const mfa_graph_buffers *buffers,
                            const mfa_runtime *runtime, double progress, mfa_error *error) {
  writing w = {curves, mfa_graph_buffers_defaults(), drain};
  if (curves->is_drained)
    return MFA_FAIL(error, MFA_INVALID, "the graph has been drained, and has no points any more");
  if (drain)
    curves->is_drained = true;
  MFA_TRY(mfa_adopt(&w.out, sizeof w.out, buffers, "set of buffers", error));
  if (w.out.offsets)
    w.out.offsets[curves->summary.arc_count] = (int64_t)curves->summary.connectivity_count;
  if (curves->summary.point_count == 0)
    return MFA_OK;
  const size_t tasks = curves->output_nodes.count / NODES_PER_TASK + 1;
  MFA_TRY(mfa_run(runtime, tasks, write_nodes, &w, progress, progress, error));
  if (drain) {
    free(curves->nodes.at);
    curves->nodes.at = NULL, curves->nodes.count = curves->output_nodes.count = 0;
  }
  return mfa_run(runtime, curves->batch_count, write_batch, &w, progress, 1, error);
}
