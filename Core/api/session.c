/* Runs a product on each domain of a session's input, and sees to it that the ranks succeed and
 * fail together. */
#include "api/product.h"
#include "dataset/model_format.h"

static const mfa_product_rules *const PRODUCTS[] = {
    [MFA_MAKE_CONTOUR] = &mfa_contour_product,
    [MFA_MAKE_JACOBI_SET] = &mfa_curves_product,
    [MFA_MAKE_RIDGE_VALLEY] = &mfa_curves_product,
    [MFA_MAKE_CRITICAL_POINTS] = &mfa_critical_product,
    [MFA_MAKE_MORSE_SMALE] = &mfa_complex_product,
    [MFA_MAKE_MODEL] = &mfa_model_product,
    [MFA_MAKE_SAMPLES] = &mfa_samples_product,
    [MFA_MAKE_MEASURES] = &mfa_measures_product,
    [MFA_MAKE_FILE_MODEL] = &mfa_file_product,
    [MFA_MAKE_SYNTHETIC_MODEL] = &mfa_synthetic_product,
    [MFA_MAKE_SLICE] = &mfa_slice_product,
    [MFA_MAKE_TABLE] = &mfa_table_product,
    [MFA_MAKE_GEOJSON] = &mfa_geojson_product,
    [MFA_MAKE_TIME_STEP] = &mfa_step_product,
    [MFA_MAKE_TRACKS] = &mfa_tracks_product};

struct mfa_session {
  mfa_input inputs[2];
  mfa_error failure[2]; /* of setting each input */
  mfa_domains domains[2];
  mfa_parcel keys[2]; /* that those were found with */
  mfa_kept *kept;     /* for each domain of the first input */
  mfa_series series;
  bool is_temporary;
};

mfa_session *mfa_session_create(void) { return mfa_allocate_zeroed(1, sizeof(mfa_session)); }

static void forget_domains(mfa_session *session, int port) {
  for (size_t k = 0; session->kept && k < session->domains[0].list.count; k++)
    mfa_kept_forget(&session->kept[k], port);
  if (port == 0) {
    free(session->kept);
    session->kept = NULL;
  }
  mfa_domains_free(&session->domains[port]);
}

static mfa_status adopt_blocks(mfa_input *input, const mfa_dataset *blocks, size_t count,
                               mfa_error *error) {
  if ((unsigned)input->kind > MFA_INPUT_LEVELS || (count > 0 && !blocks) ||
      (input->kind < MFA_INPUT_BLOCKS && count > input->kind))
    return MFA_FAIL(error, MFA_INVALID, "the input's blocks are null, or too many for its kind");
  if (count > 0 && !(input->blocks = mfa_allocate(count, sizeof(mfa_block *))))
    return MFA_NO_MEMORY(error);
  bool has_ids = false;
  for (size_t k = 0; k < count; k++) {
    mfa_block *block =
        mfa_block_adopt((const mfa_dataset *)((const char *)blocks + k * blocks->size));
    if (!block)
      return MFA_NO_MEMORY(error);
    has_ids |= block->data.id != 0;
    input->blocks[input->count++] = block;
  }
  input->count = 0;
  for (size_t k = 0; k < count; k++) {
    mfa_block *block = input->blocks[k];
    block->data.id = has_ids ? block->data.id : k;
    if (block->data.fault || mfa_count_of(block, MFA_ON_POINTS) > 0)
      input->blocks[input->count++] = block;
    else
      mfa_block_free(block);
  }
  return MFA_OK;
}

void mfa_session_set_input(mfa_session *session, int port, mfa_input_kind kind,
                           const mfa_dataset *blocks, size_t count) {
  if (port != 0 && port != 1) {
    mfa_describe(&session->failure[0], MFA_INVALID, "there is no input %d", port);
    return;
  }
  mfa_input *input = &session->inputs[port];
  forget_domains(session, port);
  for (size_t k = 0; k < input->count; k++)
    mfa_block_free(input->blocks[k]);
  free(input->blocks), free(session->keys[port].at);
  session->keys[port] = (mfa_parcel){0};
  *input = (mfa_input){.kind = kind};
  session->failure[port].status = adopt_blocks(input, blocks, count, &session->failure[port]);
}

void mfa_session_free(mfa_session *session) {
  for (int port = 0; session && port < 2; port++)
    mfa_session_set_input(session, port, MFA_INPUT_NONE, NULL, 0);
  if (session)
    mfa_series_free(&session->series);
  free(session);
}

