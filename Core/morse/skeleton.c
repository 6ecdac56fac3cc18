/* What a threshold keeps, and its way into the caller's arrays. */
#include "base/run.h"
#include "base/sets.h"
#include "morse/complex.h"

#include <string.h>

enum { LINES_PER_TASK = 256 };
/* Of a period: points that are further apart lie on the two sides of a cut. */
#define JUMP 0.4

typedef struct tally {
  size_t points, arcs, ids;
} tally;

struct mfa_skeleton {
  const mfa_complex *morse;
  mfa_simplification choice;
  double threshold;
  bool has_cuts;           /* a seam is two sides of the picture */
  uint32_t *point_of;      /* by node; MFA_NONE if no arc has it */
  int32_t *keeper;         /* by id */
  int32_t (*beside)[2][2]; /* for outlines, by node and direction: two basins that it leads to */
  tally *before;           /* each task */
  mfa_skeleton_summary summary;
};

/* With no buffers, it only counts. */
typedef struct pen {
  const mfa_skeleton *skeleton;
  const mfa_skeleton_buffers *out;
  const mfa_line *line;
  tally at;
  size_t in_arc; /* ids so far */
  int64_t last;
  double from[3];
} pen;

static bool is_kept(const mfa_skeleton *s, const mfa_line *line) {
  if (!(line->ascends ? s->choice.ascending : s->choice.descending) ||
      (s->choice.lines == MFA_INNER_SEPARATRICES && line->on_border))
    return false;
  return s->beside ? line->weight != MFA_NEVER && s->beside[line->node[0]][!line->ascends][1] >= 0
                   : line->weight >= s->threshold;
}

static void write_point(const mfa_field *field, const mfa_skeleton_buffers *out, size_t k,
                        const double *parameters, double value, mfa_node_type type) {
  const size_t width = field->dimension == 2 ? 2 : 3;
  if (out->points && width == 2)
    mfa_geometry_map(&field->geometry, parameters[0], parameters[1], out->points + 3 * k);
  else if (out->points)
    mfa_geometry_at(&field->geometry, parameters, out->points + 3 * k, NULL);
  for (size_t a = 0; out->parameters && a < width; a++)
    out->parameters[width * k + a] = parameters[a];
  if (out->values)
    out->values[k] = value;
  if (out->node_types)
    out->node_types[k] = (uint8_t)type;
}

static void add_id(pen *p, int64_t id) {
  if (p->out && p->out->connectivity)
    p->out->connectivity[p->at.ids] = id;
  p->at.ids++, p->in_arc++;
  p->last = id;
}

static void end_arc(pen *p) {
  if (p->in_arc == 1)
    add_id(p, p->last);
  const mfa_skeleton_buffers *out = p->out;
  const mfa_line *line = p->line;
  const size_t k = p->at.arcs++;
  p->in_arc = 0;
  if (!out)
    return;
  if (out->offsets)
    out->offsets[k + 1] = (int64_t)p->at.ids;
  if (out->ascending)
    out->ascending[k] = line->ascends;
  if (out->persistence)
    out->persistence[k] = line->weight;
  if (out->on_border)
    out->on_border[k] = line->on_border;
  for (size_t side = 0; out->basin_ids && p->skeleton->beside && side < 2; side++)
    out->basin_ids[2 * k + side] = p->skeleton->beside[line->node[0]][!line->ascends][side];
  if (out->certified)
    out->certified[k] =
        line->proved && !p->skeleton->morse->nodes[line->node[1]].goes[line->ascends];
}

static void draw_to(pen *p, const double *parameters, int64_t id) {
  const mfa_field *field = p->skeleton->morse->field;
  for (int a = 0; p->skeleton->has_cuts && a < 3 && a < field->dimension; a++) {
    if (mfa_field_is_cut(field, a) && p->in_arc > 0 &&
        fabs(parameters[a] - p->from[a]) > JUMP * mfa_spans_extent(&field->spans[a]))
      end_arc(p);
    p->from[a] = parameters[a];
  }
  add_id(p, id);
}

static void draw_point(pen *p, const double *point) {
  const mfa_field *field = p->skeleton->morse->field;
  if (p->out)
    write_point(field, p->out, p->at.points, point, point[field->dimension] * field->unit,
                MFA_NODE_REGULAR);
  draw_to(p, point, (int64_t)p->at.points++);
}

static void draw_flat_point(pen *p, uint32_t index) {
  const mfa_gradient_field *flow = &p->skeleton->morse->flow;
  const mfa_flat_point *flat_point = &flow->flat_points.at[index];
  draw_point(p, (double[4]){mfa_place_parameter(&flow->cells, &flat_point->place, 0),
                            mfa_place_parameter(&flow->cells, &flat_point->place, 1),
                            flow->nodes.at[flat_point->node].value});
}

