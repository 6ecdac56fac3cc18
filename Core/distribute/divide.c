/* Chooses how the ranks divide a job, and runs the two jobs that need nothing more than that:
 * critical points and the level sets of an interpolant. */
#include "contour/set.h"
#include "critical/set.h"
#include "distribute/distribute.h"

mfa_status mfa_divide(mfa_comm *comm, const mfa_subdomain *subdomain, mfa_division *division,
                      mfa_error *error) {
  *division = (mfa_division){NULL, {comm->rank, comm->ranks}};
  if (!subdomain || subdomain->ranks == 0)
    return MFA_OK;
  if (comm->ranks != (size_t)subdomain->ranks || comm->rank != (size_t)subdomain->rank)
    return MFA_FAIL(error, MFA_INVALID,
                    "the model is the portion of rank %d of %d, and needs the team that fitted it",
                    subdomain->rank, subdomain->ranks);
  *division = (mfa_division){comm->ranks > 1 ? &comm->halo : NULL, MFA_WHOLE_SHARE};
  return MFA_OK;
}

mfa_status mfa_distribute_critical_points(mfa_comm *comm, const mfa_field *field,
                                          const mfa_extract_options *options,
                                          mfa_critical_set **set, mfa_error *error) {
  *set = NULL;
  mfa_division division;
  MFA_TRY(mfa_divide(comm, field ? &field->subdomain : NULL, &division, error));
  mfa_status status = mfa_critical_search(field, options, division.halo, set, error);
  if (division.halo) /* with a whole model, each rank works by itself */
    status = mfa_comm_agree(comm, status, error);
  if (status != MFA_OK) {
    mfa_critical_free(*set);
    *set = NULL;
  }
  return status;
}

/* Ranks that each hold the whole volume take a slab of it as their subdomain, along its longest
 * axis. */
static void take_slab(mfa_comm *comm, mfa_contouring *job) {
  int axis = 2;
  for (int a = 1; a >= 0; a--)
    axis = job->own.end[a] > job->own.end[axis] ? a : axis;
  const size_t count = job->own.end[axis];
  job->own.first[axis] = count * comm->rank / comm->ranks;
  job->own.end[axis] = count * (comm->rank + 1) / comm->ranks;
  job->halo = &comm->halo;
  job->share = MFA_WHOLE_SHARE;
}

mfa_status mfa_distribute_level_set(mfa_comm *comm, const mfa_interpolant *spline, size_t field,
                                    const double *levels, size_t level_count,
                                    const mfa_extract_options *options, mfa_level_set **set,
                                    mfa_error *error) {
  *set = NULL;
  if (!spline)
    return MFA_FAIL(error, MFA_INVALID, "there is no interpolant");
  mfa_division division;
  MFA_TRY(mfa_divide(comm, &spline->subdomain, &division, error));
  mfa_contouring job = {.spline = spline,
                        .options = *options,
                        .halo = division.halo,
                        .share = division.share,
                        .own = spline->subdomain.own};
  if (spline->dimension == 3 && job.share.count > 1)
    take_slab(comm, &job);
  const mfa_status status =
      mfa_comm_agree(comm, mfa_find_level_set(&job, field, levels, level_count, error), error);
  if (status == MFA_OK)
    *set = job.set;
  else
    mfa_level_set_free(job.set);
  return status;
}
