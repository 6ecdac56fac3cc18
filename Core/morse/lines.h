/* Integrates the gradient from seeds until the lines reach nodes. */
#pragma once

#include "morse/runner.h"

/* In spans: the longest segment if points go where a line bends. */
#define MFA_LONGEST_SEGMENT 0.5

/* A null trail keeps no points. False for want of memory. */
bool mfa_follow(const mfa_gradient_field *flow, const mfa_seed *seeds, size_t count,
                mfa_outcome *outcomes, mfa_trail *trail);
