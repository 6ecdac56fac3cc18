#include "parallel/communicator.h"

#include "base/numeric.h"

#include <string.h>

/* The halo is the first member of its communicator. */
static mfa_comm *comm_of(mfa_halo *halo) { return (mfa_comm *)halo; }

static bool has_sent(mfa_comm *comm, bool sent) {
  if (!sent)
    mfa_describe(&comm->failure, MFA_IO_ERROR, "a message between ranks failed");
  return sent;
}

/* The others have only zeros, so a maximum copies the error without any need for memory. */
static void learn_failure(mfa_comm *comm, size_t witness, const mfa_error *ours) {
  double numbers[sizeof *ours] = {0};
  unsigned char bytes[sizeof *ours];
  for (size_t k = 0; witness == comm->rank && k < sizeof bytes; k++)
    numbers[k] = ((const unsigned char *)ours)[k];
  if (!has_sent(comm, comm->host.maximum(comm->host.user, numbers, sizeof bytes)))
    return;
  mfa_error theirs;
  for (size_t k = 0; k < sizeof bytes; k++)
    bytes[k] = (unsigned char)numbers[k];
  memcpy(&theirs, bytes, sizeof theirs);
  if (ours->status == theirs.status)
    comm->failure = *ours;
  else
    (void)MFA_FAIL_AS(&comm->failure, theirs.status, theirs.code, "rank %zu: %s", witness,
                      theirs.message);
}

/* Tells the others how this rank is doing. True if all can go on. */
static bool go_on(mfa_comm *comm, const mfa_error *ours) {
  if (comm->failure.status != MFA_OK)
    return false;
  const bool failed = ours->status != MFA_OK;
  double votes[2] = {failed ? (double)(comm->ranks - comm->rank) : 0, !failed};
  if (comm->ranks == 1)
    comm->failure = *ours;
  else if (has_sent(comm, comm->host.maximum(comm->host.user, votes, 2)) && votes[0] > 0)
    learn_failure(comm, comm->witness = comm->ranks - (size_t)votes[0], ours);
  comm->all_failed = votes[1] == 0;
  return comm->failure.status == MFA_OK;
}

static bool go_on_if(mfa_comm *comm, bool has_memory) {
  mfa_error ours = {0};
  if (!has_memory)
    (void)MFA_NO_MEMORY(&ours);
  return go_on(comm, &ours) && has_memory;
}

mfa_status mfa_comm_agree(mfa_comm *comm, mfa_status status, mfa_error *error) {
  mfa_error ours = {.status = status};
  if (error && status != MFA_OK)
    (void)MFA_FAIL_AS(&ours, status, error->code, "%s", error->message);
  if (!go_on(comm, &ours) && error)
    *error = comm->failure;
  return comm->failure.status;
}

static bool gather(mfa_halo *halo, const void *ours, size_t count, size_t item_size,
                   mfa_gathered *all) {
  mfa_comm *comm = comm_of(halo);
  *all = (mfa_gathered){0};
  const mfa_communicator *host = &comm->host;
  size_t *bytes = mfa_allocate(2 * comm->ranks, sizeof *bytes);
  bool ok = go_on_if(comm, bytes != NULL);
  for (size_t r = 0; ok && r < comm->ranks; r++)
    bytes[comm->ranks + r] = sizeof count;
  ok = ok && has_sent(comm, host->gather(host->user, &count, bytes, bytes + comm->ranks));
  for (size_t r = 0; ok && r < comm->ranks; r++) {
    all->first = r == comm->rank ? all->count : all->first;
    all->count += bytes[r];
    bytes[r] *= item_size;
  }
  ok = ok && go_on_if(comm, (all->at = mfa_allocate(all->count, item_size)) != NULL) &&
       (all->count == 0 || has_sent(comm, host->gather(host->user, ours, all->at, bytes)));
  free(bytes);
  return ok;
}

/* For a host that cannot exchange. `sizes` has a row for each sender. */
static bool exchange_by_gathering(mfa_comm *comm, const mfa_parcel *sent, const size_t *sizes,
                                  char *received) {
  mfa_gathered all;
  const bool ok = mfa_halo_gather(&comm->halo, sent->at, sent->count, 1, &all);
  const char *next = all.at;
  for (size_t k = 0; ok && comm->ranks > 0 && k < comm->ranks * comm->ranks; next += sizes[k++])
    if (k % comm->ranks == comm->rank && sizes[k] > 0)
      received = (char *)memcpy(received, next, sizes[k]) + sizes[k];
  free(all.at);
  return ok;
}

