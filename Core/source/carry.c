/* Takes an input's other arrays along to the points of what is made from it. Those of a model are
 * evaluated as splines, and the rest are interpolated linearly. */
#include "dataset/model_format.h"
#include "source/source.h"

/* Of an axis: a step that is more than rounding, and changes no value that matters. */
#define BESIDE 1e-11

static bool is_on_all_levels(const mfa_block *finest, const mfa_array *array) {
  for (const mfa_block *level = finest->coarser; level; level = level->coarser) {
    const mfa_array *own = mfa_find_array(&level->data, array->on, array->name);
    if (!own || own->type != array->type || own->components != array->components ||
        own->text_width != array->text_width)
      return false;
  }
  return true;
}

static bool is_carried(const mfa_source *source, const mfa_array *array, bool of_model) {
  for (size_t k = 0; k < source->chosen.list.count; k++)
    if (source->chosen.list.at[k].array == array && array->components == 1)
      return false;
  return array->count == mfa_count_of(source->block, array->on) &&
         (!of_model || (array->on == MFA_ON_POINTS && mfa_holds_control_values(array))) &&
         is_on_all_levels(source->block, array);
}

size_t mfa_source_carried_bytes(mfa_source *source) {
  const mfa_block *block = source->block;
  const bool of_model = mfa_is_model(block);
  for (mfa_association on = MFA_ON_POINTS; !source->has_carried && on <= MFA_ON_CELLS; on++)
    for (size_t k = 0; k < block->arrays.count; k++)
      if (block->arrays.at[k].on == on && is_carried(source, &block->arrays.at[k], of_model))
        source->pool.failed |=
            !MFA_PUSH(source->carried, (mfa_carried){&block->arrays.at[k], NULL});
  source->has_carried = true;
  size_t bytes = 0;
  for (size_t k = 0; k < source->carried.count; k++) {
    const mfa_array *array = source->carried.at[k].array;
    bytes += of_model ? array->components * sizeof(double) : mfa_tuple_size(array);
  }
  return bytes;
}

/* The input's points that make up one point of the output, and the cell that it lies in. */
typedef struct stencil {
  size_t count, id[8];
  double weight[8];
  size_t cell;
} stencil;

static void add_point(stencil *s, size_t id, double weight) {
  s->id[s->count] = id, s->weight[s->count] = weight;
  s->count += weight != 0; /* the value may be NaN there */
}

/* The arrays of one block, and the output's. */
typedef struct transfer {
  const mfa_array **from, *to;
  size_t count;
  const mfa_source *source;
} transfer;

/* An array that has the field's mask has its fill value too. */
static bool is_missing(const mfa_source *source, double value) {
  bool missing = !isfinite(value);
  for (size_t k = 0; k < source->fill_count; k++)
    missing |= value == source->fills[k];
  return missing;
}

/* From the known neighbours alone, if there are any. */
static double mix(const transfer *t, const mfa_array *from, const stencil *s, size_t component) {
  double sum = 0, weight = 0;
  size_t known = 0;
  for (size_t m = 0; m < s->count; m++) {
    const double value = mfa_value(from, s->id[m], component);
    if (!is_missing(t->source, value))
      sum += s->weight[m] * value, weight += s->weight[m], known++;
  }
  return known == s->count ? sum : known > 0 ? sum / weight : mfa_value(from, s->id[0], component);
}

static void interpolate(const transfer *t, const stencil *s, size_t point) {
  for (size_t k = 0; k < t->count; k++) {
    const mfa_array *from = t->from[k], *to = &t->to[k];
    if (from->on == MFA_ON_CELLS || s->count < 2 || from->text_width || from->is_label) {
      size_t heaviest = 0;
      for (size_t m = 1; m < s->count; m++)
        heaviest = s->weight[m] > s->weight[heaviest] ? m : heaviest;
      mfa_copy_tuples(to, point, from, from->on == MFA_ON_CELLS ? s->cell : s->id[heaviest], 1);
      continue;
    }
    for (size_t c = 0; c < from->components; c++)
      mfa_store(to, point, c, mix(t, from, s, c));
  }
}

/* In a grid, the parameters give the place between its lines. */
typedef struct lattice {
  size_t dimension;
  const double *at[3];
  size_t count[3];
  double period[3];
  bool of_centres;  /* the lines pass through the centres of the cells */
  size_t before[3]; /* the line before the latest place */

  /* The samples that are blank. Unless it is the coarsest of some nested grids, it leaves
   * the places beside those to the coarser ones. */
  const uint8_t *blank[2];
  bool is_coarsest;
} lattice;

typedef struct between {
  size_t line[2];
  double part;
} between;

