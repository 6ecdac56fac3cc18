#include "extract/tiles/forms.h"

#include <string.h>

_Static_assert((int)MFA_FORM_ROWS <= (int)MFA_ROW_SPANS, "a row of spans must fit the lanes");

mfa_interval mfa_tile_hull(const mfa_zero *zero, const size_t from[2], const size_t to[2]) {
  const mfa_field *field = zero->field[0];
  size_t first[2], last[2];
  for (int a = 0; a < 2; a++) {
    /* A pole's cap may have shortened the axis. */
    const double *breaks = mfa_zero_axis(zero, a)->breaks;
    const mfa_spans *own = &field->spans[a];
    const bool same = mfa_zero_axis(zero, a) == own;
    first[a] = same ? from[a] : mfa_spans_index(own, mfa_spans_coordinate(own, breaks[from[a]]));
    last[a] = same ? to[a] - 1 : mfa_spans_index(own, mfa_spans_coordinate(own, breaks[to[a]]));
  }
  mfa_interval hull = {INFINITY, -INFINITY};
  for (size_t j = first[1] / MFA_TILE_SPANS; j <= last[1] / MFA_TILE_SPANS; j++)
    for (size_t i = first[0] / MFA_TILE_SPANS; i <= last[0] / MFA_TILE_SPANS; i++) {
      const mfa_interval block = field->tile_range[j * field->tiles[0] + i];
      hull = (mfa_interval){mfa_min(hull.low, block.low), mfa_max(hull.high, block.high)};
    }
  return hull;
}

typedef struct making {
  _Alignas(64) mfa_span_row matrices[MFA_FIELD_PATCH];
  mfa_span_row values[MFA_MAX_ORDER];
  /* The latest rows of the net in Bezier form along u, at their index modulo the order. */
  mfa_span_row rows[MFA_MAX_ORDER][MFA_MAX_ORDER];
  size_t held[MFA_MAX_ORDER], first[MFA_FORM_ROWS];
} making;

static const mfa_span_row *net_row(const mfa_zero *zero, const mfa_forms *forms, size_t j,
                                   making *m) {
  const mfa_field *field = zero->field[0];
  mfa_span_row *row = m->rows[j % MFA_MAX_ORDER];
  if (m->held[j % MFA_MAX_ORDER] != j) {
    const double *values = field->values + j * field->axis[0].count;
    const double scale = 1 / field->unit, offset = forms->offset;
    const size_t count = forms->count[0], degree = (size_t)field->axis[0].degree;
    for (size_t i = 0; i < count; i++)
      for (size_t k = 0; k <= degree; k++)
        m->values[k][i] = values[m->first[i] + k] * scale - offset;
    zero->level->along_u((const mfa_span_row *)m->values, (const mfa_span_row *)m->matrices, row);
    m->held[j % MFA_MAX_ORDER] = j;
  }
  return (const mfa_span_row *)row;
}

void mfa_forms_make(const mfa_zero *zero, const size_t start[2], const size_t to[2],
                    mfa_interval hull, mfa_forms *forms) {
  static const mfa_span_row none[MFA_MAX_ORDER];
  const mfa_field *field = zero->field[0];
  const size_t order = (size_t)zero->order;
  forms->offset = (hull.low + hull.high) / 2 / field->unit;
  forms->relief = (hull.high - hull.low) / field->unit;
  for (int a = 0; a < 2; a++)
    forms->count[a] = to[a] - start[a];
  making m;
  memset(m.matrices, 0, order * order * sizeof *m.matrices);
  memset(m.values, 0, sizeof m.values);
  memset(m.held, 0xff, sizeof m.held);
  for (size_t lane = 0; lane < forms->count[0]; lane++) {
    const mfa_span_basis *u = mfa_zero_basis(zero, 0, start[0] + lane);
    m.first[lane] = u->first;
    for (size_t k = 0; k < order; k++)
      for (size_t i = 0; i < order; i++)
        m.matrices[k * order + i][lane] = u->matrix[k * MFA_MAX_ORDER + i];
  }
  for (size_t j = 0; j < forms->count[1]; j++) {
    const mfa_span_basis *v = mfa_zero_basis(zero, 1, start[1] + j);
    const mfa_span_row *rows[MFA_MAX_ORDER];
    for (size_t k = 0; k < order; k++)
      rows[k] = k <= (size_t)field->axis[1].degree ? net_row(zero, forms, v->first + k, &m) : none;
    zero->level->along_v(rows, v->matrix, forms->patches + j * order * order, forms->low[j],
                         forms->high[j]);
  }
}
