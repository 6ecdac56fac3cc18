/* Divides a straight grid evenly among the ranks, and brings each the samples that it needs. */
#include "dataset/model_format.h"
#include "distribute/pieces.h"
#include "domain/flatten.h"

/* The box of cells that a rank answers for. The longest axis is halved again and again, as VTK
 * does, so that a grid which ParaView has split is mostly where it is needed already. */
static mfa_extent cells_of_rank(const size_t points[3], size_t rank, size_t ranks) {
  mfa_extent box = {{0}, {points[0] - 1, points[1] - 1, points[2] - 1}};
  while (ranks > 1) {
    size_t axis = 0;
    for (size_t a = 1; a < 3; a++)
      axis = box.end[a] - box.first[a] >= box.end[axis] - box.first[axis] ? a : axis;
    const size_t half = ranks / 2,
                 middle = box.first[axis] + (box.end[axis] - box.first[axis]) * half / ranks;
    if (rank < half)
      box.end[axis] = middle, ranks = half;
    else
      box.first[axis] = middle, ranks -= half, rank -= half;
  }
  return box;
}

/* Finds the box of points that this rank needs. False if it cannot do with less than all; the fit
 * of the whole then tells of any fault. */
static bool plan(const mfa_comm *comm, const mfa_intake *intake, mfa_association on,
                 mfa_spread *spread, mfa_extent *points) {
  const size_t *count = spread->frame->data.count;
  const mfa_extent cells = cells_of_rank(count, comm->rank, comm->ranks);
  size_t axes[3], used = 0; /* the grid's axes that the samples lie along */
  bool ok = true;
  spread->given = (mfa_extent){{0}, {1, 1, 1}};
  for (size_t a = 0; a < 3; a++) {
    points->first[a] = 0, points->end[a] = count[a];
    if (mfa_count_along(count, on, a) < 2)
      continue;
    ok &= cells.first[a] < cells.end[a];
    spread->given.first[used] = cells.first[a];
    spread->given.end[used] = cells.end[a] + (on == MFA_ON_POINTS && cells.end[a] + 1 == count[a]);
    axes[used++] = a;
  }
  const mfa_fit_options options = mfa_intake_options(intake, spread->frame, on);
  mfa_sampling whole = {0};
  mfa_extent needed;
  ok = ok && mfa_place_samples(spread->frame, on, &whole, NULL) == MFA_OK &&
       !whole.positions->mending->unwrapped;
  whole.samples.closure = intake->closure;
  ok = ok && mfa_portion_needs(&whole.samples, &options, &spread->given, &needed, NULL) == MFA_OK;
  for (size_t k = 0; ok && k < used; k++) {
    points->first[axes[k]] = needed.first[k];
    points->end[axes[k]] = needed.end[k] + (on == MFA_ON_CELLS);
  }
  mfa_sampling_free(&whole);
  return ok;
}

/* Packs what a piece has of a box of the whole grid. It is a layer thicker, since a single layer of
 * points has no cells. */
static bool send_part(const mfa_block *piece, const mfa_block *frame, mfa_extent box, size_t rank,
                      mfa_parcel *parcel) {
  for (size_t a = 0; a < 3; a++) {
    const size_t first = (size_t)(piece->data.first[a] - frame->data.first[a]),
                 count = piece->data.count[a];
    if (box.end[a] <= first || box.first[a] >= first + count)
      return true;
    box.first[a] = box.first[a] > first ? box.first[a] - first - 1 : 0;
    box.end[a] = mfa_min_size(box.end[a] - first + 1, count);
  }
  return mfa_send_block(piece, rank, &box, true, parcel);
}

static bool exchange(mfa_comm *comm, const mfa_block *piece, const mfa_block *frame,
                     const mfa_extent *needed, mfa_arrivals *arrivals) {
  mfa_gathered boxes;
  mfa_parcel sent = {0}, received = {0};
  size_t *bytes = NULL;
  bool ok = mfa_halo_gather(&comm->halo, needed, 1, sizeof *needed, &boxes) &&
            MFA_NEW_ZEROED(bytes, comm->ranks);
  for (size_t r = 0; ok && piece && r < comm->ranks; r++) {
    const size_t before = sent.count;
    ok = r == comm->rank || send_part(piece, frame, ((mfa_extent *)boxes.at)[r], comm->rank, &sent);
    bytes[r] = sent.count - before;
  }
  ok = ok && mfa_comm_exchange(comm, &sent, bytes, &received);
  ok = mfa_receive_blocks(received.at, ok ? received.count : 0, arrivals) && ok;
  free(boxes.at);
  free(sent.at);
  free(bytes);
  return ok;
}

/* The pieces are merged in the order of their ranks, so all get the same bits where they overlap.
 */
