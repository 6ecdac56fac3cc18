/* Each stage of the core tells of the degenerate places that it meets, in its own units. The user
 * needs one message, with the numbers that the output's arrays have, and only if there is something
 * to do. Flat patches are normal in samples, above all in whole numbers, and Certified marks them.
 */
#include "api/product.h"

/* Of the output's cells: if no more than this lack a certificate, samples give no warning. On an
 * island, all the descending half of a complex ends in the flat sea. */
#define NORMAL_SHARE 0.25
#define NORMAL_SHARE_OF_COMPLEX 0.75

static const char *cause_of(mfa_code code) {
  switch (code) {
  case MFA_CODE_FLAT_SPANS:
    return " On some spans it is flat, or degenerate all over, and nothing is drawn there.";
  case MFA_CODE_UNDECIDED_REGIONS:
    return " Arcs end at regions with a double curve, or with detail that is finer than rounding.";
  case MFA_CODE_RIPPLED_SPANS:
    return " On some spans the samples do not determine the curves, so none are drawn there.";
  case MFA_CODE_LEVEL_CRESTS:
    return " Only the lines on which the gradient vanishes are drawn there, as ridges and valleys.";
  case MFA_CODE_UNDECIDED_POINTS:
    return " Each degenerate point is drawn as one node.";
  case MFA_CODE_UNPROVED_CLASSES:
    return " The class of some arcs is not proved.";
  case MFA_CODE_DEGENERATE_CELLS:
    return " It is constant in places, or has a curve of critical points, or a degenerate one.";
  case MFA_CODE_IRREGULAR_POINTS:
    return " Each plateau, level border or degenerate point counts as one critical point.";
  default:
    return NULL;
  }
}

enum { UNDECIDED, DOUBTFUL, CELLS, COUNTS };

/* Critical points have no certificate, and their type says that they are degenerate. */
static void count_cells(const mfa_making *m, const mfa_part *part, double counts[COUNTS]) {
  const mfa_block *block = part->block;
  const int64_t *undecided = mfa_array_data(block, MFA_ON_WHOLE, "UndecidedCells");
  const uint8_t *certified = mfa_array_data(block, MFA_ON_CELLS, "Certified"),
                *types = mfa_array_data(block, MFA_ON_POINTS, "NodeType");
  if (undecided && !(part->is_shared && m->halo->rank > 0))
    counts[UNDECIDED] += (double)*undecided;
  const size_t cells = block->data.is_copy || !types ? 0 : mfa_count_of(block, MFA_ON_CELLS);
  for (size_t k = 0; k < cells; k++)
    counts[DOUBTFUL] += certified ? !certified[k] : types[k] == MFA_NODE_DEGENERATE;
  counts[CELLS] += (double)cells;
}

mfa_status mfa_sum_up_degenerate(mfa_making *m) {
  mfa_messages *messages = &m->result->messages;
  if (messages->list.count > 0 && !mfa_halo_any(m->halo, &m->has_exact_model))
    return MFA_NO_MEMORY(m->error);
  const char *causes = "";
  bool is_repeated = true;
  size_t kept = 0;
  for (size_t k = 0; k < messages->list.count; k++) {
    const mfa_message message = messages->list.at[k];
    const char *cause = message.status == MFA_OK ? cause_of(message.code) : NULL;
    if (cause && !strstr(causes, cause))
      causes = mfa_pool_text(&m->pool, "%s%s", causes, cause);
    if (cause)
      is_repeated &= message.is_repeated;
    else if (m->has_exact_model || message.code != MFA_CODE_CURVE_ON_BORDER)
      messages->list.at[kept++] = message;
  }
  messages->list.count = kept;
  if (!*causes && !m->pool.failed)
    return MFA_OK;
  double counts[COUNTS] = {0};
  for (size_t k = 0; k < m->result->parts[0].count; k++)
    count_cells(m, &m->result->parts[0].at[k], counts);
  if (!mfa_halo_reduce(m->halo, MFA_SUM, counts, COUNTS))
    return MFA_NO_MEMORY(m->error);
  const double normal =
      m->request.product == MFA_MAKE_MORSE_SMALE ? NORMAL_SHARE_OF_COMPLEX : NORMAL_SHARE;
  if (!m->has_exact_model && counts[DOUBTFUL] < normal * counts[CELLS])
    return m->pool.failed ? MFA_NO_MEMORY(m->error) : MFA_OK;
  const char *text = mfa_pool_text(
      &m->pool,
      "The field is degenerate in places: UndecidedCells is %.0f, and %.0f of the %.0f %s.%s%s",
      counts[UNDECIDED], counts[DOUBTFUL], counts[CELLS],
      m->request.product == MFA_MAKE_CRITICAL_POINTS ? "points have NodeType 4"
                                                     : "cells of the output have Certified = 0",
      causes,
      m->request.product == MFA_MAKE_CONTOUR ? " A slightly different level may avoid that."
                                             : " Smoothing may resolve that.");
  mfa_messages_add(messages, (mfa_message){MFA_CODE_DEGENERATE,
                                           MFA_OK,
                                           text,
                                           NULL,
                                           {counts[UNDECIDED], counts[DOUBTFUL]},
                                           is_repeated});
  return m->pool.failed || messages->pool.failed ? MFA_NO_MEMORY(m->error) : MFA_OK;
}
