/* The communicator carries all messages between the ranks of one call, through the host's
 * functions. No rank can be left waiting: each operation first asks whether all are still at work,
 * and a rank that has failed answers that question from mfa_comm_agree. The operations are
 * collective, and return false once any rank has failed. */
#pragma once

#include "base/error.h"
#include "base/parcel.h"
#include "parallel/halo.h"

/* It points into itself, so it must not be copied. */
typedef struct mfa_comm {
  mfa_halo halo; /* what serial algorithms see of it */
  size_t rank, ranks;
  mfa_communicator host;
  mfa_team team;     /* if the host has only a broadcast */
  mfa_error failure; /* which all ranks know of */
  size_t witness;    /* the first rank that had it */
  bool all_failed;   /* each rank had that failure by itself */
} mfa_comm;

/* A null host or team, or one with fewer than two ranks, means a single rank. */
mfa_status mfa_comm_open(const mfa_communicator *host, mfa_comm *comm, mfa_error *error);
mfa_status mfa_comm_open_team(const mfa_team *team, mfa_comm *comm, mfa_error *error);

/* Every rank ends its work with this call, whatever its status. All then return the same status:
 * that of the first rank that failed. The failure stays, and ends all further operations. */
mfa_status mfa_comm_agree(mfa_comm *comm, mfa_status status, mfa_error *error);
/* Once the ranks have agreed on a failure, this lets them start on other work. */
static inline void mfa_comm_recover(mfa_comm *comm) { comm->failure.status = MFA_OK; }

/* Sends each rank its run of a parcel, whose sizes are given, and returns all that we were sent, in
 * the order of the ranks. */
bool mfa_comm_exchange(mfa_comm *comm, const mfa_parcel *sent, const size_t *bytes_sent,
                       mfa_parcel *received);
