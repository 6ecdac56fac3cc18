#include "isosurface/vertices.h"

bool mfa_vertex_table_reserve(mfa_vertex_table *table, size_t extra) {
  const size_t needed = 2 * (table->count + extra); /* so that searches stay short */
  if (needed <= table->size)
    return true;
  mfa_vertex_table larger = {.size = mfa_max_size(4 * table->size, 2), .count = table->count};
  while (larger.size < needed)
    larger.size *= 2;
  if (!MFA_NEW_ZEROED(larger.entries, larger.size))
    return false;
  for (size_t k = 0; k < table->size; k++)
    if (!mfa_entry_is_free(&table->entries[k]))
      *mfa_vertex_find(&larger, table->entries[k].vertex) = table->entries[k];
  free(table->entries);
  *table = larger;
  return true;
}
