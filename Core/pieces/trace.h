/* The paper's method within one span: seeds, particle tracing and duplicate removal. */
#pragma once

#include "pieces/sketch.h"
#include "pieces/tile.h"

/* Sketches the trajectories of a loaded span, and its critical points as lone vertices.
 * MFA_INVALID if an implicit model returns a non-finite number. */
mfa_status mfa_trace_span(const mfa_zero *zero, mfa_span *span, const mfa_extract_options *options,
                          mfa_sketch *sketch, mfa_tally *tally);
