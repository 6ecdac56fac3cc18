/* Makes models, from samples, from files and from the paper's formulas, and samples them again. */
#include "api/product.h"
#include "dataset/model_format.h"
#include "mfa/file.h"
#include "spline/model.h"

static mfa_status prepare_samples(mfa_making *m) {
  m->intake.choice_count = 0;
  m->intake.takes_volumes = true;
  return mfa_settle_fit(m, false);
}

static mfa_status make_samples(mfa_making *m, mfa_writing *w) {
  MFA_TRY(mfa_get_fields(m, w));
  return mfa_write_samples(w, &m->request);
}

const mfa_product_rules mfa_samples_product = {1, true, false, prepare_samples, make_samples, NULL};

static mfa_status prepare_model(mfa_making *m) {
  m->intake.names = m->request.arrays;
  m->intake.name_count = m->request.array_count;
  m->intake.writes_model = true;
  m->intake.keeps_layers = m->request.fit == MFA_FIT_INTERPOLATING;
  return prepare_samples(m);
}

static mfa_status fit_source(mfa_making *m, mfa_source *source, mfa_model **model,
                             mfa_block *block) {
  MFA_TRY(mfa_source_open(m->comm, m->domain->block, &m->intake, source, m->error));
  if (mfa_is_model(source->block)) {
    MFA_TRY(mfa_check_is_net(source->block, m->error));
    return MFA_FAIL_AS(m->error, MFA_INVALID, MFA_CODE_ALREADY_A_MODEL,
                       "the input is a model already, and its values are control values");
  }
  MFA_TRY(mfa_source_fit(m->comm, &m->intake, source, model, m->error));
  if (source->is_on_sphere)
    mfa_say(&source->warnings, MFA_CODE_ON_SPHERE, NULL, 0, 0,
            "The grid's x and y are longitudes and latitudes around a pole, so its model lies on a "
            "sphere. For curves on the map, find them on the grid itself.");
  const char **names;
  if (!MFA_TAKE(&source->pool, names, source->chosen.list.count))
    return MFA_NO_MEMORY(m->error);
  for (size_t k = 0; k < source->chosen.list.count; k++)
    names[k] = source->chosen.list.at[k].name;
  return mfa_write_model(*model, names, block, m->error);
}

static mfa_status make_model(mfa_making *m, mfa_writing *w) {
  mfa_model *model = NULL;
  mfa_kept_forget(m->kept, 0);
  w->source = m->kept->sources;
  const mfa_status status = fit_source(m, w->source, &model, w->block);
  mfa_messages_add_all(&m->result->messages, &w->source->warnings, false);
  mfa_model_free(model);
  return status;
}

const mfa_product_rules mfa_model_product = {1, true, false, prepare_model, make_model, NULL};

/* The number of fields that are components of the same variable as this one, from it on. */
static size_t width_at(const mfa_model *model, size_t field) {
  size_t width = 1;
  while (mfa_model_variable(model, field + width) == model->fields[field].variable)
    width++;
  return width;
}

/* A vector variable gives one field for each component, and an array of them all for display. */
static mfa_status write_variables(const mfa_model *model, mfa_block *block, mfa_error *error) {
  const size_t count = model->field_count, size = mfa_model_size(model);
  const char **names;
  if (!MFA_TAKE(&block->pool, names, count))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0, width; k < count; k += width) {
    width = width_at(model, k);
    for (size_t c = 0; c < width; c++)
      names[k + c] = width == 1
                         ? mfa_pool_text(&block->pool, "var%zu", model->fields[k].variable)
                         : mfa_pool_text(&block->pool, "var%zu_%zu", model->fields[k].variable, c);
  }
  MFA_TRY(mfa_write_model(model, names, block, error));
  for (size_t k = 0, width; k < count; k += width) {
    if ((width = width_at(model, k)) == 1)
      continue;
    double *vectors = mfa_add_array(
        block, MFA_ON_POINTS, mfa_pool_text(&block->pool, "var%zu", model->fields[k].variable),
        MFA_FLOAT64, width, 0);
    for (size_t n = 0; vectors && n < size * width; n++)
      vectors[n] = model->fields[k + n % width].values[n / width];
  }
  return mfa_pool_status(&block->pool, error);
}

/* The ranks take turns at the blocks. All read a file that has only one. */
static mfa_status read_blocks(mfa_making *m, mfa_file *file) {
  const mfa_request *r = &m->request;
  const size_t count = mfa_file_block_count(file);
  const mfa_request usual = mfa_request_defaults(r->product);
  if (mfa_file_dimension(file) == 2 && r->slice_axis != MFA_NO_SLICE &&
      (r->slice_axis != usual.slice_axis || r->slice_position != usual.slice_position))
    mfa_say(&m->result->messages, MFA_CODE_SETTING_IGNORED, "SliceAxis", 0, 0,
            "SliceAxis and SlicePosition have no effect on a 2D model.");
  mfa_status status = MFA_OK;
  for (size_t k = count > 1 ? m->halo->rank : 0; status == MFA_OK && k < count;
       k += m->halo->ranks) {
    mfa_model *model;
    MFA_TRY(r->slice_axis == MFA_NO_SLICE
                ? mfa_file_read_whole(file, k, &model, m->error)
                : mfa_file_read(file, k, r->slice_axis, r->slice_position, &model, m->error));
    mfa_block *block = model ? mfa_add_part(m, (mfa_part){.is_shared = count == 1}) : NULL;
    if (block)
      block->data.id = k;
    status = block   ? write_variables(model, block, m->error)
             : model ? MFA_NO_MEMORY(m->error)
                     : MFA_OK;
    mfa_model_free(model);
  }
  return status;
}

static mfa_status read_file(mfa_making *m, mfa_writing *w) {
  enum { LONGEST_NAME = 240 }; /* so that the reason still fits in the message */
  const char *name = m->request.file_name ? m->request.file_name : "";
  mfa_file *file;
  mfa_status status = mfa_file_open(name, &file, w->error);
  if (status == MFA_OK)
    status = read_blocks(m, file);
  mfa_file_close(file);
  if (status == MFA_OK)
    return MFA_OK;
  const mfa_error reason = *w->error;
  const size_t cut = strlen(name) - mfa_min_size(strlen(name), LONGEST_NAME);
  return MFA_FAIL(w->error, status, "cannot read '%s%s': %s", cut ? "..." : "", name + cut,
                  reason.message);
}

const mfa_product_rules mfa_file_product = {1, false, false, NULL, read_file, NULL};

static mfa_status make_synthetic(mfa_making *m, mfa_writing *w) {
  mfa_model *model;
  MFA_TRY(mfa_fit_synthetic(m->request.synthetic, &model, w->error));
  mfa_block *block = mfa_add_part(m, (mfa_part){.is_shared = true});
  const mfa_status status =
      block ? mfa_write_model(model, (const char *[]){"f", "g"}, block, w->error)
            : MFA_NO_MEMORY(w->error);
  mfa_model_free(model);
  return status;
}

const mfa_product_rules mfa_synthetic_product = {1, false, false, NULL, make_synthetic, NULL};