bool mfa_comm_exchange(mfa_comm *comm, const mfa_parcel *sent, const size_t *bytes_sent,
                       mfa_parcel *received) {
  const mfa_communicator *host = &comm->host;
  mfa_gathered table;
  size_t *bytes = NULL;
  *received = (mfa_parcel){0};
  bool ok = mfa_halo_gather(&comm->halo, bytes_sent, comm->ranks, sizeof *bytes_sent, &table) &&
            MFA_NEW(bytes, comm->ranks);
  for (size_t r = 0; ok && r < comm->ranks; r++)
    received->count += bytes[r] = ((const size_t *)table.at)[r * comm->ranks + comm->rank];
  ok = go_on_if(comm, ok && MFA_NEW(received->at, received->count)) &&
       (host->exchange && comm->ranks > 1
            ? has_sent(comm, host->exchange(host->user, sent->at, bytes_sent, received->at, bytes))
            : exchange_by_gathering(comm, sent, table.at, received->at));
  free(table.at);
  free(bytes);
  return ok;
}

/* Sums are taken in the order of the ranks, so that all get the same bits. */
static bool reduce(mfa_halo *halo, mfa_reduction how, double *values, size_t count) {
  mfa_comm *comm = comm_of(halo);
  if (comm->ranks == 1)
    return true;
  if (how == MFA_MOST)
    return go_on_if(comm, true) &&
           (count == 0 || has_sent(comm, comm->host.maximum(comm->host.user, values, count)));
  mfa_gathered all;
  const bool ok = mfa_halo_gather(&comm->halo, values, count, sizeof *values, &all);
  for (size_t k = 0; ok && count > 0 && k < all.count; k++)
    values[k % count] = ((const double *)all.at)[k] + (k < count ? 0 : values[k % count]);
  free(all.at);
  return ok;
}

static bool is_within(const mfa_extent *extent, const size_t index[3]) {
  bool within = true;
  for (int a = 0; a < 3; a++)
    within &= extent->first[a] <= index[a] && index[a] < extent->end[a];
  return within;
}

static bool trade(mfa_halo *halo, const mfa_extent *held, mfa_notes *notes) {
  mfa_comm *comm = comm_of(halo);
  mfa_gathered extents;
  mfa_parcel sent = {0}, received = {0};
  size_t *bytes = NULL;
  bool ok = mfa_halo_gather(&comm->halo, held, 1, sizeof *held, &extents) &&
            MFA_NEW_ZEROED(bytes, comm->ranks);
  for (size_t r = 0; ok && r < comm->ranks; r++)
    for (size_t k = 0; ok && r != comm->rank && k < notes->count; k++)
      if (is_within((const mfa_extent *)extents.at + r, notes->at[k].index)) {
        ok = mfa_parcel_add(&sent, &notes->at[k], sizeof *notes->at);
        bytes[r] += sizeof *notes->at;
      }
  ok = ok && mfa_comm_exchange(comm, &sent, bytes, &received);
  const size_t count = ok ? received.count / sizeof *notes->at : 0;
  free(notes->at);
  *notes = (mfa_notes){(mfa_note *)received.at, count, count};
  free(extents.at);
  free(sent.at);
  free(bytes);
  return ok;
}

static bool give_up(mfa_halo *halo, const char *reason) {
  mfa_error ours = {0};
  mfa_describe(&ours, MFA_NEEDS_WHOLE, "the whole grid is needed: %s", reason);
  return go_on(comm_of(halo), &ours);
}

mfa_status mfa_comm_open(const mfa_communicator *host, mfa_comm *comm, mfa_error *error) {
  *comm = (mfa_comm){.halo = {0, 1, gather, reduce, trade, give_up}, .ranks = 1};
  if (host)
    MFA_TRY(mfa_adopt(&comm->host, sizeof comm->host, host, "communicator", error));
  host = &comm->host;
  if (host->ranks < 2)
    return MFA_OK;
  if (!host->maximum || !host->gather || host->rank < 0 || host->rank >= host->ranks)
    return MFA_FAIL(error, MFA_INVALID,
                    "a communicator needs a maximum, a gather, and a rank within its ranks");
  comm->halo.rank = comm->rank = (size_t)host->rank;
  comm->halo.ranks = comm->ranks = (size_t)host->ranks;
  return MFA_OK;
}
