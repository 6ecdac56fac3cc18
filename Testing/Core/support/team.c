/* Ranks as threads. */
#include "support.h"

#include <pthread.h>

typedef struct rank {
  mfa_extract_options options;
  pthread_t thread;
  pthread_barrier_t *barrier;
  const void **board;
  rank_work work;
  void *data;
} rank;

static bool broadcast(void *user, void *data, size_t bytes, int root) {
  const rank *r = user;
  if (root == r->options.team.rank)
    *r->board = data;
  pthread_barrier_wait(r->barrier);
  if (root != r->options.team.rank)
    memcpy(data, *r->board, bytes);
  pthread_barrier_wait(r->barrier);
  return true;
}

static void *run_rank(void *data) {
  const rank *r = data;
  r->work(&r->options, r->data);
  return NULL;
}

void run_as_team(int size, rank_work work, void *data) {
  pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, NULL, (unsigned)size);
  const void *board = NULL;
  rank *ranks = calloc((size_t)size, sizeof *ranks);
  for (int k = 0; k < size; k++) {
    ranks[k] = (rank){mfa_extract_defaults(), 0, &barrier, &board, work, data};
    ranks[k].options.team = (mfa_team){k, size, broadcast, &ranks[k]};
    pthread_create(&ranks[k].thread, NULL, run_rank, &ranks[k]);
  }
  for (int k = 0; k < size; k++)
    pthread_join(ranks[k].thread, NULL);
  pthread_barrier_destroy(&barrier);
  free(ranks);
}
