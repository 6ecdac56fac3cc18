/* Samples the bricks in which derivatives decide nothing, such as plateaus and their rims, and
 * drains each sample to a summit. Samples lie at the middles of equal parts of a brick, but those
 * beside a wall lie on it, since many fields are level there. */
#include "base/run.h"
#include "morse/volume/flow.h"

#include <string.h>

enum { FINEST_SHIFT = 4, FEW_SAMPLES = 1 << 19, SAMPLES_PER_TASK = 1 << 12 };
enum { AT_SUMMIT = MFA_LATTICE_SIDES, UNDRAINED };

static int face_of(int side) {
  return MFA_ITSELF + (side % 2 ? 1 : -1) * mfa_side_stride(side / 2);
}

uint32_t mfa_lattice_next(const mfa_sample_lattice *lattice, uint32_t sample, int side) {
  const int bits = 3 * lattice->shift;
  const uint32_t step = 1U << side / 2 * lattice->shift, along = (step << lattice->shift) - step;
  if ((sample & along) != (side % 2 ? along : 0))
    return side % 2 ? sample + step : sample - step;
  const uint32_t slot = lattice->across[sample >> bits][side];
  return slot == MFA_NONE ? MFA_NONE : slot << bits | ((sample ^ along) & ((1U << bits) - 1));
}

uint32_t mfa_lattice_nearest(const mfa_volume_flow *flow, const mfa_spot *spot) {
  const mfa_sample_lattice *lattice = &flow->lattice;
  uint32_t sample =
      lattice->slot ? lattice->slot[mfa_brick_number(flow->volume, spot->brick)] : MFA_NONE;
  const double parts = 1 << lattice->shift;
  for (int a = 2; sample != MFA_NONE && a >= 0; a--)
    sample = sample << lattice->shift | (uint32_t)mfa_min(spot->at[a] * parts, parts - 1);
  return sample;
}

mfa_spot mfa_lattice_spot(const mfa_volume_flow *flow, uint32_t sample) {
  const mfa_sample_lattice *lattice = &flow->lattice;
  const uint32_t last = (1U << lattice->shift) - 1, slot = sample >> 3 * lattice->shift;
  mfa_spot spot;
  size_t other[3];
  mfa_brick_of_number(flow->volume, lattice->bricks.at[slot], spot.brick);
  for (int a = 0; a < 3; a++) {
    const uint32_t part = sample >> a * lattice->shift & last;
    spot.at[a] = (part + 0.5) / (last + 1);
    for (int high = 0; high < 2; high++)
      if (part == (high ? last : 0) && lattice->across[slot][2 * a + high] == MFA_NONE &&
          !mfa_brick_across(flow->volume, spot.brick, face_of(2 * a + high), other))
        spot.at[a] = high;
  }
  return spot;
}

static bool list_bricks(mfa_volume_flow *flow) {
  const mfa_field *volume = flow->volume;
  mfa_sample_lattice *lattice = &flow->lattice;
  const size_t count = mfa_brick_count(volume);
  size_t index[3], other[3];
  if (!MFA_NEW(lattice->slot, count))
    return false;
  memset(lattice->slot, 0xff, count * sizeof *lattice->slot);
  for (size_t b = 0; b < count; b++) {
    if (!flow->undecided[b])
      continue;
    mfa_brick_of_number(volume, b, index);
    for (int side = 0; side < MFA_SIDES; side++)
      if (mfa_brick_across(volume, index, side, other))
        lattice->slot[mfa_brick_number(volume, other)] = 0;
  }
  for (uint32_t b = 0; b < count; b++)
    if (lattice->slot[b] == 0 &&
        (lattice->slot[b] = (uint32_t)lattice->bricks.count, !MFA_PUSH(lattice->bricks, b)))
      return false;
  if (!MFA_NEW(lattice->across, lattice->bricks.count))
    return false;
  for (size_t slot = 0; slot < lattice->bricks.count; slot++) {
    mfa_brick_of_number(volume, lattice->bricks.at[slot], index);
    for (int side = 0; side < MFA_LATTICE_SIDES; side++)
      lattice->across[slot][side] = mfa_brick_across(volume, index, face_of(side), other)
                                        ? lattice->slot[mfa_brick_number(volume, other)]
                                        : MFA_NONE;
  }
  return true;
}

static mfa_status sample_some(void *data, size_t task) {
  const mfa_volume_flow *flow = data;
  const double faint = mfa_max(mfa_faint_of(flow->volume), MFA_TIE * DBL_EPSILON);
  mfa_gauge gauge;
  mfa_gauge_start(flow->volume, flow->kernels, &gauge);
  const size_t end = mfa_min_size((task + 1) * SAMPLES_PER_TASK, flow->lattice.count);
  for (size_t k = task * SAMPLES_PER_TASK; k < end; k++) {
    const mfa_spot spot = mfa_lattice_spot(flow, (uint32_t)k);
    flow->lattice.levels[k] = faint * rint(mfa_gauge_at(&gauge, &spot).value / faint);
  }
  return MFA_OK;
}

