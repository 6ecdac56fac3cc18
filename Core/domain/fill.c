/* Fills the arrays of an assembled block, wherever its samples come from. */
#include "domain/assemble.h"

/* How good a block's claim to a sample is. */
enum { OWNER, DUPLICATE, GHOST };

struct mfa_filling {
  const mfa_assembly *assembly;
  mfa_block *to;
  mfa_association on;
  size_t first, count; /* of the arrays that are filled, among the result's */
  uint16_t *shares;    /* of each sample: how many blocks have given to it */

  /* The current block. */
  const mfa_block *block;
  const mfa_array **from;
  const uint8_t *hidden;
  int claim;
};

/* Adds an array of the first block, if all the others can fill it too. */
static void add_if_common(const mfa_filling *f, mfa_array like) {
  for (size_t k = 0; k < f->assembly->count; k++) {
    const mfa_block *block = f->assembly->blocks[k];
    const mfa_array *own = mfa_find_array(&block->data, f->on, like.name);
    if (!own || own->components != like.components || own->count != mfa_count_of(block, f->on) ||
        !own->text_width != !like.text_width)
      return;
    if (own->type != like.type)
      like.type = MFA_FLOAT64, like.tag = 0;
    like.text_width = mfa_max_size(like.text_width, own->text_width);
  }
  mfa_add_like(f->to, &like, mfa_count_of(f->to, f->on));
}

static void copy_run(const mfa_filling *f, size_t from, size_t to, size_t count) {
  for (size_t k = 0; count > 0 && k < f->count; k++)
    mfa_copy_tuples(&f->to->arrays.at[f->first + k], to, f->from[k], from, count);
}

static void take_mean(const mfa_filling *f, size_t from, size_t to) {
  for (size_t k = 0; k < f->count; k++) {
    const mfa_array *all = &f->to->arrays.at[f->first + k];
    for (size_t c = 0; mfa_has_fractions(all) && !all->is_label && c < all->components; c++) {
      const double old = mfa_value(all, to, c), value = mfa_value(f->from[k], from, c);
      if (value != old)
        mfa_store(all, to, c, old + (value - old) / f->shares[to]);
    }
  }
}

/* Returns whether this block is the first to give the sample its values. */
static bool admit(mfa_filling *f, size_t from, size_t to) {
  const uint8_t flags = mfa_flags_of(f->block, f->on, from);
  const mfa_array *points = &f->to->data.points;
  if ((flags & MFA_GHOST ? GHOST : flags & MFA_DUPLICATE ? DUPLICATE : OWNER) != f->claim)
    return false;
  if (f->on == MFA_ON_POINTS && points->data && isnan(mfa_value(points, to, 0))) {
    double xyz[3];
    mfa_point_at(f->block, from, xyz);
    for (size_t c = 0; c < 3; c++)
      mfa_store(points, to, c, xyz[c]);
  }
  if ((f->hidden && f->hidden[from]) || (f->claim != OWNER && f->shares[to] > 0))
    return false;
  if (flags & MFA_MASKED && mfa_add_flags(f->to, f->on))
    f->to->flags[f->on][to] = MFA_MASKED;
  if (f->shares[to] < UINT16_MAX)
    f->shares[to]++;
  if (f->shares[to] > 1)
    take_mean(f, from, to);
  return f->shares[to] == 1;
}

/* Samples that are filled for the first time are copied in runs. */
void mfa_fill(mfa_filling *f, size_t from, size_t to, size_t count) {
  const bool plain = !f->block->flags[f->on] && !f->hidden && !f->to->data.points.data;
  size_t start = 0;
  for (size_t k = 0; k < count; k++)
    if (plain && f->shares[to + k] == 0) {
      f->shares[to + k] = 1;
    } else if (!admit(f, from + k, to + k)) {
      copy_run(f, from + start, to + start, k - start);
      start = k + 1;
    }
  copy_run(f, from + start, to + start, count - start);
}

static void blank_the_rest(const mfa_filling *f) {
  const bool masks = !f->assembly->joins || f->assembly->field_on == f->on;
  for (size_t id = 0, count = mfa_count_of(f->to, f->on); id < count; id++) {
    if (f->shares[id] > 0)
      continue;
    if (masks && mfa_add_flags(f->to, f->on))
      f->to->flags[f->on][id] = MFA_MASKED;
    for (const mfa_array *all = f->to->arrays.at + f->first;
         all < f->to->arrays.at + f->first + f->count; all++) {
      memset((char *)mfa_address(all, id, 0), 0, mfa_tuple_size(all));
      for (size_t c = 0; mfa_has_fractions(all) && c < all->components; c++)
        mfa_store(all, id, c, NAN);
    }
  }
}

static void take_from(mfa_filling *f, size_t block, mfa_sample_walk walk, const void *data) {
  mfa_pool pool = {0};
  f->block = f->assembly->blocks[block];
  f->hidden = f->assembly->joins ? mfa_find_hidden(f->block, f->on, 0, &pool) : NULL;
  for (size_t k = 0; k < f->count; k++)
    f->from[k] = mfa_find_array(&f->block->data, f->on, f->to->arrays.at[f->first + k].name);
  if (!(f->to->pool.failed |= pool.failed))
    walk(data, block, f->on, f);
  mfa_pool_free(&pool);
}

static void fill_samples(mfa_filling *f, mfa_sample_walk walk, const void *data) {
  const mfa_assembly *from = f->assembly;
  const mfa_block *first = from->blocks[0];
  f->first = f->to->arrays.count;
  for (size_t k = 0; k < first->arrays.count; k++)
    if (first->arrays.at[k].on == f->on)
      add_if_common(f, first->arrays.at[k]);
  f->count = f->to->arrays.count - f->first;
  f->to->pool.failed |= !MFA_NEW_ZEROED(f->shares, mfa_count_of(f->to, f->on)) ||
                        !(f->from = mfa_allocate(f->count, sizeof(const mfa_array *)));
  for (f->claim = OWNER; f->claim <= (from->joins ? DUPLICATE : GHOST); f->claim++)
    for (size_t k = 0; k < from->count && !f->to->pool.failed; k++)
      if (f->claim == OWNER ||
          mfa_has_flag(from->blocks[k], f->on, f->claim == GHOST ? MFA_GHOST : MFA_DUPLICATE))
        take_from(f, k, walk, data);
  if (!f->to->pool.failed)
    blank_the_rest(f);
  free(f->shares);
  free(f->from);
}

void mfa_fill_block(const mfa_assembly *from, bool with_points, mfa_sample_walk walk,
                    const void *data, mfa_block *to) {
  bool floats = true;
  for (size_t k = 0; k < from->count; k++)
    floats &= from->blocks[k]->data.points.type == MFA_FLOAT32;
  const size_t count = mfa_count_of(to, MFA_ON_POINTS);
  if (with_points && mfa_add_points(to, floats ? MFA_FLOAT32 : MFA_FLOAT64, count))
    for (size_t k = 0; k < 3 * count; k++)
      mfa_store(&to->data.points, k / 3, k % 3, NAN);
  for (mfa_association on = MFA_ON_POINTS; on <= MFA_ON_CELLS && !to->pool.failed; on++)
    fill_samples(&(mfa_filling){.assembly = from, .to = to, .on = on}, walk, data);
  mfa_copy_whole_arrays(to, from->blocks[0], NULL);
}