static between find_lines(lattice *l, size_t a, double t) {
  const double *at = l->at[a];
  const size_t last = l->count[a] - 1;
  const double gap = at[0] + l->period[a] - at[last];
  size_t *k = &l->before[a];
  t += t < at[0] ? l->period[a] : t > at[0] + l->period[a] ? -l->period[a] : 0;
  if (t < at[*k] || t > at[*k + 1])
    *k = mfa_search(at, last, t);
  if (gap > 0 && t > at[last]) /* across the seam */
    return (between){{last, 0}, mfa_clamp((t - at[last]) / gap, 0, 1)};
  return (between){{*k, *k + 1}, mfa_clamp((t - at[*k]) / (at[*k + 1] - at[*k]), 0, 1)};
}

/* False if the place is left to a coarser grid. */
static bool find_stencil(lattice *l, const double *parameters, stencil *s) {
  const between u = find_lines(l, 0, parameters[0]), v = find_lines(l, 1, parameters[1]),
                w = l->dimension == 3 ? find_lines(l, 2, parameters[2]) : (between){{0}, 0};
  const size_t width = l->count[0], height = l->count[1];
  s->cell =
      l->of_centres
          ? (w.line[w.part > 0.5] * height + v.line[v.part > 0.5]) * width + u.line[u.part > 0.5]
          : (l->before[2] * (height - 1) + l->before[1]) * (width - 1) + l->before[0];
  s->count = 0;
  bool has_blank_point = false;
  double sum = 0;
  for (size_t k = 0; !l->of_centres && k < (size_t)1 << l->dimension; k++) {
    const size_t id = (w.line[k / 4] * height + v.line[k / 2 % 2]) * width + u.line[k % 2];
    const double weight = (k & 1 ? u.part : 1 - u.part) * (k & 2 ? v.part : 1 - v.part) *
                          (k & 4 ? w.part : 1 - w.part);
    const bool is_blank = l->blank[MFA_ON_POINTS] && l->blank[MFA_ON_POINTS][id] && weight > 0;
    add_point(s, id, is_blank ? 0 : weight);
    sum += is_blank ? 0 : weight;
    has_blank_point |= is_blank;
  }
  for (size_t k = 0; has_blank_point && k < s->count; k++)
    s->weight[k] /= sum;
  return l->is_coarsest ||
         !(has_blank_point || (l->blank[MFA_ON_CELLS] && l->blank[MFA_ON_CELLS][s->cell]));
}

/* The lines of a grid's points. Those of a curvilinear one are midway between its cells' centres.
 */
static mfa_status find_corners(const mfa_source *source, const mfa_block *grid,
                               mfa_sampling *corners, lattice *l, mfa_error *error) {
  if (mfa_is_straight(grid))
    MFA_TRY(mfa_place_samples(grid, MFA_ON_POINTS, corners, error));
  mfa_squeeze(grid, l->count);
  for (size_t a = 0; a < l->dimension; a++) {
    const double *centres = source->lines[a];
    const size_t last = l->count[a] - 1;
    double *at;
    if (mfa_is_straight(grid)) {
      l->at[a] = a < 2 ? corners->samples.at[a] : corners->samples.w.at;
      continue;
    }
    if (!(l->at[a] = MFA_TAKE(&corners->pool, at, last + 1)))
      return MFA_NO_MEMORY(error);
    for (size_t k = 1; k < last; k++)
      at[k] = (centres[k - 1] + centres[k]) / 2;
    at[0] = 2 * centres[0] - at[1];
    at[last] = 2 * centres[last - 1] - at[last - 1];
  }
  return MFA_OK;
}

/* Each of some nested grids writes over the coarser ones where it has samples. */
static mfa_status carry_from_grid(const mfa_source *source, const mfa_block *grid,
                                  const double *parameters, transfer *t, mfa_error *error) {
  if (grid->coarser)
    MFA_TRY(carry_from_grid(source, grid->coarser, parameters, t, error));
  const mfa_association on = source->chosen.list.at[0].array->on;
  const bool is_nested = source->block->coarser;
  lattice l = {(size_t)source->dimension, .is_coarsest = !grid->coarser};
  memcpy(l.at, source->lines, sizeof l.at);
  memcpy(l.count, source->line_count, sizeof l.count);
  if (!is_nested)
    memcpy(l.period, source->period, sizeof l.period);
  for (size_t k = 0; k < t->count; k++)
    t->from[k] = mfa_find_array(&grid->data, t->from[k]->on, t->from[k]->name);
  l.of_centres = on == MFA_ON_CELLS && t->from[0]->on == MFA_ON_CELLS && !is_nested;
  mfa_sampling corners = {0};
  l.blank[on] = mfa_find_hidden(grid, on, 0, &corners.pool);
  mfa_status status = mfa_pool_status(&corners.pool, error);
  if (status == MFA_OK && (is_nested || (on == MFA_ON_CELLS && !l.of_centres)))
    status = find_corners(source, grid, &corners, &l, error);
  stencil s = {0};
  for (size_t k = 0; status == MFA_OK && k < t->to->count; k++)
    if (find_stencil(&l, parameters + l.dimension * k, &s))
      interpolate(t, &s, k);
  mfa_sampling_free(&corners);
  return status;
}

