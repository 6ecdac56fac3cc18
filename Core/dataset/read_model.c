/* Makes the spline of one field of a model data set. */
#include "dataset/model_format.h"
#include "spline/net.h"

/* Relative: a file of floats changes a checksum by less than this. */
#define SAME_CHECKSUM 1e-5

typedef struct reading {
  const mfa_block *block;
  mfa_pool pool; /* holds whatever the net points to that had to be converted */
  mfa_net net;
  mfa_messages *messages;
  mfa_error *error;
} reading;

typedef struct numbers {
  const double *at; /* null if the array is absent */
  size_t count;
} numbers;

static numbers find(reading *r, const char *name) {
  const mfa_array *array = mfa_find_array(&r->block->data, MFA_ON_WHOLE, name);
  const double *at =
      array && !array->text_width ? mfa_doubles_of(array, MFA_ALL_COMPONENTS, &r->pool) : NULL;
  return (numbers){at, at ? array->count * array->components : 0};
}

/* A size of 0 allows any. */
static mfa_status require(reading *r, const char *name, size_t size, numbers *found) {
  *found = find(r, name);
  MFA_TRY(mfa_pool_status(&r->pool, r->error));
  if (found->at && (size == 0 || found->count == size))
    return MFA_OK;
  return MFA_FAIL(r->error, MFA_INVALID, "the model's field data needs an array %s%s", name,
                  size ? mfa_pool_text(&r->pool, " of %zu numbers", size) : "");
}

/* The same for one that may be absent. */
static mfa_status allow(reading *r, const char *name, size_t size, numbers *found) {
  *found = find(r, name);
  return found->at ? require(r, name, size, found) : mfa_pool_status(&r->pool, r->error);
}

mfa_status mfa_check_is_net(const mfa_block *block, mfa_error *error) {
  if (!mfa_is_grid(block) || mfa_is_straight(block))
    return MFA_FAIL_AS(error, MFA_INVALID, MFA_CODE_NOT_A_NET,
                       "the input has a model's knots but is no longer its control net: a filter "
                       "changed it, and its values are control values, not samples");
  return MFA_OK;
}

static mfa_status read_basis(reading *r) {
  const mfa_dataset *data = &r->block->data;
  mfa_net *net = &r->net;
  MFA_TRY(mfa_check_is_net(r->block, r->error));
  const numbers format = find(r, "MFAFormat");
  if (format.count > 0 && *format.at > MFA_LATEST_FORMAT)
    return MFA_FAIL(r->error, MFA_UNSUPPORTED,
                    "the model was written by a newer release of MFATopology; update the plugin");
  const size_t dimension = data->count[2] > 1 || find(r, MFA_KNOT_NAMES[2]).at ? 3 : 2;
  numbers degree, knots, domain;
  MFA_TRY(require(r, "MFADegree", dimension, &degree));
  for (size_t a = 0; a < dimension; a++) {
    if (!(fabs(degree.at[a]) <= INT16_MAX) || degree.at[a] != round(degree.at[a]))
      return MFA_FAIL(r->error, MFA_INVALID, "MFADegree must hold integers");
    MFA_TRY(require(r, MFA_KNOT_NAMES[a], 0, &knots));
    *(a < 2 ? &net->degree[a] : &net->w.degree) = (int)degree.at[a];
    *(a < 2 ? &net->count[a] : &net->w.count) = data->count[a];
    *(a < 2 ? &net->knot_count[a] : &net->w.knot_count) = knots.count;
    *(a < 2 ? &net->knots[a] : &net->w.knots) = knots.at;
  }
  MFA_TRY(allow(r, "MFADomain", 2 * dimension, &domain));
  net->domain = domain.at;
  net->w.domain = domain.at && dimension == 3 ? domain.at + 4 : NULL;
  return MFA_OK;
}

