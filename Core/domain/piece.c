#include "domain/piece.h"

#include "domain/flatten.h"

static void count_cells(const mfa_piece *grid, size_t cells[3]) {
  for (size_t a = 0; a < 3; a++)
    cells[a] = mfa_count_along(grid->size, MFA_ON_CELLS, a);
}

static void find_owned_box(mfa_piece *piece) {
  const uint8_t *flags = piece->block->flags[MFA_ON_CELLS];
  size_t cells[3], index[3];
  count_cells(piece, cells);
  for (size_t a = 0; a < 3 && a < piece->dimension; a++)
    *(flags ? &piece->low[a] : &piece->high[a]) = (ptrdiff_t)cells[a];
  for (size_t k = 0; flags && cells[0] && cells[1] && k < cells[0] * cells[1] * cells[2]; k++) {
    mfa_split_index(k, cells, index);
    for (size_t a = 0; !(flags[k] & MFA_GHOST) && a < 3 && a < piece->dimension; a++) {
      piece->low[a] = (ptrdiff_t)mfa_min_size((size_t)piece->low[a], index[a]);
      piece->high[a] = (ptrdiff_t)mfa_max_size((size_t)piece->high[a], index[a] + 1);
    }
  }
}

static mfa_status read_lines(mfa_piece *piece, mfa_error *error) {
  MFA_TRY(mfa_place_samples(piece->block, MFA_ON_POINTS, &piece->corners, error));
  const mfa_samples *samples = &piece->corners.samples;
  memcpy(piece->frame, samples->frame, 3 * sizeof *piece->frame);
  if (samples->w.along)
    memcpy(piece->frame[3], samples->w.along, sizeof *piece->frame);
  memcpy(piece->lines, (const double *[]){samples->at[0], samples->at[1], samples->w.at},
         sizeof piece->lines);
  return MFA_OK;
}

mfa_status mfa_piece_open(const mfa_block *block, const mfa_choice *field,
                          const mfa_fit_options *options, mfa_piece *piece, mfa_error *error) {
  MFA_TRY(mfa_block_check(block, error));
  if (mfa_is_thin(block) && !(block = piece->flat = mfa_flatten(block, options)))
    return MFA_NO_MEMORY(error);
  piece->block = block;
  MFA_TRY(mfa_choose_each(block, field, 1, &piece->field, error));
  const mfa_array *array = mfa_piece_field(piece)->array;
  piece->dimension = (size_t)mfa_dimension_of(block);
  if (piece->dimension < 2 || mfa_elements_of(block).count == 0 ||
      array->count != mfa_count_of(block, array->on))
    return MFA_FAIL(error, MFA_INVALID, "the block has no cells, or no value for each sample");
  piece->bounds = mfa_bounds_of(block);
  if (!mfa_is_grid(block))
    return MFA_OK;
  mfa_squeeze(block, piece->size);
  find_owned_box(piece);
  return mfa_is_straight(block) && !mfa_is_turned(block) ? read_lines(piece, error) : MFA_OK;
}

void mfa_piece_free(mfa_piece *piece) {
  mfa_block_free(piece->flat);
  mfa_chosen_free(&piece->field);
  mfa_sampling_free(&piece->corners);
  mfa_locator_free(&piece->locator);
  free(piece->rim.at);
}

static int compare_facets(const void *first, const void *second) {
  const size_t *a = ((const mfa_facet *)first)->point, *b = ((const mfa_facet *)second)->point;
  return MFA_ORDER2(a[0], b[0], a[1], b[1]);
}

/* An edge that only one owned triangle has is on the border. */
static void find_rim_of_mesh(mfa_piece *piece) {
  const mfa_block *mesh = piece->block;
  for (mfa_element e = mfa_elements_of(mesh); mfa_next_element(mesh, &e);)
    for (size_t m = 0; !(mfa_flags_of(mesh, MFA_ON_CELLS, e.cell) & MFA_GHOST) && m < 3; m++) {
      const size_t a = e.point[m], b = e.point[(m + 1) % 3];
      piece->failed |=
          !MFA_PUSH(piece->rim, (mfa_facet){e.number, {mfa_min_size(a, b), mfa_max_size(a, b)}});
    }
  mfa_facet *edges = piece->rim.at;
  const size_t count = piece->rim.count;
  if (!edges)
    return;
  qsort(edges, count, sizeof *edges, compare_facets);
  piece->rim.count = 0;
  for (size_t start = 0, end = 1; start < count; start = end++) {
    while (end < count && compare_facets(&edges[start], &edges[end]) == 0)
      end++;
    if (end == start + 1)
      edges[piece->rim.count++] = edges[start];
  }
}

static void add_side(mfa_piece *piece, size_t across, bool is_high) {
  size_t cells[3], count[3] = {1, 1, 1}, index[3];
  count_cells(piece, cells);
  for (size_t a = 0; a < piece->dimension; a++)
    count[a] = a == across ? 1 : (size_t)(piece->high[a] - piece->low[a]);
  mfa_element e = mfa_elements_of(piece->block);
  const size_t bit = (size_t)1 << across, first = is_high ? bit : 0;
  for (size_t k = 0; k < count[0] * count[1] * count[2]; k++) {
    mfa_split_index(k, count, index);
    for (size_t a = 0; a < 3; a++)
      index[a] += (size_t)(a == across && is_high ? piece->high[a] - 1 : piece->low[a]);
    mfa_seek_element(piece->block, mfa_join_index(index, cells), &e);
    const mfa_facet facet = {e.number,
                             {e.point[first], e.point[first | ((e.corners - 1) & ~bit)],
                              e.point[first | (across == 0 ? 2 : 1)]}};
    piece->failed |= !MFA_PUSH(piece->rim, facet);
  }
}

void mfa_piece_find_rim(mfa_piece *piece) {
  if (piece->rim.at)
    return;
  if (!mfa_is_grid(piece->block))
    find_rim_of_mesh(piece);
  for (size_t side = 0; piece->low[0] < piece->high[0] && side < 2 * piece->dimension; side++)
    add_side(piece, piece->dimension - 1 - side / 2, side % 2);
}

bool mfa_piece_locate(mfa_piece *piece, const double place[3], double reach, mfa_hit *hit) {
  for (size_t c = 0; c < 3; c++)
    if (place[c] - reach > piece->bounds.high[c] || place[c] + reach < piece->bounds.low[c])
      return false;
  hit->distance = reach;
  if (!piece->lines[0]) {
    piece->failed |=
        !piece->locator.block && !mfa_locator_build(piece->block, MFA_GHOST, &piece->locator);
    return !piece->failed && mfa_locate(&piece->locator, place, hit);
  }
  size_t cells[3], index[3] = {0};
  count_cells(piece, cells);
  for (size_t a = 0; a < piece->dimension && piece->low[a] < piece->high[a]; a++)
    index[a] = (size_t)piece->low[a] + mfa_search(piece->lines[a] + piece->low[a],
                                                  (size_t)(piece->high[a] - piece->low[a]),
                                                  mfa_dot3(place, piece->frame[1 + a]));
  const size_t cell = mfa_join_index(index, cells);
  return !(mfa_flags_of(piece->block, MFA_ON_CELLS, cell) & MFA_GHOST) &&
         mfa_try_element(piece->block, cell, place, hit);
}