/* The next point of a curve is often in the same triangle, which then narrows the search. */
static mfa_status carry_from_mesh(mfa_source *source, const double *points, const transfer *t,
                                  mfa_error *error) {
  if (!source->locator.block && !mfa_locator_build(source->block, 0, &source->locator))
    return MFA_NO_MEMORY(error);
  mfa_hit hit = {.element = mfa_elements_of(source->block)};
  mfa_seek_element(source->block, 0, &hit.element);
  for (size_t k = 0; k < t->to->count; k++) {
    hit.distance = INFINITY;
    (void)mfa_try_element(source->block, hit.element.number, points + 3 * k, &hit);
    (void)mfa_locate(&source->locator, points + 3 * k, &hit);
    stencil s = {.cell = hit.element.cell};
    for (size_t m = 0; m < hit.element.corners; m++)
      add_point(&s, hit.element.point[m], hit.weight[m]);
    interpolate(t, &s, k);
  }
  return MFA_OK;
}

/* A curve ends exactly on the edge of a mask, and rounding may put that end on either side. */
static double value_beside(const mfa_field *field, const double *parameters) {
  double value = NAN, at[3];
  for (int corner = 0; isnan(value) && corner < 1 << field->dimension; corner++) {
    for (size_t a = 0; a < (size_t)field->dimension; a++)
      at[a] =
          parameters[a] + (corner >> a & 1 ? BESIDE : -BESIDE) * mfa_spans_extent(&field->spans[a]);
    mfa_field_values(field, at, 1, &value, 1);
  }
  return value;
}

static mfa_status carry_spline(mfa_source *source, mfa_carried *carried, const double *parameters,
                               const mfa_array *to, mfa_error *error) {
  if (!carried->splines &&
      !(carried->splines =
            mfa_pool_keep(&source->pool, mfa_allocate_zeroed(to->components, sizeof(mfa_field *)))))
    return MFA_NO_MEMORY(error);
  for (size_t c = 0; c < to->components; c++) {
    const mfa_scalar scalar = {carried->array->name, carried->array, (int)c};
    double errors[2];
    if (!carried->splines[c])
      MFA_TRY(mfa_read_model_field(source->block, &scalar, source->closure,
                                   source->fields[0].spline, &carried->splines[c], errors, NULL,
                                   error));
    mfa_field_values(carried->splines[c], parameters, to->count, (double *)to->data + c,
                     to->components);
    double *value = (double *)to->data + c;
    for (size_t k = 0; carried->splines[c]->mask.valid && k < to->count;
         k++, value += to->components)
      if (isnan(*value))
        *value = value_beside(carried->splines[c], parameters + k * (size_t)source->dimension);
  }
  return MFA_OK;
}

mfa_status mfa_source_carry(mfa_source *source, const double *parameters, mfa_block *output,
                            mfa_error *error) {
  const size_t count = output->data.points.count, first = output->arrays.count;
  const bool of_model = mfa_is_model(source->block);
  transfer t = {.count = source->carried.count, .source = source};
  t.from = mfa_pool_keep(&output->pool, mfa_allocate(t.count, sizeof(const mfa_array *)));
  for (size_t k = 0; t.from && k < t.count; k++) {
    mfa_array like = *(t.from[k] = source->carried.at[k].array);
    like.roles &= like.on == MFA_ON_POINTS ? MFA_ROLE_VECTORS : 0;
    like.on = MFA_ON_POINTS;
    if (of_model)
      like.type = MFA_FLOAT64, like.tag = 0, like.is_label = false;
    mfa_add_like(output, &like, count);
  }
  if (!t.from || output->pool.failed || source->pool.failed)
    return MFA_NO_MEMORY(error);
  if (count == 0 || t.count == 0)
    return MFA_OK;
  t.to = output->arrays.at + first;
  for (size_t k = 0; of_model && k < t.count; k++)
    MFA_TRY(carry_spline(source, &source->carried.at[k], parameters, &t.to[k], error));
  return of_model ? MFA_OK
         : mfa_is_grid(source->block)
             ? carry_from_grid(source, source->block, parameters, &t, error)
             : carry_from_mesh(source, output->data.points.data, &t, error);
}
