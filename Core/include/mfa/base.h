/* Declares errors and limits, and the hooks by which a host supplies threads, progress and
 * ranks. */
#pragma once

#include "message.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(MFA_BUILDING_SHARED) && defined(_WIN32)
#define MFA_API __declspec(dllexport)
#elif defined(MFA_BUILDING_SHARED)
#define MFA_API __attribute__((visibility("default")))
#elif defined(__cplusplus)
#define MFA_API extern "C"
#else
#define MFA_API
#endif

enum {
  MFA_MAX_DEGREE = 7,
  MFA_MAX_SPANS_PER_AXIS = 1 << 20,
  MFA_MAX_SPANS = 1 << 27,
  MFA_MAX_STEPS_PER_SPAN = 4096,
  MFA_MAX_LEVELS = 10000,
  MFA_MAX_POINTS = 1000000000
};

/* Any call that returns a status can return MFA_OUT_OF_MEMORY, and any that takes a runtime can
 * return MFA_CANCELLED. A call that fails sets its result to null and leaks nothing. */
typedef enum mfa_status {
  MFA_OK = 0,
  MFA_INVALID = 1,     /* the input contradicts itself or the documentation */
  MFA_UNSUPPORTED = 2, /* the input is sound, but the request cannot be met on it */
  MFA_TOO_LARGE = 3,   /* one of the limits above */
  MFA_OUT_OF_MEMORY = 4,
  MFA_CANCELLED = 5,
  MFA_IO_ERROR = 6,
  MFA_NEEDS_WHOLE = 7 /* a portion of a grid is not enough; see portion.h */
} mfa_status;

/* Filled in when a call fails. A pointer to one may always be null. */
typedef struct mfa_error {
  mfa_status status;
  char message[504];
  mfa_code code;
} mfa_error;

/* A warning or an error, as the result of a session lists it. */
typedef struct mfa_message {
  mfa_code code;
  mfa_status status; /* MFA_OK for a warning */
  const char *text;
  const char *field; /* the name of the array that it is about; empty if there is none */
  double numbers[2]; /* as message.h says for that code */
  bool is_repeated;  /* it is about work that the session has kept from an earlier call */
} mfa_message;

/* The instruction set of the vector kernels. */
typedef enum mfa_isa { MFA_ISA_BEST, MFA_ISA_PORTABLE, MFA_ISA_AVX2, MFA_ISA_AVX512 } mfa_isa;

typedef void (*mfa_task)(void *task_data, size_t index);

/* The core starts no threads. Results are bit-identical however the tasks are scheduled. */
typedef struct mfa_runtime {
  /* Calls task(task_data, i) once for each i below count, then returns. Null means serial. If it
   * leaves any out, the call fails with MFA_CANCELLED. */
  void (*parallel_for)(void *user, size_t count, mfa_task task, void *task_data);
  /* Called from inside tasks, so from any thread. Returns false to cancel. May be null. */
  bool (*progress)(void *user, double fraction);
  void *user;
} mfa_runtime;

/* Processes that make the same call together. Each does a share of the spans and gets a share of
 * the arcs; counts and component ids are those of the whole graph. */
typedef struct mfa_team {
  int rank, size; /* a size below 2 means no team */
  /* Collective: copies `bytes` bytes at `data` from rank `root` to all others. */
  bool (*broadcast)(void *user, void *data, size_t bytes, int root);
  void *user;
} mfa_team;

/* The same with the collective operations of MPI, whose number of calls does not grow with the
 * ranks. A session takes one of these. Each function returns false if it fails. */
typedef struct mfa_communicator {
  size_t size;
  int rank, ranks;
  /* Makes each value the largest that any rank has in its place, as MPI_Allreduce does. */
  bool (*maximum)(void *user, double *values, size_t count);
  /* Fills `all` with each rank's bytes, in the order of the ranks, as MPI_Allgatherv does. */
  bool (*gather)(void *user, const void *ours, void *all, const size_t *bytes_of_rank);
  /* Sends a run of bytes to each rank and receives one from each, as MPI_Alltoallv does. The runs
   * follow each other in the order of the ranks, and are empty for all but the neighbours. It may
   * be null, and `gather` then stands in for it. */
  bool (*exchange)(void *user, const void *sent, const size_t *bytes_sent, void *received,
                   const size_t *bytes_received);
  void *user;
  int ranks_on_node; /* so many share this machine's free memory, this one included; 0 means 1 */
} mfa_communicator;

/* Structs that the caller fills start with their own size, which their *_defaults() function
 * sets. Later releases add members at the end only, and give old callers the defaults. */
