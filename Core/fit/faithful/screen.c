/* Which spans the limiter must check, from a byte of flags for each control point. */
#include "fit/faithful/limiter.h"

#include <string.h>

/* What flags are about, and so which of them count for a span. */
typedef enum subject {
  POINTS,      /* its own control points */
  STEPS,       /* the steps between those */
  STEPS_AROUND /* all steps from them, and from the control points just before */
} subject;

/* The bits that count at a place along an axis, from the span's first control point. */
static uint8_t counting(const mfa_checking *c, subject about, int axis, size_t place) {
  const bool leaves = about == STEPS && place == c->degree[axis];
  return (uint8_t)~mfa_trend_along(axis, leaves ? MFA_TURNS : 0);
}

static void gather(uint8_t *restrict into, const uint8_t *from, size_t count, uint8_t bits) {
  for (size_t i = 0; i < count; i++)
    into[i] |= from[i] & bits;
}

/* The union of the flags, for each span of a row. `columns` is room to work in. */
static void unite(const mfa_checking *c, const uint8_t *flags, subject about, size_t j,
                  size_t layer, uint8_t *columns, uint8_t *united) {
  const size_t *count = c->draft->count, back = about == STEPS_AROUND;
  memset(columns, 0, count[0]);
  for (size_t z = layer - (layer > 0) * back; z <= layer + c->degree[2]; z++)
    for (size_t y = j - (j > 0) * back; y <= j + c->degree[1]; y++)
      gather(columns, flags + (z * count[1] + y) * count[0], count[0],
             counting(c, about, 1, y - j) & counting(c, about, 2, z - layer));
  memset(united, 0, c->spans[0]);
  for (size_t x = 0; x <= c->degree[0]; x++)
    gather(united, columns + x, c->spans[0], counting(c, about, 0, x));
  gather(united + 1, columns, back * (c->spans[0] - 1), UINT8_MAX);
}

/* A span whose control values are in order along an axis has no critical point. On any other, only
 * a step that none around it opposes can be at fault. */
void mfa_screen_spans(const mfa_checking *c, size_t j, size_t layer, uint8_t *spare,
                      uint8_t *checks) {
  const size_t width = c->draft->count[0];
  uint8_t *faults = spare + width, *lapses = faults + width, *trends = lapses + width;
  unite(c, c->suspect, POINTS, j, layer, spare, checks);
  unite(c, c->fault, STEPS, j, layer, spare, faults);
  unite(c, c->lapse, STEPS, j, layer, spare, lapses);
  unite(c, c->trend, STEPS_AROUND, j, layer, spare, trends);
  const uint8_t all = (uint8_t)((1U << mfa_draft_dimension(c->draft) * MFA_BITS_PER_AXIS) - 1);
  for (size_t i = 0, count = c->spans[0]; i < count; i++)
    checks[i] |= (((faults[i] & ~trends[i]) != 0) & (lapses[i] == all)) ? MFA_CHECK_ORDER : 0;
}