/* The `count` flat points from this one towards its node, in reverse. Halving needs no memory. */
static void draw_outward(pen *p, uint32_t flat_point, size_t count) {
  if (count == 1)
    draw_flat_point(p, flat_point);
  if (count < 2)
    return;
  uint32_t middle = flat_point;
  for (size_t k = 0; k < count / 2; k++)
    middle = p->skeleton->morse->flow.flat_points.at[middle].towards;
  draw_outward(p, middle, count - count / 2);
  draw_outward(p, flat_point, count / 2);
}

static void draw_node(pen *p, uint32_t node) {
  const mfa_complex *morse = p->skeleton->morse;
  double parameters[3];
  mfa_point_parameters(&morse->points[morse->id_of[node]], parameters);
  draw_to(p, parameters, p->skeleton->point_of[node]);
}

static void draw_line(pen *p, const mfa_line *line) {
  const mfa_gradient_field *flow = &p->skeleton->morse->flow;
  const mfa_flat_point *flat_points = flow->flat_points.at;
  p->line = line;
  draw_node(p, line->node[0]);
  size_t count = 0;
  for (uint32_t k = line->flat_point[0]; k != MFA_NONE && flat_points[k].towards != MFA_NONE;
       k = flat_points[k].towards)
    count++;
  draw_outward(p, line->flat_point[0], count);
  if (p->out || p->skeleton->has_cuts)
    for (size_t k = 0; k < line->count; k++)
      draw_point(p, mfa_line_point_at(p->skeleton->morse, line, k));
  else
    p->at.points += line->count, p->at.ids += line->count;
  for (uint32_t k = line->flat_point[1]; k != MFA_NONE && flat_points[k].towards != MFA_NONE;
       k = flat_points[k].towards)
    draw_flat_point(p, k);
  draw_node(p, line->node[1]);
  end_arc(p);
}

static tally draw_some(const mfa_skeleton *s, const mfa_skeleton_buffers *out, size_t task) {
  pen p = {.skeleton = s, .out = out, .at = s->before[task]};
  const size_t end = mfa_min_size((task + 1) * LINES_PER_TASK, s->morse->lines.count);
  for (size_t k = task * LINES_PER_TASK; k < end; k++)
    if (is_kept(s, &s->morse->lines.at[k]))
      draw_line(&p, &s->morse->lines.at[k]);
  return p.at;
}

static size_t task_count(const mfa_complex *morse) {
  return (morse->lines.count + LINES_PER_TASK - 1) / LINES_PER_TASK;
}

static bool measure(mfa_skeleton *s) {
  const mfa_complex *morse = s->morse;
  const size_t nodes = morse->summary.point_count, tasks = task_count(morse);
  if (!MFA_NEW(s->point_of, nodes) || !MFA_NEW_ZEROED(s->before, tasks + 1))
    return false;
  memset(s->point_of, 0xff, nodes * sizeof *s->point_of);
  for (size_t k = 0; k < 2 * morse->lines.count; k++) {
    uint32_t *point = &s->point_of[morse->lines.at[k / 2].node[k % 2]];
    if (*point == MFA_NONE && is_kept(s, &morse->lines.at[k / 2]))
      *point = (uint32_t)s->before[0].points++;
  }
  for (size_t task = 0; task < tasks; task++)
    s->before[task + 1] = draw_some(s, NULL, task);
  s->summary.point_count = s->before[tasks].points;
  s->summary.arc_count = s->before[tasks].arcs;
  s->summary.connectivity_count = s->before[tasks].ids;
  return true;
}

/* Without the joins that the threshold keeps, each tree has one kept extremum at most. */
static bool find_keepers(mfa_skeleton *s, bool up) {
  const mfa_complex *morse = s->morse;
  const size_t count = morse->summary.point_count;
  uint32_t *sets = mfa_sets_create(count), *kept = mfa_allocate(count, sizeof *kept);
  const bool ok = sets && kept;
  for (size_t k = 0; ok && k < morse->lines.count; k++) {
    const mfa_line *line = &morse->lines.at[k];
    if (line->ascends == up && line->in_tree && line->joined < s->threshold)
      mfa_sets_join(sets, line->node[0], line->node[1]);
  }
  for (int pass = 0; ok && pass < 3; pass++)
    for (uint32_t k = 0; k < count; k++) {
      uint32_t *id = &kept[mfa_sets_find(sets, k)];
      const bool is_extremum = !morse->nodes[k].goes[up];
      if (pass == 0)
        *id = MFA_NONE;
      else if (pass == 1 && is_extremum && morse->id_of[k] < s->summary.kept_points)
        *id = morse->id_of[k];
      else if (pass == 2 && is_extremum)
        s->keeper[morse->id_of[k]] = *id == MFA_NONE ? -1 : (int32_t)*id;
    }
  for (size_t k = 0; ok && s->beside && k < morse->lines.count; k++) {
    const mfa_line *line = &morse->lines.at[k];
    int32_t *two = s->beside[line->node[0]][up];
    const int32_t id = (int32_t)kept[mfa_sets_find(sets, line->node[1])];
    if (line->ascends == up && id >= 0 && id != two[0])
      two[two[0] >= 0] = id;
  }
  free(sets);
  free(kept);
  return ok;
}

