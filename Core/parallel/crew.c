#include "parallel/crew.h"

#include "base/array.h"
#include "base/numeric.h"
#include "parallel/team.h"

#include <string.h>

enum { MOST_COUNTERS = 16 };

static bool go_on(mfa_crew *crew, mfa_error ours) {
  if (crew->failure.status != MFA_OK)
    return false;
  ours.status = mfa_team_agree(&crew->team, ours.status, &ours);
  crew->failure = ours;
  return ours.status == MFA_OK;
}

static bool go_on_if(mfa_crew *crew, bool has_memory) {
  mfa_error ours = {0};
  if (!has_memory)
    (void)MFA_NO_MEMORY(&ours);
  return go_on(crew, ours) && has_memory;
}

static bool send(mfa_crew *crew, void *data, size_t bytes, int root) {
  return mfa_team_send(&crew->team, data, bytes, root, &crew->failure) == MFA_OK;
}

bool mfa_crew_gather(mfa_crew *crew, const void *ours, size_t count, size_t item_size,
                     mfa_gathered *all) {
  *all = (mfa_gathered){0};
  if (mfa_crew_is_alone(crew)) {
    *all = (mfa_gathered){mfa_duplicate(ours, count, item_size), count, 0};
    return all->at != NULL;
  }
  const int ranks = crew->team.size, rank = crew->team.rank;
  size_t *counts = mfa_allocate((size_t)ranks, sizeof *counts);
  bool ok = go_on_if(crew, counts != NULL);
  for (int root = 0; ok && root < ranks; all->count += counts[root++]) {
    counts[root] = count;
    ok = send(crew, &counts[root], sizeof count, root);
    all->first = root == rank ? all->count : all->first;
  }
  ok = ok && go_on_if(crew, (all->at = mfa_allocate(all->count, item_size)) != NULL);
  char *next = all->at;
  for (int root = 0; ok && root < ranks; next += counts[root++] * item_size) {
    if (root == rank && count > 0)
      memcpy(next, ours, count * item_size);
    ok = send(crew, next, counts[root] * item_size, root);
  }
  free(counts);
  return ok;
}

bool mfa_crew_reduce(mfa_crew *crew, mfa_reduction how, double *values, size_t count) {
  if (mfa_crew_is_alone(crew))
    return true;
  mfa_gathered all;
  const bool ok = mfa_crew_gather(crew, values, count, sizeof *values, &all);
  for (size_t k = 0; ok && k < all.count; k++) {
    const double theirs = ((const double *)all.at)[k], so_far = values[k % count];
    values[k % count] = k < count          ? theirs
                        : how == MFA_SUM   ? so_far + theirs
                        : how == MFA_LEAST ? mfa_min(so_far, theirs)
                                           : mfa_max(so_far, theirs);
  }
  free(all.at);
  return ok;
}

bool mfa_crew_add(mfa_crew *crew, size_t *const counters[]) {
  double values[MOST_COUNTERS];
  size_t count = 0;
  for (; count < MOST_COUNTERS && counters[count]; count++)
    values[count] = (double)*counters[count];
  const bool ok = mfa_crew_reduce(crew, MFA_SUM, values, count);
  for (size_t k = 0; k < count; k++)
    *counters[k] = (size_t)values[k];
  return ok;
}

bool mfa_crew_any(mfa_crew *crew, bool *flag) {
  double any = *flag;
  const bool ok = mfa_crew_reduce(crew, MFA_MOST, &any, 1);
  *flag = any > 0;
  return ok;
}

bool mfa_crew_give_up(mfa_crew *crew, const char *reason) {
  mfa_error ours;
  mfa_describe(&ours, MFA_NEEDS_WHOLE, "the whole grid is needed: %s", reason);
  return go_on(crew, ours);
}

mfa_status mfa_crew_finish(mfa_crew *crew, mfa_status status, mfa_error *error) {
  mfa_error ours = {.status = status};
  if (error && status != MFA_OK)
    memcpy(ours.message, error->message, sizeof ours.message);
  if (!go_on(crew, ours) && error)
    *error = crew->failure;
  return crew->failure.status;
}
