/* Every warning has a code, and so has every error that the user can do something about. A host can
 * then count messages, leave some out, or add advice in its own terms, without reading their text.
 */
#pragma once

/* Later releases add codes at the end only. Where a warning has numbers, its comment names them. */
typedef enum mfa_code {
  MFA_CODE_NONE, /* an error that has only its status and its text */

  /* Warnings about the input and its fit. */
  MFA_CODE_ALL_MISSING,
  MFA_CODE_FILL_VALUE,        /* the value, which was masked */
  MFA_CODE_SUSPECT_VALUE,     /* the value, which was not masked */
  MFA_CODE_TOLERANCE_NOT_MET, /* the tolerance, and the RMS error over the range */
  MFA_CODE_FIT_RIPPLES,       /* the extrema of the model, and those of the samples */
  MFA_CODE_BROKEN_POINTS,     /* the samples that were masked */
  MFA_CODE_LONGITUDES_UNWRAPPED,
  MFA_CODE_CLOSED_VOLUME,
  MFA_CODE_FOLDED_BORDER,
  MFA_CODE_CHANGED_ARRAY,
  MFA_CODE_CELL_ARRAYS_LEFT_OUT,
  MFA_CODE_VOLUMES_APART,
  MFA_CODE_SURFACES_APART, /* the blocks */
  MFA_CODE_COMPLEXES_APART,

  /* Warnings about a result. */
  MFA_CODE_LEVEL_OUT_OF_RANGE, /* the first such level, and how many there are */
  MFA_CODE_CONSTANT_FIELD,     /* the level */
  MFA_CODE_DEPENDENT_FIELDS,
  MFA_CODE_FLAT_SPANS,        /* the spans */
  MFA_CODE_UNDECIDED_REGIONS, /* the regions */
  MFA_CODE_UNDECIDED_POINTS,  /* the points */
  MFA_CODE_UNDECIDED_CELLS,   /* the cells */
  MFA_CODE_RIPPLED_SPANS,     /* the spans */
  MFA_CODE_LEVEL_CRESTS,
  MFA_CODE_UNPROVED_CLASSES, /* the arcs */
  MFA_CODE_MOSTLY_FIT_ERROR,
  MFA_CODE_MOSTLY_ROUNDING,  /* the spans of which that is true, and all that have curves */
  MFA_CODE_CURVE_ON_BORDER,  /* the edges of spans */
  MFA_CODE_JUMPS,            /* the knot lines */
  MFA_CODE_JUMP_AT_SEAM,     /* the axis */
  MFA_CODE_ROUGH_METRIC,     /* the spans */
  MFA_CODE_DEGENERATE_CELLS, /* the cells */
  MFA_CODE_CREASES,          /* the axis */
  MFA_CODE_IRREGULAR_POINTS, /* the points */
  MFA_CODE_UNJOINED_EXTREMA, /* the extrema */

  /* Errors. */
  MFA_CODE_NEEDS_SURFACE,
  MFA_CODE_NOT_A_LATITUDE,
  MFA_CODE_DIFFERENT_DOMAINS,
  MFA_CODE_DIFFERENT_BLOCKS,
  MFA_CODE_NO_FLOW,
  MFA_CODE_TORN_GRID,
  MFA_CODE_PERIODIC_MESH,
  MFA_CODE_NO_CELLS,
  MFA_CODE_POINTS_AND_CELLS,
  MFA_CODE_ONE_FIELD_ONLY,
  MFA_CODE_NOT_A_NET,
  MFA_CODE_MAGNITUDE_OF_MODEL,
  MFA_CODE_ALREADY_A_MODEL,
  MFA_CODE_GRID_HAS_BECOME_CURVED,

  /* More warnings. */
  MFA_CODE_SETTING_IGNORED, /* its field is the name of the setting */
  MFA_CODE_UNMATCHED_VALUE, /* the missing value that no sample has */
  MFA_CODE_MESH_UNRESOLVED, /* the largest error of the fit, and the range of the samples */
  MFA_CODE_LOST_ARRAY,      /* its field is the name of the array that a model has lost */
  MFA_CODE_ON_SPHERE,
  MFA_CODE_DEGENERATE, /* UndecidedCells, and the cells that have Certified = 0 */
  MFA_CODE_SLICED_MESH,
  MFA_CODE_PLANE_MISSES,
  MFA_CODE_MISSING_STEPS /* their number, and the time of the first */
} mfa_code;