static mfa_status read_closure(reading *r, mfa_closure closure) {
  mfa_net *net = &r->net;
  const int dimension = mfa_net_dimension(net);
  bool forced[3];
  MFA_TRY(mfa_forced_axes(closure, dimension, forced, r->error));
  if (closure == MFA_CLOSE_NONE)
    return MFA_OK;
  numbers periodic, poles;
  MFA_TRY(allow(r, "MFAPeriodic", (size_t)dimension, &periodic));
  MFA_TRY(allow(r, "MFAPoles", 2 * (size_t)dimension, &poles));
  for (int a = 0; a < dimension; a++) {
    *(a < 2 ? &net->periodic[a] : &net->w_periodic) =
        forced[a] || (periodic.at && periodic.at[a] != 0);
    for (int end = 0; poles.at && end < 2; end++) {
      const double pole = poles.at[2 * a + end];
      (a < 2 ? net->pole[a] : net->w_pole)[end] = pole != 0;
      if (dimension == 3 && pole != 0 && pole != 1 && pole != 2 && pole != 3)
        return MFA_FAIL(r->error, MFA_INVALID, "a volume's MFAPoles must be from 0 to 3");
      net->around_poles = dimension == 3 && pole != 0 ? (int)pole - 1 : net->around_poles;
    }
  }
  return MFA_OK;
}

/* Narrows the net's mask to where a field is known too. */
static mfa_status add_mask(reading *r, size_t field, size_t *known_count) {
  mfa_net *net = &r->net;
  const char *name = mfa_pool_text(&r->pool, "MFAMask%zu", field);
  if (!mfa_find_array(&r->block->data, MFA_ON_WHOLE, name))
    return MFA_OK;
  numbers found;
  size_t size = 1;
  for (int a = 0; a < mfa_net_dimension(net); a++) {
    MFA_TRY(require(r, MFA_MASK_LINE_NAMES[a], 0, &found));
    *(a < 2 ? &net->mask_at[a] : &net->w.mask_at) = found.at;
    size *= *(a < 2 ? &net->mask_count[a] : &net->w.mask_count) = found.count;
  }
  MFA_TRY(require(r, name, size, &found));
  uint8_t *mask;
  if (!MFA_TAKE(&r->pool, mask, size))
    return MFA_NO_MEMORY(r->error);
  *known_count = 0;
  for (size_t n = 0; n < size; n++)
    *known_count += mask[n] = found.at[n] != 0 && (!net->mask || net->mask[n]);
  net->mask = mask;
  return MFA_OK;
}

/* The place of a name in a list of texts, or its count. */
static size_t index_in(const mfa_array *texts, const char *name) {
  const size_t length = strlen(name), width = texts->text_width;
  for (size_t k = 0; k < texts->count && length <= width; k++) {
    const char *text = mfa_address(texts, k, 0);
    if (memcmp(text, name, length) == 0 && (length == width || !text[length]))
      return k;
  }
  return texts->count;
}

static double entry(reading *r, const char *name, size_t index) {
  const numbers all = find(r, name);
  return index < all.count ? all.at[index] : NAN;
}

/* A model of an earlier release has no weighted sums, and the entries that it lacks are NaN. */
static bool has_changed(reading *r, size_t field, size_t count) {
  const mfa_checksums now = mfa_checksums_of(r->net.values, count);
  bool changed = fabs(entry(r, "MFAChecksum", field) - now.mean_magnitude) >
                 SAME_CHECKSUM * now.mean_magnitude;
  for (size_t n = 0; n < MFA_WEIGHTED_SUMS; n++)
    changed |= fabs(entry(r, "MFASums", MFA_WEIGHTED_SUMS * field + n) - now.sums[n]) >
               SAME_CHECKSUM * now.root_mean_square;
  return changed;
}

static bool has(const reading *r, const char *name) {
  return mfa_find_array(&r->block->data, MFA_ON_WHOLE, name);
}

static void expect_array(reading *r, const char *name) {
  if (!has(r, name))
    mfa_say(r->messages, MFA_CODE_LOST_ARRAY, name, 0, 0,
            "The model has lost the array %s of its field data, so its masks, its seams or its "
            "accuracy may be wrong. Keep all the arrays whose names start with MFA.",
            name);
}

/* A model lists its arrays. For one of an earlier release, those that are left tell of the rest. */
static void find_lost_arrays(reading *r) {
  const mfa_array *list = mfa_find_array(&r->block->data, MFA_ON_WHOLE, "MFAContents");
  for (size_t k = 0; list && list->text_width && k < list->count; k++)
    expect_array(r,
                 mfa_pool_text(&r->pool, "%.*s", (int)list->text_width, mfa_address(list, k, 0)));
  if (list)
    return;
  bool has_mask = false;
  for (size_t k = 0; k < r->block->arrays.count; k++) {
    const char *name = r->block->arrays.at[k].name;
    has_mask |= strncmp(name, "MFAMask", 7) == 0 && name[7] >= '0' && name[7] <= '9';
  }
  if (has_mask || has(r, "MFAChecksum"))
    expect_array(r, "MFAFields");
  if (!has_mask && has(r, MFA_MASK_LINE_NAMES[0]))
    expect_array(r, "MFAMask0");
  if (mfa_net_dimension(&r->net) == 2 && entry(r, "MFAFormat", 0) == MFA_SECOND_FORMAT)
    expect_array(r, "MFAPeriodic");
}

