#include "base/run.h"

#include <stdatomic.h>

typedef struct batch {
  const mfa_runtime *runtime;
  mfa_step step;
  void *data;
  double from, share;
  atomic_size_t done;
  atomic_int status;
} batch;

static void run_task(void *data, size_t index) {
  batch *run = data;
  if (atomic_load(&run->status) != MFA_OK)
    return;
  mfa_status status = run->step(run->data, index);
  const mfa_runtime *runtime = run->runtime;
  const size_t done = atomic_fetch_add(&run->done, 1) + 1;
  if (status == MFA_OK && runtime && runtime->progress &&
      !runtime->progress(runtime->user, run->from + run->share * (double)done))
    status = MFA_CANCELLED;
  int none = MFA_OK;
  if (status != MFA_OK)
    atomic_compare_exchange_strong(&run->status, &none, (int)status);
}

mfa_status mfa_run(const mfa_runtime *runtime, size_t count, mfa_step step, void *data, double from,
                   double to, mfa_error *error) {
  batch run = {runtime, step, data, from, count ? (to - from) / (double)count : 0, 0, MFA_OK};
  if (runtime && runtime->parallel_for && count > 1)
    runtime->parallel_for(runtime->user, count, run_task, &run);
  else
    for (size_t i = 0; i < count; i++)
      run_task(&run, i);

  const mfa_status status = (mfa_status)atomic_load(&run.status);
  if (status == MFA_CANCELLED)
    return MFA_FAIL(error, MFA_CANCELLED, "cancelled");
  if (status == MFA_OK && atomic_load(&run.done) != count)
    return MFA_FAIL(error, MFA_CANCELLED, "cancelled: the host ran only %zu of %zu tasks",
                    atomic_load(&run.done), count);
  return status == MFA_OUT_OF_MEMORY ? MFA_NO_MEMORY(error) : status;
}
