/* The parts and the messages of a result. */
#include "api/product.h"

mfa_block *mfa_add_part(mfa_making *m, mfa_part part) {
  if (!MFA_RESERVE(m->result->parts[m->output], 1) || !(part.block = mfa_block_create()))
    return NULL;
  part.block->data.is_copy = part.is_shared && m->halo->rank > 0;
  return MFA_PUSH(m->result->parts[m->output], part) ? part.block : NULL;
}

bool mfa_collect_messages(mfa_halo *halo, mfa_messages *messages) {
  if (halo->ranks == 1)
    return !messages->pool.failed;
  mfa_parcel ours = {0};
  mfa_gathered all = {0};
  bool ok = !messages->pool.failed;
  for (size_t k = 0; k < messages->list.count; k++) {
    const mfa_message *message = &messages->list.at[k];
    ok = ok && mfa_parcel_add(&ours, message, sizeof *message) &&
         mfa_parcel_add_text(&ours, message->text) && mfa_parcel_add_text(&ours, message->field);
  }
  ok = ok && mfa_halo_gather(halo, ours.at, ours.count, 1, &all);
  messages->list.count = 0;
  for (char *next = all.at; ok && next < (char *)all.at + all.count;) {
    mfa_message message = *(const mfa_message *)mfa_parcel_next(&next, sizeof message);
    message.text = mfa_parcel_next_text(&next);
    message.field = mfa_parcel_next_text(&next);
    mfa_messages_add(messages, message);
  }
  free(ours.at);
  free(all.at);
  return ok && !messages->pool.failed;
}

const mfa_dataset *mfa_result_part(const mfa_result *result, int output, size_t index) {
  return output >= 0 && output < MFA_MOST_OUTPUTS && index < result->parts[output].count
             ? &result->parts[output].at[index].block->data
             : NULL;
}

const mfa_message *mfa_result_message(const mfa_result *result, size_t index) {
  return index < result->messages.list.count ? &result->messages.list.at[index] : NULL;
}

const mfa_dataset *mfa_result_totals(const mfa_result *result, int output) {
  return output >= 0 && output < MFA_MOST_OUTPUTS && result->totals[output]
             ? &result->totals[output]->data
             : mfa_result_part(result, output, 0);
}

bool mfa_part_release(const mfa_dataset *part, const void *memory) {
  return mfa_pool_release(&((mfa_block *)part)->pool, memory);
}

void *mfa_allocate_array(size_t count, size_t item_size) {
  return mfa_allocate_output(count, item_size);
}

void mfa_free(void *memory) { free(memory); }

void mfa_result_free(mfa_result *result) {
  for (size_t output = 0; result && output < MFA_MOST_OUTPUTS; output++) {
    for (size_t k = 0; k < result->parts[output].count; k++)
      mfa_block_free(result->parts[output].at[k].block);
    free(result->parts[output].at);
    mfa_block_free(result->totals[output]);
  }
  if (result)
    mfa_messages_free(&result->messages);
  free(result);
}