/* What the model records of each field that it was written with. An array that was derived from
 * those fields is known only where they all are. */
static mfa_status read_record(reading *r, const mfa_scalar *scalar, double errors[2]) {
  const mfa_array *fields = mfa_find_array(&r->block->data, MFA_ON_WHOLE, "MFAFields");
  const mfa_array *array = scalar->array;
  mfa_net *net = &r->net;
  if (!fields || !fields->text_width)
    return MFA_OK;
  size_t index =
      index_in(fields, array->components == 1
                           ? array->name
                           : mfa_pool_text(&r->pool, "%s_%d", array->name, scalar->component));
  index = index < fields->count ? index : SIZE_MAX;
  if (index == SIZE_MAX || has_changed(r, index, array->count)) {
    mfa_say(r->messages, MFA_CODE_CHANGED_ARRAY, scalar->name, 0, 0,
            "The array '%s' was added or changed after the model was fitted. Arithmetic on control "
            "values is exact only for linear formulas.",
            scalar->name);
  } else {
    for (size_t k = 0; k < 2; k++)
      errors[k] = entry(r, MFA_FIT_ERROR_NAMES[k], index);
    net->local_rounding = entry(r, "MFALocalRounding", index) == 1;
    net->fit_error = net->local_rounding ? 0 : fmax(errors[0], 0);
  }
  net->sample_rounding = fmax(entry(r, "MFASampleRounding", index), 0);
  size_t known = 1;
  for (size_t k = 0; k < fields->count; k++)
    if (index == k || index == SIZE_MAX)
      MFA_TRY(add_mask(r, k, &known));
  if (known == 0)
    mfa_say(r->messages, MFA_CODE_ALL_MISSING, scalar->name, 0, 0,
            "Every sample of '%s' is missing, so the output is empty.", scalar->name);
  return MFA_OK;
}

static mfa_status read_net(reading *r, const mfa_scalar *scalar, mfa_closure closure,
                           bool with_points, double errors[2]) {
  const mfa_array *array = scalar->array, *points = &r->block->data.points;
  MFA_TRY(read_basis(r));
  MFA_TRY(read_closure(r, closure));
  if (array->on == MFA_ON_CELLS)
    return MFA_FAIL(r->error, MFA_INVALID,
                    "'%s' is a cell array, but a model's fields are its point arrays",
                    scalar->name);
  if (scalar->component == MFA_MAGNITUDE)
    return MFA_FAIL_AS(r->error, MFA_UNSUPPORTED, MFA_CODE_MAGNITUDE_OF_MODEL,
                       "the magnitude of the vector '%s' is not a spline. Choose a component",
                       array->name);
  if (array->count != points->count)
    return MFA_FAIL(r->error, MFA_INVALID,
                    "the points or the array '%s' do not fit the net's dimensions", scalar->name);
  r->net.values = mfa_doubles_of(array, scalar->component, &r->pool);
  r->net.points = with_points ? mfa_doubles_of(points, MFA_ALL_COMPONENTS, &r->pool) : NULL;
  MFA_TRY(mfa_pool_status(&r->pool, r->error));
  find_lost_arrays(r);
  MFA_TRY(read_record(r, scalar, errors));
  return mfa_pool_status(&r->pool, r->error);
}

mfa_status mfa_read_model_field(const mfa_block *model, const mfa_scalar *scalar,
                                mfa_closure closure, const mfa_field *sibling, mfa_field **field,
                                double errors[2], mfa_messages *messages, mfa_error *error) {
  reading r = {.block = model, .net = mfa_net_defaults(), .messages = messages, .error = error};
  *field = NULL;
  errors[0] = errors[1] = NAN;
  mfa_status status = read_net(&r, scalar, closure, !sibling, errors);
  if (status == MFA_OK)
    status = mfa_field_of_net(sibling, &r.net, 0, field, error);
  mfa_pool_free(&r.pool);
  return status;
}
