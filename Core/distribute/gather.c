/* Puts a data set that the ranks hold in pieces together again, on each of them. */
#include "dataset/pack.h"
#include "distribute/pieces.h"
#include "domain/assemble.h"

bool mfa_send_block(const mfa_block *block, size_t label, const mfa_extent *box, bool arrays,
                    mfa_parcel *parcel) {
  return mfa_parcel_add(parcel, &label, sizeof label) && mfa_pack(block, box, arrays, parcel);
}

bool mfa_receive_blocks(void *bytes, size_t count, mfa_arrivals *arrivals) {
  arrivals->bytes = bytes;
  for (char *next = bytes; count > 0 && next < (char *)bytes + count;) {
    if (!MFA_RESERVE(arrivals->blocks, 1) || // NOLINT(bugprone-sizeof-expression)
        !MFA_PUSH(arrivals->labels, *(size_t *)mfa_parcel_next(&next, sizeof(size_t))) ||
        !(arrivals->blocks.at[arrivals->blocks.count++] = mfa_unpack(&next)))
      return false;
  }
  return true;
}

bool mfa_gather_blocks(mfa_halo *halo, mfa_parcel *ours, mfa_arrivals *arrivals) {
  mfa_gathered all;
  const bool ok = mfa_halo_gather(halo, ours->at, ours->count, 1, &all);
  free(ours->at);
  *ours = (mfa_parcel){0};
  return mfa_receive_blocks(all.at, ok ? all.count : 0, arrivals) && ok;
}

void mfa_arrivals_free(mfa_arrivals *arrivals) {
  for (size_t k = 0; k < arrivals->blocks.count; k++)
    mfa_block_free(arrivals->blocks.at[k]);
  free(arrivals->blocks.at);
  free(arrivals->labels.at);
  free(arrivals->bytes);
}

/* Lines that no piece has are spaced evenly between their neighbours. */
static void merge_coordinates(const mfa_block *const *pieces, size_t count, size_t a,
                              mfa_block *whole) {
  const size_t size = whole->data.count[a];
  double *all;
  if (!(whole->data.coordinates[a] = MFA_TAKE(&whole->pool, all, size)))
    return;
  for (size_t k = 0; k < size; k++)
    all[k] = NAN;
  for (size_t m = 0; m < count; m++)
    for (size_t k = 0; k < pieces[m]->data.count[a]; k++)
      all[(size_t)(pieces[m]->data.first[a] - whole->data.first[a]) + k] =
          mfa_line_at(pieces[m], a, k);
  for (size_t before = 0, next = 1; next < size; next++) {
    if (isnan(all[next]))
      continue;
    for (size_t k = before + 1; k < next; k++)
      all[k] =
          all[before] + (all[next] - all[before]) * (double)(k - before) / (double)(next - before);
    before = next;
  }
}

static void lay_out(const mfa_block *const *pieces, size_t count, mfa_block *whole) {
  mfa_dataset *data = &whole->data;
  mfa_copy_frame(whole, pieces[0]);
  for (size_t a = 0; a < 3; a++) {
    int64_t end = data->first[a];
    for (size_t m = 0; m < count; m++) {
      const int64_t first = pieces[m]->data.first[a],
                    last = first + (int64_t)pieces[m]->data.count[a];
      data->first[a] = first < data->first[a] ? first : data->first[a];
      end = last > end ? last : end;
    }
    data->count[a] = (size_t)(end - data->first[a]);
    if (data->coordinates[a])
      merge_coordinates(pieces, count, a, whole);
  }
}

mfa_status mfa_merge_pieces(const mfa_block *const *pieces, size_t count, mfa_block **whole,
                            mfa_error *error) {
  for (size_t m = 0; m < count; m++) {
    MFA_TRY(mfa_block_check(pieces[m], error));
    if (mfa_is_grid(pieces[m]) != mfa_is_grid(pieces[0]) ||
        mfa_is_straight(pieces[m]) != mfa_is_straight(pieces[0]))
      return MFA_FAIL(error, MFA_INVALID, "the ranks' pieces of the input are of different kinds");
  }
  const bool has_frame = *whole != NULL;
  if (count == 0 || (!has_frame && !(*whole = mfa_block_create())))
    return count == 0 ? MFA_OK : MFA_NO_MEMORY(error);
  mfa_block *made = *whole;
  const mfa_assembly from = {.blocks = pieces, .count = count};
  mfa_placement *placements;
  if (!mfa_is_grid(pieces[0])) {
    mfa_assemble_mesh(&from, made);
  } else if (MFA_TAKE(&made->pool, placements, count)) {
    if (!has_frame)
      lay_out(pieces, count, made);
    for (size_t m = 0; m < count; m++) {
      placements[m] = MFA_SAME_PLACE;
      for (size_t a = 0; a < 3; a++)
        placements[m].shift[a] = (ptrdiff_t)(pieces[m]->data.first[a] - made->data.first[a]);
    }
    if (!mfa_is_straight(pieces[0]) || has_frame || pieces[0]->arrays.count > 0)
      mfa_assemble_grid(&from, placements, (ptrdiff_t[3]){0}, !mfa_is_straight(pieces[0]), made);
  }
  return mfa_pool_status(&made->pool, error);
}

mfa_status mfa_gather_pieces(mfa_halo *halo, const mfa_block *piece, bool arrays, mfa_block **whole,
                             mfa_error *error) {
  mfa_parcel ours = {0};
  mfa_arrivals all = {0};
  *whole = NULL;
  const bool ok = (!piece || mfa_send_block(piece, 0, NULL, arrays, &ours)) &&
                  mfa_gather_blocks(halo, &ours, &all);
  const mfa_status status =
      ok ? mfa_merge_pieces((const mfa_block *const *)all.blocks.at, all.blocks.count, whole, error)
         : MFA_NO_MEMORY(error);
  free(ours.at);
  mfa_arrivals_free(&all);
  return status;
}
