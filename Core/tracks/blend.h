/* Between two time steps, the field is the blend (1 - s) f0 + s f1. This evaluates the two fields,
 * and bounds their third derivatives. Their knots may differ, so places are in coordinates of their
 * own, which run from 0 to the greater number of spans along each axis. */
#pragma once

#include "spline/field.h"

/* A field on one span, as a polynomial in the distance from the middle of that. */
typedef struct mfa_span_polynomial {
  size_t key; /* 0 if it is empty */
  double power[MFA_MAX_ORDER][MFA_MAX_ORDER], middle[2], offset;
  double twist; /* bounds the third derivative along any unit vectors */
} mfa_span_polynomial;

enum { MFA_CACHED_SIDE = 4 };

/* It remembers the spans that were used last, so each thread needs its own. */
typedef struct mfa_blend {
  const mfa_field *field[2];
  double size[2], unit;
  mfa_span_polynomial cache[2][MFA_CACHED_SIDE * MFA_CACHED_SIDE];
} mfa_blend;

void mfa_blend_start(mfa_blend *blend, const mfa_field *first, const mfa_field *second);

/* These convert to and from the parameters of one field. A periodic axis is wrapped. */
void mfa_blend_parameters(const mfa_blend *blend, int which, const double at[2], double uv[2]);
void mfa_blend_place(const mfa_blend *blend, int which, const double uv[2], double at[2]);

/* Both fields up to their second derivatives, over the blend's unit. */
void mfa_blend_jets(mfa_blend *blend, const double at[2], double jets[2][MFA_FUUU]);
/* The greater twist of the two, within a distance of a place. */
double mfa_blend_twist(mfa_blend *blend, const double at[2], double reach);
/* Whether a place is in the domain, and is known at both steps. */
bool mfa_blend_holds(const mfa_blend *blend, const double at[2]);
/* Whether the second derivatives of both fields are continuous, as the bound needs. */
bool mfa_blend_is_smooth(const mfa_blend *blend);
