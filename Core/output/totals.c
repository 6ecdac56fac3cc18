#include "output/totals.h"

#include "dataset/model_format.h"

static const char *const NAMES[MFA_TOTALS] = {
    "NumberOfComponents", "NumberOfLoops", "EulerCharacteristic",
    "UndecidedCells",     "MaxError",      "MeanError"};

void mfa_add_totals(mfa_block *block, const double totals[MFA_TOTALS]) {
  for (size_t k = 0; k < MFA_TOTALS; k++)
    if (k >= MFA_TOTAL_MAX_ERROR || !isnan(totals[k]))
      mfa_add_numbers(block, NAMES[k], k >= MFA_TOTAL_MAX_ERROR ? MFA_FLOAT64 : MFA_INT64,
                      &totals[k], 1);
}

/* Raises each field's error to that of any part. Returns the most fields that a part has. */
static double raise_errors(const mfa_parts *parts, const char *name, double *largest) {
  size_t fields = 0;
  for (size_t k = 0; k < parts->count; k++) {
    const mfa_array *own = mfa_find_array(&parts->at[k].block->data, MFA_ON_WHOLE, name);
    fields = mfa_max_size(fields, own ? own->count : 0);
    for (size_t f = 0; own && largest && f < own->count; f++)
      largest[f] = fmax(largest[f], mfa_value(own, f, 0));
  }
  return (double)fields;
}

bool mfa_total_fit_errors(mfa_halo *halo, const mfa_parts *parts, mfa_block *totals) {
  double fields = raise_errors(parts, MFA_FIT_ERROR_NAMES[0], NULL), *largest;
  bool ok = mfa_halo_reduce(halo, MFA_MOST, &fields, 1);
  for (size_t n = 0, count = (size_t)fields; ok && count > 0 && n < 2; n++) {
    if (!(largest = mfa_add_whole(totals, MFA_FIT_ERROR_NAMES[n], MFA_FLOAT64, count)))
      return false;
    raise_errors(parts, MFA_FIT_ERROR_NAMES[n], memset(largest, 0, count * sizeof *largest));
    ok = mfa_halo_reduce(halo, MFA_MOST, largest, count);
  }
  return ok;
}

int mfa_compare_part_names(const void *first, const void *second) {
  const mfa_part_name *a = first, *b = second;
  return MFA_ORDER2(a->id, b->id, a->holder, b->holder);
}

/* Each share of a part has the totals of the whole part, but only its own points. */
typedef struct row {
  mfa_part_name name;
  double totals[MFA_TOTALS], points;
  double first_id; /* of its components, among all */
} row;

static void sum_rows(row *rows, size_t count, double sum[MFA_TOTALS]) {
  double all_points = 0;
  for (size_t start = 0, end = 0; start < count; start = end) {
    double points = 0;
    for (; end < count && mfa_compare_part_names(&rows[start], &rows[end]) == 0; end++) {
      points += rows[end].points;
      rows[end].first_id = sum[MFA_TOTAL_COMPONENTS];
    }
    const double *own = rows[start].totals;
    for (size_t k = 0; k < MFA_TOTAL_MAX_ERROR; k++)
      sum[k] = isnan(own[k]) ? sum[k] : own[k] + (isnan(sum[k]) ? 0 : sum[k]);
    sum[MFA_TOTAL_MAX_ERROR] = mfa_max(own[MFA_TOTAL_MAX_ERROR], sum[MFA_TOTAL_MAX_ERROR]);
    sum[MFA_TOTAL_MEAN_ERROR] += own[MFA_TOTAL_MEAN_ERROR] * points;
    all_points += points;
  }
  sum[MFA_TOTAL_MEAN_ERROR] /= mfa_max(all_points, 1);
}

bool mfa_sum_parts(mfa_halo *halo, const mfa_parts *parts, mfa_block *totals) {
  row *ours = mfa_allocate(parts->count, sizeof *ours);
  for (size_t k = 0; ours && k < parts->count; k++) {
    const mfa_dataset *data = &parts->at[k].block->data;
    ours[k] = (row){mfa_name_part(halo, &parts->at[k]), .points = (double)data->points.count};
    for (size_t n = 0; n < MFA_TOTALS; n++) {
      const mfa_array *total = mfa_find_array(data, MFA_ON_WHOLE, NAMES[n]);
      ours[k].totals[n] =
          total && total->count > 0 && !total->text_width ? mfa_value(total, 0, 0) : NAN;
    }
  }
  mfa_gathered all = {0};
  const bool ok = ours && mfa_halo_gather(halo, ours, parts->count, sizeof *ours, &all);
  if (ok) {
    double sum[MFA_TOTALS] = {0, all.count ? NAN : 0, NAN};
    qsort(all.at, all.count, sizeof *ours, mfa_compare_part_names);
    sum_rows(all.at, all.count, sum);
    mfa_add_totals(totals, sum);
  }
  for (size_t k = 0; ok && k < parts->count; k++) {
    const row *own = bsearch(&ours[k], all.at, all.count, sizeof *ours, mfa_compare_part_names);
    int32_t *ids = mfa_array_data(parts->at[k].block, MFA_ON_CELLS, "ComponentId");
    for (size_t n = 0, cells = mfa_count_of(parts->at[k].block, MFA_ON_CELLS); own && n < cells;
         n++)
      ids[n] += (int32_t)own->first_id;
  }
  free(ours);
  free(all.at);
  return ok && !totals->pool.failed;
}
