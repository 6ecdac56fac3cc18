#include "dataset/model_format.h"

bool mfa_is_model(const mfa_block *block) {
  const mfa_dataset *data = &block->data;
  return mfa_find_array(data, MFA_ON_WHOLE, "MFADegree") ||
         mfa_find_array(data, MFA_ON_WHOLE, MFA_KNOT_NAMES[0]) ||
         mfa_find_array(data, MFA_ON_WHOLE, MFA_KNOT_NAMES[1]);
}

bool mfa_is_volume(const mfa_block *block) {
  const size_t *count = block->data.count;
  return mfa_min_size(mfa_min_size(count[0], count[1]), count[2]) > (mfa_is_model(block) ? 1 : 2);
}

bool mfa_describes_model(const char *name) {
  static const char *const own[] = {
      "Degree",   "KnotsU",   "KnotsV",   "KnotsW",         "Format",        "Domain", "Poles",
      "Periodic", "Fields",   "Checksum", "SampleRounding", "LocalRounding", "MaskU",  "MaskV",
      "MaskW",    "RMSError", "MaxError", "Sums",           "Contents"};
  if (strncmp(name, "MFA", 3) != 0)
    return false;
  for (size_t k = 0; k < sizeof own / sizeof *own; k++)
    if (strcmp(name + 3, own[k]) == 0)
      return true;
  return strncmp(name, "MFAMask", 7) == 0 && name[7] && !name[7 + strspn(name + 7, "0123456789")];
}

mfa_checksums mfa_checksums_of(const double *values, size_t count) {
  const double share = 1 / (double)count;
  mfa_checksums found = {0};
  for (size_t k = 0; k < count; k++)
    found.mean_magnitude += fabs(values[k]) * share;
  const double unit = mfa_unit_near(found.mean_magnitude);
  for (size_t k = 0; k < count; k++) {
    /* The weights are the four quarters of the output of Vigna's SplitMix64 generator. */
    uint64_t bits = (k + 1) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    bits ^= bits >> 31;
    const double value = values[k] / unit;
    found.root_mean_square += value * value;
    for (size_t n = 0; n < MFA_WEIGHTED_SUMS; n++)
      found.sums[n] += value * (double)(int16_t)(bits >> 16 * n);
  }
  found.root_mean_square = sqrt(found.root_mean_square * share) * unit;
  for (size_t n = 0; n < MFA_WEIGHTED_SUMS; n++)
    found.sums[n] = found.sums[n] * sqrt(share) / -INT16_MIN * unit;
  return found;
}

bool mfa_holds_control_values(const mfa_array *array) {
  bool finite = !array->text_width;
  for (size_t k = 0; finite && k < array->count; k++)
    for (size_t c = 0; c < array->components; c++)
      finite &= fabs(mfa_value(array, k, c)) <= DBL_MAX / 4;
  return finite;
}
