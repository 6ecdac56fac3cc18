/* What to do about a message of the core, in ParaView's terms. This is C, so that the plugin that
 * is written in Python can have it too. */
#pragma once

#include <mfa/message.h>

#define MFA_CUT_OF_MODEL                                                                           \
  "the input is a Slice of a model's control net, whose values are not samples. Apply MFA Slice "  \
  "to the model instead"

/* It follows the core's text. A warning ends with a full stop, and an error does not. */
static inline const char *mfa_paraview_advice(mfa_code code) {
  switch (code) {
  case MFA_CODE_FILL_VALUE:
    return " Set MissingValue in MFA Fit to confirm that, or turn DetectFillValues off to keep it.";
  case MFA_CODE_SUSPECT_VALUE:
    return " If it is a fill value, set MissingValue in MFA Fit.";
  case MFA_CODE_FIT_RIPPLES:
    return " Set Method to Faithful in MFA Fit, with Smoothing if you want fewer spans.";
  case MFA_CODE_MESH_UNRESOLVED:
    return " Use the structured grid if there is one, or Clip to the fine "
           "part. For contours, Contour needs no fit.";
  case MFA_CODE_CHANGED_ARRAY:
    return " Apply a Calculator with any other formula before MFA Fit.";
  case MFA_CODE_CELL_ARRAYS_LEFT_OUT:
    return " Name the others in MFA Fit's Arrays to fit them instead.";
  case MFA_CODE_VOLUMES_APART:
    return " For one surface, apply Resample To Image first; to a model, after MFA Sample.";
  case MFA_CODE_COMPLEXES_APART:
    return " For one complex, apply MFA Sample, and let this filter fit that.";
  case MFA_CODE_NEEDS_SURFACE:
    return ". Apply MFA Slice first";
  case MFA_CODE_SLICED_MESH:
    return " Apply MFA Slice to the volume in place of Slice, after Resample To Image if it is not "
           "a grid.";
  case MFA_CODE_NOT_A_LATITUDE:
    return " with Transform";
  case MFA_CODE_DIFFERENT_BLOCKS:
    return "; apply Extract Block or Merge Blocks first";
  case MFA_CODE_NO_FLOW:
    return ". Apply MFA Sample, and let this filter fit that";
  case MFA_CODE_TORN_GRID:
    return ". Take each side by itself with Extract Subset";
  case MFA_CODE_PERIODIC_MESH:
    return ". Apply Resample To Image first";
  case MFA_CODE_NO_CELLS:
    return ". Apply Delaunay 2D to loose points first";
  case MFA_CODE_POINTS_AND_CELLS:
    return ". Apply Cell Data to Point Data first";
  case MFA_CODE_ONE_FIELD_ONLY:
    return ". Choose the source of the other as Second Input";
  case MFA_CODE_NOT_A_NET:
    return ". Apply MFA Slice to cut a 3D model, and a filter such as Clip or Resample to the "
           "curves or to MFA Sample's output";
  case MFA_CODE_MAGNITUDE_OF_MODEL:
    return ", or apply MFA Sample first and fit the magnitude";
  case MFA_CODE_ALREADY_A_MODEL:
    return ". To fit it again, apply MFA Sample first";
  case MFA_CODE_GRID_HAS_BECOME_CURVED:
    return "; create this filter again";
  default:
    return "";
  }
}
