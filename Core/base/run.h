/* Runs tasks on the host's threads, with progress, cancelling and the first failure. */
#pragma once

#include "base/error.h"

/* Tasks fail only for want of memory, or with a status that their caller describes. */
typedef mfa_status (*mfa_step)(void *data, size_t index);

/* Reports progress from `from` to `to`. Once a task fails, the rest are skipped. */
mfa_status mfa_run(const mfa_runtime *runtime, size_t count, mfa_step step, void *data, double from,
                   double to, mfa_error *error);