/* Only the g of a Jacobi set is joined from the second input. */
static mfa_status find_domains(mfa_session *session, mfa_making *m, int port) {
  mfa_intake intake = m->intake;
  intake.choices += port;
  intake.choice_count = mfa_min_size(intake.choice_count, 1);
  const bool joins =
      m->request.join_blocks && (port == 0 || m->request.product == MFA_MAKE_JACOBI_SET);
  const bool has_blocks = session->inputs[port].kind >= MFA_INPUT_BLOCKS;
  mfa_parcel key = {0};
  const bool ok =
      mfa_parcel_add(&key, (size_t[]){m->halo->rank, m->halo->ranks}, 2 * sizeof(size_t)) &&
      (!joins || !has_blocks || mfa_intake_key(&intake, false, &key));
  bool stale = false;
  mfa_status status = mfa_renew_key(m, &session->keys[port], key, ok, &stale);
  mfa_domains *domains = &session->domains[port];
  if (status == MFA_OK && stale) {
    forget_domains(session, port);
    status = mfa_find_domains(m->halo, &session->inputs[port], joins ? &intake : NULL, domains,
                              m->error);
    if (status == MFA_OK && port == 0 && !MFA_NEW_ZEROED(session->kept, domains->list.count))
      status = MFA_NO_MEMORY(m->error);
  }
  status = mfa_comm_agree(m->comm, status, m->error);
  session->keys[port].count *= status == MFA_OK; /* so that they are sought again */
  mfa_messages_add_all(&m->result->messages, &domains->warnings, !stale);
  return status;
}

static mfa_status prepare(mfa_session *session, const mfa_product_rules *rules, mfa_making *m) {
  for (int port = 0; port < 2; port++)
    if (session->failure[port].status != MFA_OK)
      return (*m->error = session->failure[port]).status;
  if (!rules->has_input)
    return MFA_OK;
  const bool has_blocks = m->inputs[0].kind >= MFA_INPUT_BLOCKS;
  for (int k = 0; has_blocks && k < rules->outputs; k++)
    if (!(m->result->totals[k] = mfa_block_create()))
      return MFA_NO_MEMORY(m->error);
  MFA_TRY(rules->prepare ? rules->prepare(m) : mfa_settle_fit(m, false));
  bool has_data = !has_blocks || m->inputs[0].count > 0;
  if (!mfa_halo_any(m->halo, &has_data))
    return MFA_NO_MEMORY(m->error);
  if (!has_data)
    return MFA_FAIL(m->error, MFA_INVALID, "the input is empty: none of its blocks has data");
  MFA_TRY(mfa_match_missing_values(m));
  MFA_TRY(find_domains(session, m, 0));
  return m->inputs[1].kind != MFA_INPUT_NONE ? find_domains(session, m, 1) : MFA_OK;
}

/* Ends a stretch of work on the current ranks, and returns its status. The first rank lists a
 * failure, with the name of the domain and of the rank that had it. */
static mfa_status conclude(mfa_making *m, mfa_status status, const char *name) {
  mfa_comm *comm = m->comm;
  mfa_messages *messages = &m->result->messages;
  status = mfa_comm_agree(comm, status, m->error);
  if (status != MFA_OK && comm->rank == 0) {
    const char *rank = comm->witness == 0 && !comm->all_failed ? "rank 0: " : "";
    const char *text = mfa_pool_text(&messages->pool, "%s%s%s%s", name ? name : "",
                                     name ? ": " : "", rank, m->error->message);
    mfa_messages_add(messages, (mfa_message){m->error->code, status, text, NULL, {0}, false});
  }
  mfa_comm_recover(comm);
  return status;
}

static void drop_parts(mfa_parts *parts, size_t kept) {
  while (parts->count > kept)
    mfa_block_free(parts->at[--parts->count].block);
}

static mfa_status make_part(const mfa_product_rules *rules, mfa_making *m) {
  const mfa_domain *domain = m->domain;
  mfa_writing w = {.carries = m->request.pass_arrays,
                   .runtime = &m->request.runtime,
                   .halo = m->halo,
                   .error = m->error};
  if (!rules->has_input)
    return rules->make(m, &w);
  if (!(w.block = mfa_add_part(
            m, (mfa_part){NULL, domain->is_shared, domain->reach, domain->family, NULL})))
    return MFA_NO_MEMORY(m->error);
  MFA_TRY(rules->make(m, &w));
  mfa_explain_settings(m, w.source);
  w.block->data.id = domain->id;
  w.block->data.is_copy &= !rules->shares_output && !mfa_source_is_portion(w.source);
  if (w.carries)
    mfa_copy_whole_arrays(w.block, w.source->block, mfa_describes_model);
  return mfa_pool_status(&w.block->pool, m->error);
}

/* If the portions of a grid turn out not to be enough, the ranks start again with the whole. */
static mfa_status try_part(const mfa_product_rules *rules, mfa_making *m) {
  mfa_parts *parts = &m->result->parts[m->output];
  const size_t before = parts->count;
  const mfa_intake intake = m->intake;
  mfa_status status = mfa_comm_agree(m->comm, make_part(rules, m), m->error);
  if (status == MFA_NEEDS_WHOLE) {
    mfa_comm_recover(m->comm);
    drop_parts(parts, before);
    m->intake.spreads[0] = m->intake.spreads[1] = false;
    status = make_part(rules, m);
    m->intake = intake;
  }
  if ((status = conclude(m, status, m->domain->name)) != MFA_OK)
    drop_parts(parts, before);
  return status;
}

