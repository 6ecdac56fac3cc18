#include "critical/cells.h"

mfa_status mfa_check_critical_degree(int least, mfa_error *error) {
  return least >= 2 ? MFA_OK
                    : MFA_FAIL(error, MFA_UNSUPPORTED,
                               "critical points need degree 2 or more; the field has degree 1. Fit "
                               "it with a higher degree");
}

void mfa_warn_of_degenerate_cells(mfa_warning *warning, size_t count) {
  if (count > 0)
    mfa_warn(warning,
             "The field is degenerate in %zu cells, which are left undecided: it is constant "
             "there, or its critical points form a curve, or are degenerate. Where they may be one "
             "point, that is output with NodeType 4.",
             count);
}

void mfa_warn_of_creases(mfa_warning *warning, int axis) {
  mfa_warn(warning,
           "Repeated knots along %c give the field creases; extrema on them are not found.",
           "uvw"[axis]);
}
