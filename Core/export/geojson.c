/* Writes a feature for each arc and each node, as RFC 7946 defines GeoJSON. */
#include "base/system.h"
#include "dataset/cells.h"
#include "export/export.h"
#include "export/json.h"

#include <errno.h>

/* In degrees. */
#define HALF_TURN 180.0
#define AT_POLE 1e-6
#define MOST_PAST 10.0 /* a whole turn, as the seam of a map may be */
/* Of the radius: how far the points of a globe may be from their sphere. */
#define ROUND 1e-3

typedef struct writer {
  mfa_json json;
  mfa_coordinates coordinates;
  bool has_heights;
  const mfa_block *block;
} writer;

/* The greatest of each of these over all points tells what their coordinates can be. */
enum { X, Y, TOP, MINUS_BOTTOM, RADIUS, MINUS_RADIUS, NOT_FINITE, EXTREMES };

static void add_extremes(const mfa_block *block, double most[EXTREMES]) {
  for (size_t n = 0; n < block->data.points.count; n++) {
    double xyz[3];
    mfa_point_at(block, n, xyz);
    const double radius = mfa_norm3(xyz);
    const double own[EXTREMES] = {fabs(xyz[0]), fabs(xyz[1]), xyz[2],           -xyz[2],
                                  radius,       -radius,      !isfinite(radius)};
    for (int k = 0; k < EXTREMES; k++)
      most[k] = mfa_max(own[k], most[k]);
  }
}

/* A circle on a map may be as far from the origin all round as a curve on a globe, but it is level.
 */
static mfa_status choose_coordinates(const mfa_export *job, writer *w) {
  double most[EXTREMES] = {
      [TOP] = -INFINITY, [MINUS_BOTTOM] = -INFINITY, [MINUS_RADIUS] = -INFINITY};
  for (size_t b = 0; b < job->count; b++)
    add_extremes(job->blocks[b], most);
  if (!mfa_halo_reduce(job->halo, MFA_MOST, most, EXTREMES))
    return MFA_NO_MEMORY(job->error);
  if (most[NOT_FINITE] > 0)
    return MFA_FAIL(job->error, MFA_INVALID, "some points are not finite, so they have no place");
  const bool is_map = most[X] <= 4 * HALF_TURN && most[Y] <= HALF_TURN / 2 + AT_POLE;
  if (w->coordinates == MFA_COORDINATES_MAP && !is_map)
    return MFA_FAIL(job->error, MFA_INVALID,
                    "x reaches %g and y %g, so they are not a longitude and a latitude", most[X],
                    most[Y]);
  if (w->coordinates == MFA_COORDINATES_AUTOMATIC)
    w->coordinates = most[RADIUS] + most[MINUS_RADIUS] < ROUND * most[RADIUS] &&
                             most[TOP] + most[MINUS_BOTTOM] > ROUND * most[RADIUS]
                         ? MFA_COORDINATES_GLOBE
                     : is_map && most[X] <= 2 * HALF_TURN + MOST_PAST ? MFA_COORDINATES_MAP
                                                                      : MFA_COORDINATES_UNCHANGED;
  w->has_heights =
      mfa_max(most[TOP], most[MINUS_BOTTOM]) > 0 && w->coordinates != MFA_COORDINATES_GLOBE;
  return MFA_OK;
}

/* A longitude is brought as near as can be to the one before it. */
static void find_position(const writer *w, size_t id, double before, double at[3]) {
  mfa_point_at(w->block, id, at);
  if (w->coordinates == MFA_COORDINATES_GLOBE) {
    const double east = atan2(at[1], at[0]) / MFA_DEGREE;
    at[1] = atan2(at[2], hypot(at[0], at[1])) / MFA_DEGREE;
    at[0] = fabs(at[1]) > HALF_TURN / 2 - AT_POLE ? before : east;
  }
  if (w->coordinates == MFA_COORDINATES_UNCHANGED)
    return;
  at[1] = mfa_clamp(at[1], -HALF_TURN / 2, HALF_TURN / 2);
  if (fabs(at[0] - before) > HALF_TURN)
    at[0] -= 2 * HALF_TURN * round((at[0] - before) / (2 * HALF_TURN));
}

static void add_position(writer *w, const char *before, const double at[3]) {
  mfa_json_add(&w->json, before);
  for (int c = 0; c < 2 + w->has_heights; c++)
    mfa_json_add(&w->json, c ? "," : "["), mfa_json_number(&w->json, at[c]);
  mfa_json_add(&w->json, "]");
}

/* Writes the parts of a line between its crossings of the antimeridian. Returns their number. */
static size_t add_parts(writer *w, mfa_run_of_ids run) {
  double from[3], to[3];
  size_t parts = 0;
  bool is_open = false;
  find_position(w, mfa_id_at(run, 0), 0, from);
  for (size_t k = 1; k < run.count; k++, memcpy(from, to, sizeof to)) {
    find_position(w, mfa_id_at(run, k), from[0], to);
    if (w->coordinates != MFA_COORDINATES_UNCHANGED && fabs(to[0]) > HALF_TURN) {
      const double side = copysign(HALF_TURN, to[0]), part = (side - from[0]) / (to[0] - from[0]);
      const double edge[3] = {side, from[1] + part * (to[1] - from[1]),
                              from[2] + part * (to[2] - from[2])};
      if (part > 0 && !is_open)
        add_position(w, parts++ ? "],[" : "[", from);
      if (part > 0)
        add_position(w, ",", edge);
      memcpy(from, edge, sizeof edge);
      from[0] = -side, to[0] -= 2 * side, is_open = false;
    }
    if (!is_open)
      add_position(w, parts++ ? "],[" : "[", from);
    add_position(w, ",", to), is_open = true;
  }
  mfa_json_add(&w->json, "]");
  return parts;
}

