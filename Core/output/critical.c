/* Writes critical points as vertices. */
#include "critical/set.h"
#include "output/output.h"

/* A point of a surface has two parameters and two eigenvalues. */
static mfa_volume_critical point_at(const mfa_critical_set *set, size_t index) {
  const mfa_critical_point *p = mfa_critical_at(set, index);
  return !p ? set->in_volume.at[index]
            : (mfa_volume_critical){{p->parameters[0], p->parameters[1]},
                                    {p->position[0], p->position[1], p->position[2]},
                                    p->value,
                                    {p->eigenvalues[0], p->eigenvalues[1]},
                                    p->type,
                                    0};
}

static bool is_kept(const double *persistence, size_t index, double least) {
  return !persistence || !(least > 0) || persistence[index] >= least;
}

mfa_status mfa_write_critical_points(const mfa_writing *w, const mfa_critical_set *set,
                                     const double *persistence, double least) {
  mfa_block *block = w->block;
  const size_t width = (size_t)w->source->dimension, all = set->summary.count;
  for (size_t k = 0; k < all; k++)
    block->data.vertex_count += is_kept(persistence, k, least);
  double *positions = mfa_add_points(block, MFA_FLOAT64, block->data.vertex_count);
  uint8_t *types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  double *eigenvalues =
      mfa_add_array(block, MFA_ON_POINTS, "HessianEigenvalues", MFA_FLOAT64, width, 0);
  int32_t *indices =
      width == 3 ? mfa_add_plain(block, MFA_ON_POINTS, "MorseIndex", MFA_INT32) : NULL;
  double *values = mfa_add_field(w, 0), *parameters = mfa_add_parameters(w);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  for (size_t k = 0, id = 0; k < all; k++) {
    if (!is_kept(persistence, k, least))
      continue;
    const mfa_volume_critical point = point_at(set, k);
    memcpy(positions + 3 * id, point.position, sizeof point.position);
    memcpy(eigenvalues + width * id, point.eigenvalues, width * sizeof(double));
    if (parameters)
      memcpy(parameters + width * id, point.parameters, width * sizeof(double));
    if (indices)
      indices[id] = point.index;
    types[id] = (uint8_t)point.type;
    values[id++] = point.value;
  }
  mfa_note_classes(block, MFA_ON_POINTS, "NodeType");
  MFA_TRY(mfa_place_on_input(w, parameters));
  double *kept = mfa_add_plain(block, MFA_ON_POINTS, "Persistence", MFA_FLOAT64);
  for (size_t k = 0; kept && k < all; k++)
    if (is_kept(persistence, k, least))
      *kept++ = persistence ? persistence[k] : NAN;
  mfa_add_numbers(block, "UndecidedCells", MFA_INT64,
                  &(double){(double)set->summary.undecided_cells}, 1);
  mfa_add_numbers(block, "SearchedSpans", MFA_INT64, &(double){(double)set->summary.searched_spans},
                  1);
  mfa_add_fit_errors(w);
  return mfa_pool_status(&block->pool, w->error);
}