static mfa_status simplify(mfa_skeleton *s, const mfa_simplification *given, mfa_error *error) {
  s->choice = mfa_simplification_defaults();
  if (given)
    MFA_TRY(mfa_adopt(&s->choice, sizeof s->choice, given, "simplification", error));
  if (!(s->choice.min_persistence >= 0 && s->choice.min_persistence <= DBL_MAX))
    return MFA_FAIL(error, MFA_INVALID, "the minimum persistence must be a number from 0 on");
  if (s->choice.lines < 0 ||
      s->choice.lines > (s->morse->in_volume ? MFA_INNER_SEPARATRICES : MFA_BASIN_OUTLINES))
    return MFA_FAIL(error, MFA_INVALID, "the choice of lines is unknown");
  for (int a = 0; a < 3; a++)
    s->has_cuts |= mfa_field_is_cut(s->morse->field, a);
  s->threshold = s->choice.min_persistence * s->morse->summary.range;
  const size_t nodes = s->morse->summary.point_count;
  if (!MFA_NEW(s->keeper, nodes) ||
      (s->choice.lines == MFA_BASIN_OUTLINES && !MFA_NEW(s->beside, nodes)))
    return MFA_NO_MEMORY(error);
  if (s->beside)
    memset(s->beside, 0xff, nodes * sizeof *s->beside);
  for (size_t k = 0; k < nodes; k++) {
    s->keeper[k] = -1;
    s->summary.kept_points += s->morse->points[k].threshold >= s->threshold;
  }
  if (!find_keepers(s, false) || !find_keepers(s, true) || !measure(s))
    return MFA_NO_MEMORY(error);
  if (s->summary.point_count > s->morse->max_points)
    return MFA_FAIL(
        error, MFA_TOO_LARGE,
        "the separatrices have more points than the limit of %zu; raise the minimum persistence",
        s->morse->max_points);
  return MFA_OK;
}

mfa_status mfa_complex_simplify(const mfa_complex *morse, const mfa_simplification *simplification,
                                mfa_skeleton **skeleton, mfa_error *error) {
  if (!MFA_NEW_ZEROED(*skeleton, 1))
    return MFA_NO_MEMORY(error);
  (*skeleton)->morse = morse;
  const mfa_status status = simplify(*skeleton, simplification, error);
  if (status != MFA_OK) {
    mfa_skeleton_free(*skeleton);
    *skeleton = NULL;
  }
  return status;
}

const mfa_skeleton_summary *mfa_skeleton_summarise(const mfa_skeleton *skeleton) {
  return &skeleton->summary;
}

static mfa_status write_some(void *data, size_t task) {
  const pen *job = data;
  draw_some(job->skeleton, job->out, task);
  return MFA_OK;
}

mfa_status mfa_skeleton_write(const mfa_skeleton *skeleton, const mfa_skeleton_buffers *buffers,
                              const mfa_runtime *runtime, mfa_error *error) {
  const mfa_complex *morse = skeleton->morse;
  mfa_skeleton_buffers out = mfa_skeleton_buffers_defaults();
  MFA_TRY(mfa_adopt(&out, sizeof out, buffers, "set of buffers", error));
  if (out.offsets)
    out.offsets[0] = 0;
  for (size_t k = 0; k < morse->summary.point_count; k++) {
    const mfa_complex_point *point = &morse->points[morse->id_of[k]];
    double parameters[3];
    mfa_point_parameters(point, parameters);
    if (skeleton->point_of[k] != MFA_NONE)
      write_point(morse->field, &out, skeleton->point_of[k], parameters, point->value, point->type);
  }
  return mfa_run(runtime, task_count(morse), write_some, &(pen){.skeleton = skeleton, .out = &out},
                 1, 1, error);
}

void mfa_skeleton_merge(const mfa_skeleton *skeleton, int32_t *ids, size_t count) {
  for (size_t k = 0; k < count; k++)
    ids[k] = ids[k] >= 0 && (size_t)ids[k] < skeleton->morse->summary.point_count
                 ? skeleton->keeper[ids[k]]
                 : -1;
}

void mfa_skeleton_free(mfa_skeleton *skeleton) {
  if (!skeleton)
    return;
  free(skeleton->point_of);
  free(skeleton->keeper);
  free(skeleton->beside);
  free(skeleton->before);
  free(skeleton);
}
