/* Writes critical points as vertices. */
#include "critical/set.h"
#include "output/output.h"

/* The extrema on the border come after the points of the set. */
typedef struct candidates {
  const mfa_critical_set *set;
  const mfa_persistence *persistence;
  size_t count;
  int64_t *ranks; /* 0 if there is no persistence, and -1 for a point that is left out */
} candidates;

/* A point of a surface has two parameters and two eigenvalues. */
static mfa_volume_critical point_at(const candidates *c, size_t index) {
  if (index >= c->set->summary.count) {
    const mfa_complex_point *p = &c->persistence->border.at[index - c->set->summary.count];
    return (mfa_volume_critical){{p->parameters[0], p->parameters[1], p->w},
                                 {p->position[0], p->position[1], p->position[2]},
                                 p->value,
                                 {NAN, NAN, NAN},
                                 p->type,
                                 p->index};
  }
  const mfa_critical_point *p = mfa_critical_at(c->set, index);
  return !p ? c->set->in_volume.at[index]
            : (mfa_volume_critical){{p->parameters[0], p->parameters[1]},
                                    {p->position[0], p->position[1], p->position[2]},
                                    p->value,
                                    {p->eigenvalues[0], p->eigenvalues[1]},
                                    p->type,
                                    0};
}

static double persistence_at(const candidates *c, size_t index) {
  const size_t inner = c->set->summary.count;
  return !c->persistence->of ? NAN
         : index < inner     ? c->persistence->of[index]
                             : c->persistence->border.at[index - inner].persistence;
}

/* A saddle of a volume that has none comes after all that have one. */
static double persistence_or_least(const candidates *c, size_t index) {
  return isnan(persistence_at(c, index)) ? -DBL_MIN : persistence_at(c, index);
}

/* Of points that are equally persistent, the more extreme comes first. */
typedef struct standing {
  double key[3];
  mfa_node_type type;
} standing;

static int compare_standings(const void *a, const void *b) { return mfa_compare_runs(a, b, 3); }

static bool set_ranks(const candidates *c) {
  standing *order = mfa_allocate(c->count, sizeof *order);
  if (!order)
    return false;
  for (size_t k = 0; k < c->count; k++) {
    const mfa_volume_critical p = point_at(c, k);
    order[k] = (standing){
        {-persistence_or_least(c, k), p.type == MFA_NODE_MINIMUM ? p.value : -p.value, (double)k},
        p.type};
  }
  qsort(order, c->count, sizeof *order, compare_standings);
  int64_t ranked[MFA_NODE_JUNCTION + 1] = {0};
  for (size_t k = 0; k < c->count; k++)
    c->ranks[(size_t)order[k].key[2]] = ++ranked[order[k].type];
  free(order);
  return true;
}

/* Returns how many are kept. A degenerate point goes with the saddles. */
static size_t drop_unwanted(const candidates *c, const mfa_request *r) {
  size_t kept = 0;
  for (size_t k = 0; k < c->count; k++) {
    const mfa_node_type type = point_at(c, k).type;
    if ((type == MFA_NODE_MINIMUM   ? r->minima
         : type == MFA_NODE_MAXIMUM ? r->maxima
                                    : r->saddles) &&
        (r->minimum_persistence == 0 ||
         persistence_at(c, k) >=
             r->minimum_persistence * (r->absolute_thresholds ? 1 : c->persistence->range)) &&
        (r->maximum_rank == 0 || c->ranks[k] <= r->maximum_rank))
      kept++;
    else
      c->ranks[k] = -1;
  }
  return kept;
}

mfa_status mfa_write_critical_points(const mfa_writing *w, const mfa_critical_set *set,
                                     const mfa_persistence *persistence,
                                     const mfa_request *request) {
  mfa_block *block = w->block;
  const size_t width = (size_t)w->source->dimension, inner = set->summary.count;
  candidates c = {set, persistence,
                  .count = inner + (request->border ? persistence->border.count : 0)};
  c.ranks = mfa_pool_keep(&block->pool, mfa_allocate_zeroed(c.count, sizeof *c.ranks));
  if (!c.ranks || (persistence->of && !set_ranks(&c)))
    return MFA_NO_MEMORY(w->error);
  block->data.vertex_count = drop_unwanted(&c, request);
  double *positions = mfa_add_points(block, MFA_FLOAT64, block->data.vertex_count);
  uint8_t *types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  double *eigenvalues =
      mfa_add_array(block, MFA_ON_POINTS, "HessianEigenvalues", MFA_FLOAT64, width, 0);
  int32_t *indices =
      width == 3 ? mfa_add_plain(block, MFA_ON_POINTS, "MorseIndex", MFA_INT32) : NULL;
  uint8_t *on_border =
      request->border ? mfa_add_plain(block, MFA_ON_POINTS, "OnBorder", MFA_UINT8) : NULL;
  double *values = mfa_add_field(w, 0), *parameters = mfa_add_parameters(w);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  for (size_t k = 0, id = 0; k < c.count; k++) {
    if (c.ranks[k] < 0)
      continue;
    const mfa_volume_critical point = point_at(&c, k);
    memcpy(positions + 3 * id, point.position, sizeof point.position);
    memcpy(eigenvalues + width * id, point.eigenvalues, width * sizeof(double));
    if (parameters)
      memcpy(parameters + width * id, point.parameters, width * sizeof(double));
    if (indices)
      indices[id] = point.index;
    if (on_border)
      on_border[id] = k >= inner || (persistence->on_border && persistence->on_border[k]);
    types[id] = (uint8_t)point.type;
    values[id++] = point.value;
  }
  mfa_note_classes(block, MFA_ON_POINTS, "NodeType");
  MFA_TRY(mfa_place_on_input(w, parameters));
  double *kept = mfa_add_plain(block, MFA_ON_POINTS, "Persistence", MFA_FLOAT64);
  int64_t *ranks = mfa_add_plain(block, MFA_ON_POINTS, "Rank", MFA_INT64);
  for (size_t k = 0; kept && ranks && k < c.count; k++)
    if (c.ranks[k] >= 0)
      *kept++ = persistence_at(&c, k), *ranks++ = c.ranks[k];
  mfa_add_numbers(block, "UndecidedCells", MFA_INT64,
                  &(double){(double)set->summary.undecided_cells}, 1);
  mfa_add_numbers(block, "SearchedSpans", MFA_INT64, &(double){(double)set->summary.searched_spans},
                  1);
  mfa_add_fit_errors(w);
  return mfa_pool_status(&block->pool, w->error);
}
