#include "spline/subdomain.h"

#include "base/array.h"

mfa_extent mfa_extent_widened(mfa_extent extent, size_t by, const size_t count[3]) {
  for (int a = 0; a < 3; a++) {
    extent.first[a] -= mfa_min_size(extent.first[a], by);
    extent.end[a] = mfa_min_size(mfa_min_size(extent.end[a], count[a]) + by, count[a]);
  }
  return extent;
}

mfa_status mfa_require_whole(const mfa_subdomain *subdomain, const char *who, mfa_error *error) {
  return subdomain->ranks == 0
             ? MFA_OK
             : MFA_FAIL(error, MFA_NEEDS_WHOLE, "%s needs the whole model, and not a portion", who);
}

bool mfa_spans_embed(const mfa_portion *portion, int axis, mfa_spans *spans) {
  mfa_spans ours = *spans;
  const size_t first = portion->first[axis], count = portion->spans[axis];
  *spans = (mfa_spans){.count = count};
  const bool ok =
      (spans->breaks = mfa_duplicate(portion->breaks[axis], count + 1, sizeof(double))) &&
      MFA_NEW(spans->basis, count);
  for (size_t k = 0; ok && k < count; k++)
    spans->basis[k] = ours.basis[mfa_min_size(k - mfa_min_size(k, first), ours.count - 1)];
  mfa_spans_free(&ours);
  return ok;
}
