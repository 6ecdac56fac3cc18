#include "scene.h"

#include <pthread.h>

double scene_field(const double p[3]) {
  return sin(0.37 * p[0] + 0.2) * cos(0.29 * p[1] - 0.1 * p[0]) + 0.3 * sin(0.41 * p[2]) +
         0.01 * p[0];
}

static void *take(scene *s, size_t bytes) { return s->memory[s->allocations++] = calloc(bytes, 1); }

/* Finds the place in the lattice of a point or a cell's centre. Returns whether it is a ghost. */
static bool locate(const box *b, const size_t count[3], size_t id, bool cell, double at[3]) {
  bool is_ghost = false;
  for (size_t n = 0; n < 3; n++) {
    const size_t a = b->traits & TURNED && n < 2 ? 1 - n : n,
                 size = count[n] - (cell && count[n] > 1);
    const double along =
        ((double)(id % size) + (cell && count[n] > 1 ? 0.5 : 0)) * (b->traits & COARSE ? 2 : 1);
    at[a] = b->traits & TURNED && n == 0 ? b->high[a] - along : b->low[a] + along;
    is_ghost |= at[a] < b->low[a] + b->ghosts[a][0] || at[a] > b->high[a] - b->ghosts[a][1];
    id /= size;
  }
  return is_ghost;
}

static void add_triangles(scene *s, mfa_dataset *data, size_t cells) {
  int64_t *ids = take(s, 6 * cells * sizeof *ids), *owners = take(s, 2 * cells * sizeof *owners);
  const int64_t width = (int64_t)data->count[0], corners[] = {0, 1, width, 1, width + 1, width};
  for (int64_t k = 0; k < 6 * (int64_t)cells; k++) {
    ids[k] = k / 6 + k / 6 / (width - 1) + corners[k % 6];
    owners[k / 3] = k / 6;
  }
  data->triangles = ids, data->triangle_cells = owners;
  data->triangle_count = 2 * cells, data->cell_count = cells;
  memset(data->count, 0, sizeof data->count);
}

mfa_dataset *scene_add(scene *s, box b) {
  mfa_dataset *data = &s->blocks[s->count];
  mfa_array *arrays = s->arrays[s->count++];
  *data = mfa_dataset_defaults();
  const int step = b.traits & COARSE ? 2 : 1;
  size_t points = 1, cells = 1;
  for (size_t n = 0; n < 3; n++) {
    const size_t a = b.traits & TURNED && n < 2 ? 1 - n : n;
    points *= data->count[n] = (size_t)((b.high[a] - b.low[a]) / step) + 1;
    cells *= data->count[n] - (data->count[n] > 1);
    data->first[n] = b.low[n] / step, data->spacing[n] = step;
  }
  double at[3];
  if (b.traits & (CURVED | TURNED | AS_MESH)) {
    double *xyz = take(s, 3 * points * sizeof *xyz);
    for (size_t k = 0; k < points; k++) {
      locate(&b, data->count, k, false, xyz + 3 * k);
      xyz[3 * k] += b.traits & AS_MESH ? 0 : 0.002 * xyz[3 * k + 1] * xyz[3 * k + 1];
    }
    data->points = (mfa_array){.data = xyz, .count = points};
  }
  const bool on_cells = b.traits & ON_CELLS;
  const size_t count = on_cells ? cells : points;
  double *f = take(s, 2 * count * sizeof *f), *g = f + count;
  int64_t *ids = take(s, count * sizeof *ids);
  uint8_t *mask = take(s, count + cells), *ghosts = mask + count;
  for (size_t k = 0; k < count; k++) {
    const double error = locate(&b, data->count, k, on_cells, at) ? 0.5 : 0;
    f[k] = scene_field(at) + error;
    g[k] = cos(0.2 * at[0]) + 0.1 * at[1] + error;
    ids[k] = 5000000000;
    mask[k] = hypot(at[0] - 9, at[1] - 7) < 3;
  }
  for (size_t k = 0; k < cells; k++)
    ghosts[k] = locate(&b, data->count, k, true, at);
  const mfa_association on = on_cells ? MFA_ON_CELLS : MFA_ON_POINTS;
  arrays[0] = (mfa_array){.name = "f", .on = on, .data = f};
  arrays[1] = (mfa_array){.name = "g", .on = on, .data = g};
  arrays[2] = (mfa_array){.name = "id", .on = on, .type = MFA_INT64, .data = ids};
  arrays[3] =
      (mfa_array){.name = "vtkGhostType", .on = MFA_ON_CELLS, .type = MFA_UINT8, .data = ghosts};
  data->arrays = arrays, data->array_count = 4;
  data->mask[on] = b.traits & HOLED ? mask : NULL;
  if (b.traits & AS_MESH)
    add_triangles(s, data, cells);
  return data;
}

void scene_free(scene *s) {
  while (s->allocations > 0)
    free(s->memory[--s->allocations]);
  s->count = 0;
}

mfa_request request_for(mfa_product product) {
  static const double levels[] = {-0.3, 0.4};
  mfa_request request = mfa_request_defaults(product);
  request.isovalues = levels;
  request.isovalue_count = COUNT(levels);
  return request;
}

