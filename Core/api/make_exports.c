/* Makes a table of the input's curves, or writes them as GeoJSON. All its blocks go into one. */
#include "api/product.h"
#include "dataset/cells.h"
#include "export/export.h"

static mfa_status open_export(mfa_making *m, mfa_export *job) {
  *job = (mfa_export){m->inputs->blocks, m->inputs->count, 0, m->halo, m->error};
  size_t cells = 0;
  for (size_t b = 0; b < job->count; b++) {
    const mfa_block *block = job->blocks[b];
    MFA_TRY(mfa_block_check(block, m->error));
    if (mfa_is_grid(block) || block->data.triangle_count > 0 ||
        mfa_cell_total(block) != mfa_count_of(block, MFA_ON_CELLS))
      return MFA_FAIL(
          m->error, MFA_UNSUPPORTED,
          "only curves and single points can be exported, and the input has other cells");
    cells += mfa_cell_total(block);
  }
  return mfa_halo_count_before(m->halo, cells, &job->first_cell) ? MFA_OK : MFA_NO_MEMORY(m->error);
}

static mfa_status make_table(mfa_making *m, mfa_writing *w) {
  mfa_export job;
  MFA_TRY(open_export(m, &job));
  return (w->block = mfa_add_part(m, (mfa_part){0})) ? mfa_make_table(&job, w->block)
                                                     : MFA_NO_MEMORY(m->error);
}

static mfa_status write_geojson(mfa_making *m, mfa_writing *w) {
  mfa_export job;
  (void)w;
  MFA_TRY(open_export(m, &job));
  return mfa_write_geojson(&job, m->request.coordinates, m->request.file_name);
}

/* They need no domains, so they take the input's blocks themselves. */
const mfa_product_rules mfa_table_product = {1, false, false, NULL, make_table, NULL},
                        mfa_geojson_product = {1, false, false, NULL, write_geojson, NULL};
