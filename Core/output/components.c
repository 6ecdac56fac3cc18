/* Measures the area of each component of an isosurface and the volume that it encloses, and drops
 * the small ones. Volumes come from the divergence theorem. */
#include "base/run.h"
#include "output/surface.h"

enum { TRIANGLES_PER_TASK = 1 << 14 };
enum { AREA, VOLUME, SUMS };

typedef struct measuring {
  const mfa_surface_mesh *mesh;
  double origin;        /* an x near the surface, so that large coordinates lose no digits */
  double (*sums)[SUMS]; /* by component */
} measuring;

/* The flux of the vector (x, 0, 0) through a triangle. This gives twice its area as a vector too.
 */
static inline double flux_through(const double *a, const double *b, const double *c, double origin,
                                  double normal[3]) {
  mfa_cross3((double[]){b[0] - a[0], b[1] - a[1], b[2] - a[2]},
             (double[]){c[0] - a[0], c[1] - a[1], c[2] - a[2]}, normal);
  return normal[0] * ((a[0] - origin) + (b[0] - origin) + (c[0] - origin)) * (1.0 / 6);
}

static size_t end_of(const measuring *job, size_t task) {
  return mfa_min_size((task + 1) * TRIANGLES_PER_TASK, job->mesh->summary.triangle_count);
}

/* A triangle with an edge on the border makes the volume of its component NaN. */
static mfa_status measure_some(void *data, size_t task) {
  const measuring *job = data;
  const mfa_isosurface_buffers *out = &job->mesh->out;
  for (size_t k = task * TRIANGLES_PER_TASK, end = end_of(job, task); k < end; k++) {
    const int64_t *ids = out->triangles + 3 * k;
    double normal[3];
    const double flux = flux_through(out->points + 3 * ids[0], out->points + 3 * ids[1],
                                     out->points + 3 * ids[2], job->origin, normal);
    const bool is_open =
        out->node_types[ids[0]] == MFA_NODE_END || out->node_types[ids[1]] == MFA_NODE_END;
    job->mesh->areas[k] = sqrt(mfa_dot3(normal, normal)) / 2;
    job->mesh->volumes[k] = is_open ? NAN : flux;
  }
  return MFA_OK;
}

static mfa_status label_some(void *data, size_t task) {
  const measuring *job = data;
  for (size_t k = task * TRIANGLES_PER_TASK, end = end_of(job, task); k < end; k++) {
    const double *sums = job->sums[job->mesh->out.component_ids[k]];
    job->mesh->areas[k] = sums[AREA], job->mesh->volumes[k] = fabs(sums[VOLUME]);
  }
  return MFA_OK;
}

/* What a component amounts to in a periodic box whose sides are 1 long. */
typedef struct in_box {
  double volume, net[3]; /* the second is its area as a vector, which is 0 if it has an inside */
  bool crosses;          /* a seam */
} in_box;

/* The flux also leaves through the cross-section at the last x. Its area comes from the edges that
 * bound it, and from the line at the last y, whose pieces end where those edges do. */
static void add_in_box(const mfa_surface_mesh *mesh, const int64_t ids[3], in_box *sum) {
  double at[3][3], normal[3];
  for (int k = 0; k < 9; k++) {
    at[k / 3][k % 3] = mfa_share_along(mesh, ids[k / 3], k % 3);
    sum->crosses |= mesh->is_cut[k % 3] && mfa_is_at_end(mesh, ids[k / 3], k % 3, 1);
  }
  sum->volume += flux_through(at[0], at[1], at[2], 0, normal);
  for (int k = 0; k < 3; k++) {
    const int next = (k + 1) % 3;
    sum->net[k] += normal[k] / 2;
    if (mfa_is_at_end(mesh, ids[k], 0, 1) && mfa_is_at_end(mesh, ids[next], 0, 1))
      sum->volume += at[next][2] * mfa_is_at_end(mesh, ids[next], 1, 1) -
                     at[k][2] * mfa_is_at_end(mesh, ids[k], 1, 1) -
                     (at[k][1] + at[next][1]) / 2 * (at[next][2] - at[k][2]);
  }
}

/* If all three axes are periodic, either side of a component is an inside. The smaller one counts.
 */
static bool measure_across_cuts(const measuring *job) {
  const mfa_surface_mesh *mesh = job->mesh;
  in_box *sums = mfa_allocate_zeroed(mesh->summary.components, sizeof *sums);
  if (!sums)
    return false;
  for (size_t k = 0; k < mesh->summary.triangle_count; k++)
    add_in_box(mesh, mesh->out.triangles + 3 * k, &sums[mesh->out.component_ids[k]]);
  const bool is_torus = mesh->is_cut[0] && mesh->is_cut[1] && mesh->is_cut[2];
  for (size_t k = 0; k < mesh->summary.components; k++)
    if (sums[k].crosses && !isnan(job->sums[k][VOLUME]))
      job->sums[k][VOLUME] =
          mfa_norm3(sums[k].net) > 0.5
              ? NAN
              : mesh->box * (sums[k].volume - (is_torus ? round(sums[k].volume) : 0));
  free(sums);
  return true;
}