mfa_result *compute(const scene *s, const mfa_request *request) {
  mfa_result *result;
  mfa_error error;
  if (mfa_compute(s->blocks, s->count, request, &result, &error) != MFA_OK)
    fail_msg("%s", error.message);
  return result;
}

const mfa_array *array_of(const mfa_dataset *data, mfa_association on, const char *name) {
  assert_non_null(data);
  const mfa_array *array = mfa_find_array(data, on, name);
  assert_non_null(array);
  return array;
}

int64_t total_of(const mfa_result *result, const char *name) {
  return *(const int64_t *)array_of(mfa_result_totals(result, 0), MFA_ON_WHOLE, name)->data;
}

double sum_of(const mfa_result *result, mfa_association on, const char *name) {
  double sum = 0;
  for (size_t n = 0; mfa_result_part(result, 0, n); n++) {
    const mfa_array *array = array_of(mfa_result_part(result, 0, n), on, name);
    const double *values = array->data;
    for (size_t k = 0; k < array->count && !mfa_result_part(result, 0, n)->is_copy; k++)
      sum += isnan(values[k]) ? 0 : values[k];
  }
  return sum;
}

const mfa_message *message_with(const mfa_result *result, mfa_code code) {
  const mfa_message *message;
  for (size_t k = 0; (message = mfa_result_message(result, k)) && message->code != code;)
    k++;
  return message;
}

static void assert_same_array(const mfa_array *a, const mfa_array *b) {
  assert_string_equal(a->name, b->name);
  assert_int_equal(a->count, b->count);
  assert_int_equal(a->stride[0], b->stride[0]);
  if (a->count > 0 && memcmp(a->data, b->data, a->count * (size_t)a->stride[0]) != 0)
    fail_msg("the arrays '%s' differ", a->name);
}

void assert_same_part(const mfa_dataset *a, const mfa_dataset *b) {
  assert_true(a->points.count > 0);
  assert_same_array(&a->points, &b->points);
  assert_int_equal(a->lines.count, b->lines.count);
  if (a->lines.count > 0)
    assert_memory_equal(a->lines.ids, b->lines.ids,
                        (size_t)a->lines.offsets[a->lines.count] * sizeof(int64_t));
  assert_int_equal(a->array_count, b->array_count);
  for (size_t k = 0; k < a->array_count; k++) {
    assert_same_array(mfa_array_at(a, k), mfa_array_at(b, k));
  }
}

enum { MOST_RANKS = 16 };

/* Each operation puts the rank's buffer on a board, where the others read it. */
typedef struct board {
  pthread_barrier_t barrier;
  const char *data[MOST_RANKS];
  const size_t *sizes[MOST_RANKS];
} board;

typedef struct rank {
  mfa_communicator host;
  board *shared;
  size_t calls;
  void (*work)(const mfa_communicator *, void *);
  void *data;
} rank;

static void post(rank *r, const void *data, const size_t *sizes) {
  r->calls++;
  r->shared->data[r->host.rank] = data, r->shared->sizes[r->host.rank] = sizes;
  pthread_barrier_wait(&r->shared->barrier);
}

static bool leave(rank *r) { return pthread_barrier_wait(&r->shared->barrier) <= 0; }

static bool maximum(void *user, double *values, size_t count) {
  rank *r = user;
  double ours[count];
  post(r, memcpy(ours, values, sizeof ours), NULL);
  for (int other = 0; other < r->host.ranks; other++)
    for (size_t k = 0; k < count; k++)
      values[k] = fmax(values[k], ((const double *)r->shared->data[other])[k]);
  return leave(r);
}

static bool gather(void *user, const void *ours, void *all, const size_t *bytes) {
  rank *r = user;
  post(r, ours, NULL);
  for (int other = 0; other < r->host.ranks; other++)
    if (bytes[other] > 0)
      all = mempcpy(all, r->shared->data[other], bytes[other]);
  return leave(r);
}

static bool exchange(void *user, const void *sent, const size_t *bytes_sent, void *received,
                     const size_t *bytes) {
  rank *r = user;
  post(r, sent, bytes_sent);
  for (int other = 0; other < r->host.ranks; other++) {
    size_t start = 0;
    for (int before = 0; before < r->host.rank; before++)
      start += r->shared->sizes[other][before];
    if (bytes[other] > 0)
      received = mempcpy(received, r->shared->data[other] + start, bytes[other]);
  }
  return leave(r);
}

static void *run_rank(void *data) {
  const rank *r = data;
  r->work(&r->host, r->data);
  return NULL;
}

size_t run_on_ranks(int ranks, void (*work)(const mfa_communicator *, void *), void *data) {
  board shared;
  rank all[MOST_RANKS] = {0};
  pthread_t running[MOST_RANKS];
  pthread_barrier_init(&shared.barrier, NULL, (unsigned)ranks);
  for (int k = 0; k < ranks; k++) {
    all[k] = (rank){{sizeof(mfa_communicator), k, ranks, maximum, gather, exchange, &all[k], ranks},
                    &shared,
                    0,
                    work,
                    data};
    pthread_create(&running[k], NULL, run_rank, &all[k]);
  }
  for (int k = 0; k < ranks; k++)
    pthread_join(running[k], NULL);
  pthread_barrier_destroy(&shared.barrier);
  return all[0].calls;
}
