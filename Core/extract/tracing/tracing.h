/* This is the method of Ma et al., which traces particles from seeds and joins ends by distance. */
#pragma once

#include "extract/graph/graph.h"

extern const mfa_method_rules mfa_tracing_rules;

/* Draws the trajectories of a loaded span, and its critical points as lone vertices.
 * MFA_INVALID if an implicit model returns a non-finite number. */
mfa_status mfa_trace_span(const mfa_zero *zero, mfa_span *span, const mfa_extract_options *options,
                          mfa_span_graph *span_graph, mfa_span_counts *counts);

/* Joins ends that are near each other or near a critical point, and chains. False for want of
 * memory. */
bool mfa_connect(mfa_graph *graph, double reach);

/* An implicit model's cells, as the spans of a bilinear field that is never evaluated. */
mfa_status mfa_implicit_cells(const mfa_implicit *model, mfa_field **cells, mfa_error *error);

/* Labels the pieces of the sweep's span graph, and splits them where a label changes. False for
 * want of memory. */
bool mfa_label_steps(const mfa_sweep *sweep);