static mfa_status measure(measuring *job) {
  const mfa_surface_mesh *mesh = job->mesh;
  const mfa_writing *w = mesh->w;
  const size_t count = mesh->summary.triangle_count,
               tasks = (count + TRIANGLES_PER_TASK - 1) / TRIANGLES_PER_TASK;
  if (!mfa_halo_reduce(mesh->halo, MFA_MOST, &job->origin, 1))
    return MFA_NO_MEMORY(w->error);
  MFA_TRY(mfa_run(w->runtime, tasks, measure_some, job, 1, 1, w->error));
  const int32_t *ids = mesh->out.component_ids;
  for (size_t first = 0, k = 0; first < count; first = k) {
    double area = 0, volume = 0;
    for (; k < count && ids[k] == ids[first]; k++)
      area += mesh->areas[k], volume += mesh->volumes[k];
    job->sums[ids[first]][AREA] += area, job->sums[ids[first]][VOLUME] += volume;
  }
  if (!mfa_halo_reduce(mesh->halo, MFA_SUM, (double *)job->sums, SUMS * mesh->summary.components) ||
      (memchr(mesh->is_cut, true, sizeof mesh->is_cut) && !measure_across_cuts(job)))
    return MFA_NO_MEMORY(w->error);
  return mfa_run(w->runtime, tasks, label_some, job, 1, 1, w->error);
}

mfa_status mfa_measure_components(mfa_surface_mesh *mesh) {
  measuring job = {mesh, .origin = mesh->summary.point_count ? mesh->out.points[0] : -DBL_MAX};
  const mfa_status status = MFA_NEW_ZEROED(job.sums, mesh->summary.components)
                                ? measure(&job)
                                : MFA_NO_MEMORY(mesh->w->error);
  free(job.sums);
  return status;
}

typedef struct component {
  double level, area; /* the first is the sort key */
  int32_t id;
} component;

/* Numbers the components that are kept, in their old order. The others get -1. */
static void select_components(mfa_surface_mesh *mesh, component *all, double least,
                              bool is_absolute, int32_t *ids) {
  const size_t count = mesh->summary.components;
  for (size_t k = 0; k < mesh->summary.triangle_count; k++)
    all[mesh->out.component_ids[k]] =
        (component){mesh->out.levels[k], mesh->areas[k], mesh->out.component_ids[k]};
  qsort(all, count, sizeof *all, mfa_compare_doubles);
  for (size_t first = 0, end = 0; first < count;) {
    double largest = 0;
    for (; end < count && all[end].level == all[first].level; end++)
      largest = mfa_max(all[end].area, largest);
    for (; first < end; first++)
      ids[all[first].id] = all[first].area >= least * (is_absolute ? 1 : largest);
  }
  mesh->summary.components = 0;
  for (size_t k = 0; k < count; k++)
    ids[k] = ids[k] ? (int32_t)mesh->summary.components++ : -1;
}

/* Twice what a point adds to the Euler characteristic, with half an edge if it is on the border. */
static int euler_share_of(const mfa_surface_mesh *mesh, int64_t point) {
  const int ring =
      mesh->closes && mesh->is_cut[mesh->around] && mesh->closes[point] == MFA_FIRST_OF_RING ? 2
                                                                                             : 0;
  for (int a = 0; a < 3; a++)
    if (mesh->is_cut[a] && mfa_is_at_end(mesh, point, a, 1))
      return ring;
  return ring + 2 - (mesh->out.node_types[point] == MFA_NODE_END);
}

bool mfa_drop_small_components(mfa_surface_mesh *mesh, double least_area, bool is_absolute) {
  mfa_isosurface_summary *summary = &mesh->summary;
  component *all = NULL;
  int32_t *ids = NULL;
  bool *kept = NULL;
  bool ok = MFA_NEW_ZEROED(all, summary->components) && MFA_NEW_ZEROED(ids, summary->components) &&
            MFA_NEW(kept, summary->triangle_count);
  if (ok)
    select_components(mesh, all, least_area, is_absolute, ids);
  for (size_t k = 0; ok && k < summary->triangle_count; k++)
    kept[k] = (mesh->out.component_ids[k] = ids[mesh->out.component_ids[k]]) >= 0;
  ok = ok && mfa_keep_triangles(mesh, kept);
  int64_t twice = -(int64_t)summary->triangle_count;
  for (size_t k = 0; ok && k < summary->point_count; k++)
    twice += euler_share_of(mesh, (int64_t)k);
  summary->euler_characteristic = twice / 2;
  free(all), free(ids), free(kept);
  return ok;
}
