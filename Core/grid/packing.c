#include "grid/packing.h"

#include "base/numeric.h"

#include <stdlib.h>

/* So many runs of successive samples are looked at to tell whether the data is packed. */
enum { RUNS = 32, RUN = 64 };
/* The steps that the range of packed data has: a little more than 16 bits, and at least 8. */
enum { MOST_STEPS = 70000, FEWEST_STEPS = 256 };
/* Fewer values than this are labels. Only gaps of a few steps show whether they are whole ones. */
enum { FEWEST_VALUES = 64, FEW_STEPS = 4 };
/* Of a step: how far rounding to float may move a gap. */
#define OFF_STEP 0.25
/* A coast is a cliff if it is this many times as steep as the rest, on average. */
#define CLIFF 8

/* Whether the values lie on a ladder of equal steps. Whole numbers have not been scaled, so their
 * fill value is a customary one. */
static bool is_packed(const mfa_reader *reader, size_t total, double range) {
  double values[RUNS * RUN], step = INFINITY;
  const size_t runs = mfa_min_size(RUNS, total / RUN), count = runs * RUN;
  bool whole = true;
  for (size_t k = 0; k < count; k++) {
    if (k % RUN == 0)
      mfa_reader_read(reader, total / runs * (k / RUN), RUN, values + k);
    whole &= values[k] == floor(values[k]);
    if (k > 0 && values[k] != values[k - 1] && fabs(values[k] - values[k - 1]) < range / MOST_STEPS)
      return false;
  }
  if (whole)
    return false;
  qsort(values, count, sizeof *values, mfa_compare_doubles);
  size_t distinct = 1;
  for (size_t k = 1; k < count; k++)
    if (values[k] > values[k - 1])
      step = mfa_min(step, values[k] - values[k - 1]), distinct++;
  bool packed =
      distinct >= FEWEST_VALUES && range < MOST_STEPS * step && range > FEWEST_STEPS * step;
  for (size_t k = 1; packed && k < count; k++) {
    const double steps = (values[k] - values[k - 1]) / step;
    packed = steps > FEW_STEPS || fabs(steps - round(steps)) < OFF_STEP * mfa_max(steps / 2, 1);
  }
  return packed;
}

/* The differences between neighbours: along the coast of each end of the range, and elsewhere. */
enum { INLAND = 2 };
typedef struct relief {
  double ends[2], sum[3], count[3];
  bool has_patch[2]; /* two neighbours are both at that end */
} relief;

/* Compares each sample from `first` up to `end` with the one that comes so many later. */
static void compare_run(const mfa_reader *reader, size_t first, size_t end, size_t apart,
                        relief *r) {
  enum { CHUNK = 1024 };
  for (; first < end; first += CHUNK) {
    double here[CHUNK], next[CHUNK];
    const size_t count = mfa_min_size(CHUNK, end - first);
    mfa_reader_read(reader, first, count, here);
    mfa_reader_read(reader, first + apart, count, next);
    for (size_t k = 0; k < count; k++) {
      int where = 0;
      while (where < INLAND && here[k] != r->ends[where] && next[k] != r->ends[where])
        where++;
      if (where < INLAND && here[k] == next[k])
        r->has_patch[where] = true;
      else
        r->sum[where] += fabs(next[k] - here[k]), r->count[where]++;
    }
  }
}

double mfa_find_packed_fill(const mfa_reader *reader, const size_t count[3], double low,
                            double high) {
  const size_t total = count[0] * count[1] * count[2];
  if (!is_packed(reader, total, high - low))
    return NAN;
  relief r = {.ends = {low, high}};
  for (size_t a = 0, apart = 1; a < 2; apart *= count[a++])
    for (size_t first = 0; first < total; first += apart * count[a])
      compare_run(reader, first, first + apart * (count[a] - 1), apart, &r);
  for (int end = 0; end < 2; end++)
    if (r.has_patch[end] && r.sum[end] * r.count[INLAND] > CLIFF * r.sum[INLAND] * r.count[end])
      return r.ends[end];
  return NAN;
}
