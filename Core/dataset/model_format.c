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
      "Degree", "KnotsU",   "KnotsV", "KnotsW",   "Format",         "Domain",
      "Poles",  "Periodic", "Fields", "Checksum", "SampleRounding", "LocalRounding",
      "MaskU",  "MaskV",    "MaskW",  "RMSError", "MaxError"};
  if (strncmp(name, "MFA", 3) != 0)
    return false;
  for (size_t k = 0; k < sizeof own / sizeof *own; k++)
    if (strcmp(name + 3, own[k]) == 0)
      return true;
  return strncmp(name, "MFAMask", 7) == 0 && name[7] && !name[7 + strspn(name + 7, "0123456789")];
}

double mfa_checksum(const double *values, size_t count) {
  const double share = 1 / (double)count;
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    sum += fabs(values[k]) * share;
  return sum;
}

bool mfa_holds_control_values(const mfa_array *array) {
  bool finite = !array->text_width;
  for (size_t k = 0; finite && k < array->count; k++)
    for (size_t c = 0; c < array->components; c++)
      finite &= fabs(mfa_value(array, k, c)) <= DBL_MAX / 4;
  return finite;
}