typedef struct draining {
  const mfa_volume_flow *flow;
  const mfa_sample_lattice *lattice;
  mfa_watershed *shed;
  uint32_t *queue;
} draining;

/* Drains the samples that are level with those in the queue to them, nearest first. Returns the
 * queue's new length. */
static size_t spread(const draining *d, size_t count) {
  for (size_t k = 0; k < count; k++)
    for (int side = 0; side < MFA_LATTICE_SIDES; side++) {
      const uint32_t next = mfa_lattice_next(d->lattice, d->queue[k], side);
      if (next == MFA_NONE || d->shed->way[next] != UNDRAINED ||
          d->lattice->levels[next] != d->lattice->levels[d->queue[k]])
        continue;
      d->shed->way[next] = (uint8_t)(side ^ 1);
      d->queue[count++] = next;
    }
  return count;
}

static size_t drain_to(const draining *d, uint32_t summit) {
  d->shed->way[d->queue[0] = summit] = AT_SUMMIT;
  return spread(d, 1);
}

static void find_coordinates(const draining *d, uint32_t sample, double at[3]) {
  const mfa_spot spot = mfa_lattice_spot(d->flow, sample);
  for (int a = 0; a < 3; a++)
    at[a] = (double)spot.brick[a] + spot.at[a];
}

/* A level place without a way out has one summit, which is the sample nearest to its middle. */
static bool add_summit(const draining *d, uint32_t sample) {
  const size_t count = drain_to(d, sample);
  double middle[3] = {0}, at[3], nearest = INFINITY;
  for (size_t k = 0; k < count; k++) {
    find_coordinates(d, d->queue[k], at);
    for (int a = 0; a < 3; a++)
      middle[a] += at[a] / (double)count;
  }
  for (size_t k = 0; k < count; k++) {
    find_coordinates(d, d->queue[k], at);
    const double square = mfa_square(at[0] - middle[0]) + mfa_square(at[1] - middle[1]) +
                          mfa_square(at[2] - middle[2]);
    if (square < nearest)
      nearest = square, sample = d->queue[k];
    d->shed->way[d->queue[k]] = UNDRAINED;
  }
  (void)drain_to(d, sample);
  d->shed->summit[sample] = (uint32_t)d->shed->summits.count;
  return MFA_PUSH(d->shed->summits, (mfa_summit){sample, MFA_NONE, .onward = MFA_NONE});
}

static bool drain(const draining *d, bool up) {
  const mfa_sample_lattice *lattice = d->lattice;
  mfa_watershed *shed = d->shed;
  if (!MFA_NEW(shed->way, lattice->count) || !MFA_NEW(shed->summit, lattice->count))
    return false;
  size_t count = 0;
  for (uint32_t k = 0; k < lattice->count; k++) {
    double best = lattice->levels[k];
    shed->way[k] = UNDRAINED, shed->summit[k] = MFA_NONE;
    for (int side = 0; side < MFA_LATTICE_SIDES; side++) {
      const uint32_t next = mfa_lattice_next(lattice, k, side);
      if (next != MFA_NONE && (up ? lattice->levels[next] > best : lattice->levels[next] < best))
        best = lattice->levels[next], shed->way[k] = (uint8_t)side;
    }
    if (shed->way[k] != UNDRAINED)
      d->queue[count++] = k;
  }
  (void)spread(d, count);
  for (uint32_t k = 0; k < lattice->count; k++)
    if (shed->way[k] == UNDRAINED && !add_summit(d, k))
      return false;
  for (uint32_t k = 0; k < lattice->count; k++) {
    uint32_t end = k;
    for (count = 0; shed->summit[end] == MFA_NONE;
         end = mfa_lattice_next(lattice, end, shed->way[end]))
      d->queue[count++] = end;
    while (count > 0)
      shed->summit[d->queue[--count]] = shed->summit[end];
  }
  return true;
}

/* There are at most two samples for each brick of the volume, unless they are few anyway. */
mfa_status mfa_lattice_create(mfa_volume_flow *flow, const mfa_runtime *runtime, mfa_error *error) {
  mfa_sample_lattice *lattice = &flow->lattice;
  const size_t bricks = mfa_brick_count(flow->volume);
  if (!memchr(flow->undecided, true, bricks))
    return MFA_OK;
  if (!list_bricks(flow))
    return MFA_NO_MEMORY(error);
  lattice->shift = FINEST_SHIFT;
  while (lattice->bricks.count << 3 * lattice->shift > mfa_max_size(2 * bricks, FEW_SAMPLES))
    lattice->shift--;
  lattice->count = lattice->bricks.count << 3 * lattice->shift;
  if (!MFA_NEW(lattice->levels, lattice->count))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_run(runtime, (lattice->count - 1) / SAMPLES_PER_TASK + 1, sample_some, flow, 1, 1,
                  error));
  uint32_t *queue = mfa_allocate(lattice->count, sizeof *queue);
  bool ok = queue != NULL;
  for (int up = 0; up < 2; up++)
    ok = ok && drain(&(draining){flow, lattice, &lattice->sheds[up], queue}, up);
  free(queue);
  return ok ? MFA_OK : MFA_NO_MEMORY(error);
}