static mfa_status collect(mfa_comm *comm, const mfa_block *piece, const mfa_extent *needed,
                          mfa_spread *spread, mfa_error *error) {
  mfa_arrivals arrivals = {0};
  const mfa_block **pieces = NULL;
  mfa_block *data = spread->data = mfa_block_create();
  mfa_status status = MFA_OK;
  if (data && exchange(comm, piece, spread->frame, needed, &arrivals) &&
      (pieces = mfa_allocate(arrivals.blocks.count + 1, sizeof(const mfa_block *)))) {
    size_t own = 0;
    for (size_t k = 0; k < arrivals.blocks.count; k++) {
      own += arrivals.labels.at[k] < comm->rank;
      pieces[k + (piece && arrivals.labels.at[k] > comm->rank)] = arrivals.blocks.at[k];
    }
    if (piece)
      pieces[own] = piece;
    mfa_copy_frame(data, spread->frame);
    for (size_t a = 0; a < 3; a++) {
      data->data.first[a] += (int64_t)needed->first[a];
      data->data.count[a] = needed->end[a] - needed->first[a];
      if (data->data.coordinates[a])
        data->data.coordinates[a] += needed->first[a];
    }
    status =
        mfa_merge_pieces(pieces, arrivals.blocks.count + (piece != NULL), &spread->data, error);
  } else {
    status = MFA_NO_MEMORY(error);
  }
  free(pieces);
  mfa_arrivals_free(&arrivals);
  return status;
}

/* What the ranks vote on. Each gets the largest of every number. */
enum { UNSUITED, ON_CELLS, SIGNATURE, MINUS_SIGNATURE, VOTES };

/* The signature tells whether all pieces have the same arrays. A magnitude is not spread, since its
 * fill values are sought in each of the vector's components by itself. */
static void vote(const mfa_block *piece, const mfa_intake *intake, double votes[VOTES]) {
  mfa_chosen chosen = {0};
  votes[UNSUITED] = !mfa_is_straight(piece) || piece->is_joined || mfa_is_model(piece) ||
                    mfa_intake_choose(intake, piece, &chosen, NULL, NULL) != MFA_OK;
  for (size_t k = 0; k < chosen.list.count; k++) {
    votes[UNSUITED] += chosen.list.at[k].component == MFA_MAGNITUDE;
    votes[ON_CELLS] = chosen.list.at[0].array->on == MFA_ON_CELLS;
  }
  mfa_chosen_free(&chosen);
  enum { MULTIPLIER = 16777619 }; /* that of the FNV hash */
  uint32_t signature = 0;
  for (size_t k = 0; k < piece->arrays.count; k++) {
    const mfa_array *array = &piece->arrays.at[k];
    if (array->on == MFA_ON_WHOLE)
      continue;
    votes[UNSUITED] += array->count != mfa_count_of(piece, array->on);
    for (const char *letter = array->name; *letter; letter++)
      signature = (signature ^ (uint8_t)*letter) * MULTIPLIER;
    const size_t kind[] = {array->on, array->type, array->components, array->roles};
    for (size_t n = 0; n < sizeof kind / sizeof *kind; n++)
      signature = (signature ^ (uint32_t)kind[n]) * MULTIPLIER;
  }
  votes[MINUS_SIGNATURE] = -(votes[SIGNATURE] = signature);
}

mfa_status mfa_spread_grid(mfa_comm *comm, const mfa_block *piece, const mfa_intake *intake,
                           mfa_spread *spread, mfa_error *error) {
  double votes[VOTES] = {0, 0, -INFINITY, -INFINITY};
  if (piece)
    vote(piece, intake, votes);
  if (!mfa_halo_reduce(&comm->halo, MFA_MOST, votes, VOTES))
    return MFA_NO_MEMORY(error);
  if (votes[UNSUITED] > 0 || votes[SIGNATURE] != -votes[MINUS_SIGNATURE])
    return MFA_OK;
  MFA_TRY(mfa_gather_pieces(&comm->halo, piece, false, &spread->frame, error));
  MFA_TRY(mfa_intake_check(intake, spread->frame, error));
  if (mfa_is_thin(spread->frame) || !intake->spreads[mfa_is_volume(spread->frame)])
    return MFA_OK;
  const mfa_association on = votes[ON_CELLS] > 0 ? MFA_ON_CELLS : MFA_ON_POINTS;
  mfa_extent needed;
  bool unsuited = !plan(comm, intake, on, spread, &needed);
  if (!mfa_halo_any(&comm->halo, &unsuited))
    return MFA_NO_MEMORY(error);
  if (unsuited)
    return MFA_OK;
  MFA_TRY(collect(comm, piece, &needed, spread, error));
  /* A masked cell hides points that another rank may have, and a portion may lie wholly in a gap.
   */
  unsuited = spread->data->arrays.count == 0 ||
             (on == MFA_ON_POINTS && mfa_has_flag(spread->data, MFA_ON_CELLS, MFA_MASKED));
  if (!mfa_halo_any(&comm->halo, &unsuited))
    return MFA_NO_MEMORY(error);
  if (unsuited) {
    mfa_block_free(spread->data);
    spread->data = NULL;
  }
  return MFA_OK;
}
