/* Lists curves as a spreadsheet needs them: point by point, with the values of their arc. */
#include "export/export.h"

/* A spreadsheet would run a heading that starts like a formula, and not every writer of CSV escapes
 * quotation marks. */
static const char *heading_for(const char *name, mfa_pool *pool) {
  char *heading = mfa_pool_keep(pool, mfa_allocate(strlen(name) + 2, 1)), *to = heading;
  if (!heading)
    return "";
  if (*name && strchr("=+-@\t\r", *name))
    *to++ = '\'';
  do
    *to++ = (char)(*name == '"' ? '\'' : *name);
  while (*name++);
  return heading;
}

static const mfa_array *find_alike(const mfa_block *block, const mfa_array *like) {
  const mfa_array *own = mfa_find_array(&block->data, like->on, like->name);
  return own && mfa_is_on(block, own, like->on) && own->components == like->components &&
                 !own->text_width == !like->text_width
             ? own
             : NULL;
}

/* An array that some block lacks is left out. */
static void add_column(const mfa_export *job, const mfa_array *first, mfa_block *table) {
  mfa_array like = *first;
  for (size_t b = 0; b < job->count; b++) {
    const mfa_array *own = find_alike(job->blocks[b], first);
    if (!own)
      return;
    like.text_width = mfa_max_size(like.text_width, own->text_width);
  }
  like.name = heading_for(first->name, &table->pool), like.on = MFA_ON_POINTS, like.roles = 0;
  const mfa_array *column = mfa_add_like(table, &like, table->data.points.count);
  for (size_t b = 0, row = 0; column && !table->pool.failed && b < job->count; b++) {
    const mfa_array *own = find_alike(job->blocks[b], first);
    for (size_t cell = 0; cell < mfa_cell_total(job->blocks[b]); cell++) {
      const mfa_run_of_ids run = mfa_cell_ids(job->blocks[b], cell);
      for (size_t k = 0; k < run.count; k++)
        mfa_copy_tuples(column, row++, own, own->on == MFA_ON_CELLS ? cell : mfa_id_at(run, k), 1);
    }
  }
}

mfa_status mfa_make_table(const mfa_export *job, mfa_block *table) {
  for (size_t b = 0; b < job->count; b++)
    for (size_t cell = 0; cell < mfa_cell_total(job->blocks[b]); cell++)
      table->data.points.count += mfa_cell_ids(job->blocks[b], cell).count;
  int64_t *arcs = mfa_add_plain(table, MFA_ON_POINTS, "Arc", MFA_INT64),
          arc = (int64_t)job->first_cell;
  double *xyz[3];
  for (size_t c = 0; c < 3; c++)
    xyz[c] = mfa_add_plain(table, MFA_ON_POINTS, (const char *[]){"X", "Y", "Z"}[c], MFA_FLOAT64);
  MFA_TRY(mfa_pool_status(&table->pool, job->error));
  for (size_t b = 0, row = 0; b < job->count; b++)
    for (size_t cell = 0; cell < mfa_cell_total(job->blocks[b]); cell++, arc++) {
      const mfa_run_of_ids run = mfa_cell_ids(job->blocks[b], cell);
      for (size_t k = 0; k < run.count; k++, row++) {
        arcs[row] = arc;
        for (size_t c = 0; c < 3; c++)
          xyz[c][row] = mfa_value(&job->blocks[b]->data.points, mfa_id_at(run, k), c);
      }
    }
  for (int pass = 0; job->count > 0 && pass < 2; pass++)
    for (size_t k = 0; k < job->blocks[0]->arrays.count; k++)
      if (job->blocks[0]->arrays.at[k].on == (pass ? MFA_ON_POINTS : MFA_ON_CELLS))
        add_column(job, &job->blocks[0]->arrays.at[k], table);
  return mfa_pool_status(&table->pool, job->error);
}