/* A failure of the first output is that of all. Only cancelling ends the work on the domains. */
static mfa_status make_parts(mfa_session *session, const mfa_product_rules *rules, mfa_making *m) {
  static const mfa_domain without_input = {.is_shared = true};
  mfa_comm *all = m->comm, alone;
  mfa_status status = mfa_comm_open(NULL, &alone, NULL);
  for (size_t k = 0; k < (rules->has_input ? session->domains[0].list.count : 1) &&
                     (status == MFA_OK || (status != MFA_CANCELLED && m->request.keep_going));
       k++) {
    m->domain = rules->has_input ? &session->domains[0].list.at[k] : &without_input;
    m->kept = rules->has_input ? &session->kept[k] : NULL;
    m->comm = m->domain->is_shared ? all : &alone, m->halo = &m->comm->halo;
    status = MFA_OK;
    for (m->output = 0; status == MFA_OK && m->output < rules->outputs; m->output++)
      status = try_part(rules, m);
    if (m->kept && !m->keeps)
      mfa_kept_forget(m->kept, 0);
  }
  m->comm = all, m->halo = &all->halo;
  return mfa_comm_agree(all, status == MFA_CANCELLED ? status : MFA_OK, m->error);
}

static mfa_status finish(const mfa_product_rules *rules, mfa_making *m) {
  for (m->output = 0; m->output < rules->outputs; m->output++) {
    mfa_block *totals = m->result->totals[m->output];
    if (totals && !mfa_total_fit_errors(m->halo, &m->result->parts[m->output], totals))
      return MFA_NO_MEMORY(m->error);
    if (rules->finish)
      MFA_TRY(rules->finish(m));
  }
  return MFA_OK;
}

static mfa_status run(mfa_session *session, mfa_making *m) {
  if ((size_t)m->request.product >=
      sizeof PRODUCTS / sizeof PRODUCTS[0]) // NOLINT(bugprone-sizeof-expression)
    return MFA_FAIL(m->error, MFA_INVALID, "there is no product %d", (int)m->request.product);
  const mfa_product_rules *rules = PRODUCTS[m->request.product];
  MFA_TRY(mfa_comm_agree(m->comm, MFA_NEW_ZEROED(m->result, 1) ? MFA_OK : MFA_NO_MEMORY(m->error),
                         m->error));
  if (conclude(m, prepare(session, rules, m), NULL) == MFA_OK) {
    MFA_TRY(make_parts(session, rules, m));
    MFA_TRY(finish(rules, m));
  }
  if (!mfa_collect_messages(m->halo, &m->result->messages))
    return MFA_NO_MEMORY(m->error);
  MFA_TRY(mfa_sum_up_degenerate(m));
  const mfa_message *message;
  for (size_t k = 0; !m->request.keep_going && (message = mfa_result_message(m->result, k)); k++)
    if (message->status != MFA_OK)
      return MFA_FAIL_AS(m->error, message->status, message->code, "%s", message->text);
  return MFA_OK;
}

mfa_status mfa_session_run(mfa_session *session, const mfa_request *request, mfa_result **result,
                           mfa_error *error) {
  mfa_error own;
  mfa_comm comm;
  mfa_making m = {.inputs = session->inputs,
                  .seconds = &session->domains[1],
                  .series = &session->series,
                  .error = error ? error : &own,
                  .reach = {INFINITY, -INFINITY},
                  .comm = &comm,
                  .halo = &comm.halo};
  *result = NULL;
  MFA_TRY(mfa_adopt_request(request, &m));
  m.keeps = !m.request.is_last && !session->is_temporary;
  MFA_TRY(mfa_comm_open(m.request.communicator, &comm, m.error));
  m.intake.budget.sharers = (size_t)mfa_max(comm.host.ranks_on_node, 1);
  const mfa_status status = mfa_comm_agree(&comm, run(session, &m), m.error);
  mfa_pool_free(&m.pool);
  if (status == MFA_OK)
    *result = m.result;
  else
    mfa_result_free(m.result);
  return status;
}

mfa_status mfa_compute(const mfa_dataset *blocks, size_t count, const mfa_request *request,
                       mfa_result **result, mfa_error *error) {
  mfa_session session = {.is_temporary = true};
  mfa_session_set_input(&session, 0, count > 1 ? MFA_INPUT_BLOCKS : MFA_INPUT_SINGLE, blocks,
                        count);
  const mfa_status status = mfa_session_run(&session, request, result, error);
  mfa_session_set_input(&session, 0, MFA_INPUT_NONE, NULL, 0);
  mfa_series_free(&session.series);
  return status;
}