static void add_geometry(writer *w, mfa_run_of_ids run) {
  double at[3];
  mfa_json_add(&w->json, ",\n{\"type\":\"Feature\",\"geometry\":{\"type\":");
  const size_t start = w->json.text.count;
  if (run.count == 1) {
    find_position(w, mfa_id_at(run, 0), 0, at);
    add_position(w, "\"Point\",\"coordinates\":", at);
  } else if (mfa_json_add(&w->json, "\"LineString\",\"coordinates\":"), add_parts(w, run) > 1) {
    w->json.text.count = start;
    mfa_json_add(&w->json, "\"MultiLineString\",\"coordinates\":[");
    add_parts(w, run);
    mfa_json_add(&w->json, "]");
  }
  mfa_json_add(&w->json, "},\"properties\":{");
}

/* The values of a cell and of a point, either of which may be SIZE_MAX. A name is used only once.
 */
static void add_properties(writer *w, size_t cell, size_t number, size_t point) {
  const mfa_block *block = w->block;
  const char *comma = "";
  if (cell != SIZE_MAX && !mfa_find_array(&block->data, MFA_ON_CELLS, "Arc") &&
      !mfa_find_array(&block->data, MFA_ON_POINTS, "Arc")) {
    const uint64_t arc = number;
    mfa_json_add(&w->json, "\"Arc\":"), comma = ",";
    mfa_json_tuple(&w->json, &(mfa_array){.type = MFA_UINT64, .data = &arc, .components = 1}, 0);
  }
  for (const mfa_array *a = block->arrays.at; a < block->arrays.at + block->arrays.count; a++) {
    const bool of_cell = cell != SIZE_MAX && mfa_is_on(block, a, MFA_ON_CELLS);
    if (!of_cell && (point == SIZE_MAX || !mfa_is_on(block, a, MFA_ON_POINTS)))
      continue;
    mfa_json_add(&w->json, comma), comma = ",";
    mfa_json_string(&w->json, a->name, SIZE_MAX);
    if (!of_cell && mfa_find_array(&block->data, MFA_ON_CELLS, a->name) && !w->json.failed)
      w->json.text.count--, mfa_json_add(&w->json, "_2\"");
    mfa_json_add(&w->json, ":");
    mfa_json_tuple(&w->json, a, of_cell ? cell : point);
  }
  mfa_json_add(&w->json, "}}");
}

/* The nodes are the single points, and those on lines whose NodeType is not regular. */
static void add_block(writer *w, size_t first_cell) {
  const mfa_block *block = w->block;
  const mfa_array *types = mfa_find_array(&block->data, MFA_ON_POINTS, "NodeType");
  uint8_t *is_written = mfa_allocate_zeroed(block->data.points.count, 1);
  w->json.failed |= !is_written;
  for (int of_points = 0; of_points < 2; of_points++)
    for (size_t cell = 0; is_written && cell < mfa_cell_total(block); cell++) {
      const mfa_run_of_ids run = mfa_cell_ids(block, cell);
      if (run.count == 0 || (run.count == 1) != of_points)
        continue;
      add_geometry(w, run);
      add_properties(w, cell, first_cell + cell, of_points ? mfa_id_at(run, 0) : SIZE_MAX);
      is_written[mfa_id_at(run, 0)] |= (uint8_t)of_points;
    }
  for (size_t n = 0; is_written && types && mfa_is_on(block, types, MFA_ON_POINTS) &&
                     !types->text_width && n < types->count;
       n++)
    if (!is_written[n] && mfa_value(types, n, 0) != MFA_NODE_REGULAR) {
      add_geometry(w, (mfa_run_of_ids){NULL, 1, n});
      add_properties(w, SIZE_MAX, 0, n);
    }
  free(is_written);
}

/* Each feature starts with a comma, which the first must lose. */
static mfa_status save(const mfa_gathered *features, const char *path, mfa_error *error) {
  const size_t skipped = features->count > 0, size = features->count - skipped;
  FILE *file = fopen(path, "wb");
  bool ok = file && fputs("{\"type\":\"FeatureCollection\",\"features\":[", file) >= 0 &&
            fwrite((const char *)features->at + skipped, 1, size, file) == size &&
            fputs("\n]}\n", file) >= 0;
  if (file && fclose(file) != 0)
    ok = false;
  char reason[128] = "";
  if (!ok)
    (void)mfa_error_text(errno, reason, sizeof reason);
  return ok ? MFA_OK : MFA_FAIL(error, MFA_IO_ERROR, "cannot write '%.240s': %s", path, reason);
}

mfa_status mfa_write_geojson(const mfa_export *job, mfa_coordinates coordinates, const char *path) {
  if (!path || !*path || (unsigned)coordinates > MFA_COORDINATES_UNCHANGED)
    return MFA_FAIL(job->error, MFA_INVALID,
                    "GeoJSON needs the name of a file, and a known kind of coordinates");
  writer w = {.coordinates = coordinates};
  MFA_TRY(choose_coordinates(job, &w));
  for (size_t b = 0, cell = job->first_cell; b < job->count;
       cell += mfa_cell_total(job->blocks[b++]))
    w.block = job->blocks[b], add_block(&w, cell);
  mfa_gathered all = {0};
  const mfa_status status =
      w.json.failed || !mfa_halo_gather(job->halo, w.json.text.at, w.json.text.count, 1, &all)
          ? MFA_NO_MEMORY(job->error)
      : job->halo->rank == 0 ? save(&all, path, job->error)
                             : MFA_OK;
  free(all.at), free(w.json.text.at);
  return status;
}
