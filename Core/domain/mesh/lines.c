/* The lines of a mesh's grid: at the mesh's mean spacing, and closer wherever they cross a part of
 * it that is clearly finer. */
#include "base/array.h"
#include "base/numeric.h"
#include "domain/mesh/mesh.h"

/* Of the size of the triangles around a point. An even mesh has chance clusters down to the
 * reciprocal of this, which must not make its grid finer. */
#define ALLOWANCE 1.5
/* Of the distance from a fine part: how fast the spacing grows away from it. */
#define GRADING 0.15
/* Of the axis: the least spacing. */
#define FINEST 1e-7
/* The grid may have this many nodes for each sample, or up to the second number. */
enum { MOST_NODES_PER_SAMPLE = 16, FEW_NODES = 1 << 16 };
enum { RINGS = 3, HALVINGS = 20 };

/* The spacing that the mesh asks for at a place along an axis. */
typedef struct wish {
  double at; /* the sort key */
  double spacing;
} wish;

typedef struct placing {
  wish *wishes[2];
  size_t count;
  double mean[2]; /* spacing */
  double (*box)[2];
} placing;

/* Summed over the triangles near a point. Twice a triangle's area over its extent along one axis is
 * its longest chord along the other. */
typedef struct sums {
  double area, extent[2];
} sums;

static void add_sums(sums *to, const sums *from) {
  to->area += from->area;
  for (int a = 0; a < 2; a++)
    to->extent[a] += from->extent[a];
}

static sums sums_of(const mfa_samples *samples, const mfa_layout *layout, size_t t) {
  const int64_t *id = samples->triangles + 3 * t;
  sums own = {.area = mfa_triangle_area(samples, layout, t)};
  for (int k = 0; k < 6; k++)
    own.extent[k / 3] +=
        fabs(layout->scattered[id[k % 3]][k / 3] - layout->scattered[id[(k + 1) % 3]][k / 3]) / 2;
  const double weight = layout->is_cut ? own.area : 1; /* so that its slivers do not count */
  return (sums){weight * own.area, {weight * own.extent[0], weight * own.extent[1]}};
}

/* Each ring hands the points' sums on to their neighbours; only ratios matter in the end. */
static sums *gather_sums(const mfa_samples *samples, const mfa_layout *layout) {
  sums *around = NULL;
  for (int ring = 0; ring < RINGS; ring++) {
    sums *wider = mfa_allocate_zeroed(layout->total, sizeof *wider);
    for (size_t t = 0; wider && t < samples->triangle_count; t++) {
      const int64_t *id = samples->triangles + 3 * t;
      sums own = around ? (sums){0} : sums_of(samples, layout, t);
      for (int k = 0; around && k < 3; k++)
        add_sums(&own, &around[id[k]]);
      for (int k = 0; k < 3; k++)
        add_sums(&wider[id[k]], &own);
    }
    free(around);
    if (!(around = wider))
      break;
  }
  return around;
}

static bool list_wishes(const mfa_samples *samples, const mfa_layout *layout, placing *p) {
  sums *around = gather_sums(samples, layout);
  const bool ok =
      around && MFA_NEW(p->wishes[0], layout->total) && MFA_NEW(p->wishes[1], layout->total);
  p->count = layout->total;
  for (int a = 0; ok && a < 2; a++) {
    wish *w = p->wishes[a];
    for (size_t k = 0; k < p->count; k++)
      w[k] = (wish){layout->scattered[k][a],
                    around[k].area > 0
                        ? mfa_min(ALLOWANCE * around[k].area / around[k].extent[1 - a], p->mean[a])
                        : p->mean[a]};
    qsort(w, p->count, sizeof *w, mfa_compare_doubles);
    for (size_t k = 1; k < p->count; k++)
      w[k].spacing = mfa_min(w[k].spacing, w[k - 1].spacing + GRADING * (w[k].at - w[k - 1].at));
    for (size_t k = p->count - 1; k-- > 0;)
      w[k].spacing = mfa_min(w[k].spacing, w[k + 1].spacing + GRADING * (w[k + 1].at - w[k].at));
  }
  free(around);
  return ok;
}

/* Walks along an axis in steps of the spacing, which is at least `least` of the mean. Returns their
 * number, with a fraction for the last; `at`, if it is given, gets the places of every `each`. */
static double walk(const placing *p, int a, double least, double each, double *at, size_t count) {
  enum { PARTS = 4 }; /* of a step */
  const wish *w = p->wishes[a];
  const double end = p->box[a][1],
               finest = mfa_max(least * p->mean[a], FINEST * (end - p->box[a][0]));
  double t = p->box[a][0], steps = 0;
  for (size_t k = 0, placed = 0; t < end && steps < MFA_MAX_SPANS_PER_AXIS;) {
    while (k + 2 < p->count && w[k + 1].at <= t)
      k++;
    const double spacing = mfa_clamp(mfa_min(w[k].spacing + GRADING * (t - w[k].at),
                                             w[k + 1].spacing + GRADING * (w[k + 1].at - t)),
                                     finest, p->mean[a]);
    const double part = mfa_min(1.0 / PARTS, (end - t) / spacing);
    for (; at && placed < count && (double)placed * each < steps + part; placed++)
      at[placed] = t + ((double)placed * each - steps) * spacing;
    steps += part;
    t = part < 1.0 / PARTS ? end : mfa_max(t + part * spacing, nextafter(t, end));
  }
  return steps;
}

static double nodes_for(const placing *p, double least) {
  return walk(p, 0, least, 0, NULL, 0) * walk(p, 1, least, 0, NULL, 0);
}

/* The least share of the mean spacing that keeps the grid within its size. */
static double affordable(const placing *p) {
  const double most = mfa_max(MOST_NODES_PER_SAMPLE * (double)p->count, FEW_NODES);
  double low = log(FINEST), high = 0;
  if (nodes_for(p, 0) <= most)
    return 0;
  for (int halving = 0; halving < HALVINGS; halving++)
    *(nodes_for(p, exp((low + high) / 2)) > most ? &low : &high) = (low + high) / 2;
  return exp(high);
}

bool mfa_mesh_place_lines(const mfa_samples *samples, const int degree[2], double area,
                          double box[2][2], mfa_layout *layout) {
  const double total = (double)layout->total;
  sums all = {0};
  for (size_t t = 0; layout->is_cut && t < samples->triangle_count; t++) {
    const sums own = sums_of(samples, layout, t);
    add_sums(&all, &own);
  }
  placing p = {.box = box};
  for (int a = 0; a < 2; a++) {
    const double spacing = layout->is_cut ? all.area / all.extent[1 - a] : sqrt(area / total);
    /* A sliver of a mesh in a large box must not ask for a net far larger than itself. */
    const double extent = box[a][1] - box[a][0],
                 most = 4 * sqrt(total * extent / (box[1 - a][1] - box[1 - a][0]));
    p.mean[a] = extent / floor(mfa_clamp(mfa_min(extent / spacing, most), degree[a], total - 1));
  }
  bool ok = list_wishes(samples, layout, &p);
  const double least = ok ? affordable(&p) : 0;
  for (int a = 0; ok && a < 2; a++) {
    const double steps = walk(&p, a, least, 0, NULL, 0);
    const size_t gaps = (size_t)round(steps);
    free(layout->at[a]);
    if ((ok = MFA_NEW(layout->at[a], layout->count[a] = gaps + 1))) {
      walk(&p, a, least, steps / (double)gaps, layout->at[a], gaps);
      layout->at[a][gaps] = box[a][1];
    }
  }
  free(p.wishes[0]);
  free(p.wishes[1]);
  return ok;
}
