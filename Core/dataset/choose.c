#include "dataset/choose.h"

#include "dataset/model_format.h"

#include <stdio.h>

static void add(mfa_chosen *chosen, mfa_scalar scalar) {
  chosen->names.failed |= !MFA_PUSH(chosen->list, scalar);
}

/* Adds an array itself, or else its components and its magnitude. */
static void add_scalars_of(const mfa_array *array, mfa_chosen *chosen) {
  mfa_pool *pool = &chosen->names;
  const size_t width = array->components;
  for (size_t c = 0; c < width; c++) {
    const char *given = array->component_names ? array->component_names[c] : NULL;
    const char *name = width == 1   ? array->name
                       : given      ? mfa_pool_text(pool, "%s_%s", array->name, given)
                       : width <= 3 ? mfa_pool_text(pool, "%s_%c", array->name, "XYZ"[c])
                                    : mfa_pool_text(pool, "%s_%zu", array->name, c);
    add(chosen, (mfa_scalar){name, array, (int)c});
  }
  if (width > 1)
    add(chosen,
        (mfa_scalar){mfa_pool_text(pool, "%s_Magnitude", array->name), array, MFA_MAGNITUDE});
}

static void add_all_on(const mfa_block *block, mfa_association on, mfa_chosen *chosen) {
  for (size_t k = 0; k < block->arrays.count; k++)
    if (block->arrays.at[k].on == on && !block->arrays.at[k].text_width)
      add_scalars_of(&block->arrays.at[k], chosen);
}

/* Whether a name is that of the scalar's array, followed by the number of its component. */
static bool is_numbered(const mfa_scalar *scalar, const char *name) {
  const size_t length = strlen(scalar->array->name);
  char suffix[16] = "";
  if (scalar->component >= 0)
    (void)snprintf(suffix, sizeof suffix, "_%d", scalar->component);
  return strncmp(name, scalar->array->name, length) == 0 && strcmp(name + length, suffix) == 0;
}

/* The same with ParaView's name for a component of a symmetric tensor, such as stress_XY. */
static bool is_of_tensor(const mfa_scalar *scalar, const char *name) {
  static const char *const suffixes[] = {"_XX", "_YY", "_ZZ", "_XY", "_YZ", "_XZ"};
  const size_t length = strlen(scalar->array->name);
  return scalar->array->components == sizeof suffixes / sizeof *suffixes &&
         scalar->component >= 0 && strncmp(name, scalar->array->name, length) == 0 &&
         strcmp(name + length, suffixes[scalar->component]) == 0;
}

/* The tests by which a scalar answers to a choice, from the best to the weakest. */
enum { BY_COMPONENT, AS_ARRAY, BY_ANY_NAME, TESTS };

static bool answers(const mfa_scalar *scalar, const mfa_choice *choice, int test) {
  if (test == BY_COMPONENT)
    return choice->has_component && (size_t)scalar->component == choice->component &&
           strcmp(choice->name, scalar->array->name) == 0;
  const bool same = strcmp(choice->name, scalar->name) == 0;
  return test == AS_ARRAY
             ? same && scalar->array->components == 1
             : same || is_numbered(scalar, choice->name) || is_of_tensor(scalar, choice->name);
}

static mfa_status find_named(const mfa_chosen *all, const mfa_choice *choice, mfa_scalar *found,
                             mfa_error *error) {
  for (int test = 0; test < TESTS; test++)
    for (size_t k = 0; k < all->list.count; k++)
      if (answers(&all->list.at[k], choice, test)) {
        *found = all->list.at[k];
        found->name = test == BY_COMPONENT ? found->name : choice->name;
        return MFA_OK;
      }
  char names[sizeof error->message] = "";
  for (size_t k = 0, used = 0; k < all->list.count && used < sizeof names; k++)
    used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", k ? ", " : "",
                             all->list.at[k].name);
  return MFA_FAIL(error, MFA_INVALID, "the input has no numeric array named '%s'; choose one of %s",
                  choice->name, names);
}

/* The scalars on points that have that role, or else the first; but not the one that is taken. */
static mfa_status find_default(const mfa_chosen *all, const mfa_scalar *taken, mfa_scalar *found,
                               mfa_error *error) {
  for (int any = 0; any < 2; any++)
    for (size_t k = 0; k < all->list.count; k++) {
      *found = all->list.at[k];
      if ((any || (found->array->on == MFA_ON_POINTS && found->array->roles & MFA_ROLE_SCALARS)) &&
          (!taken || found->array != taken->array || found->component != taken->component))
        return MFA_OK;
    }
  return MFA_FAIL_AS(error, MFA_INVALID, MFA_CODE_ONE_FIELD_ONLY,
                     "two fields are needed, but the input has only '%s'", found->name);
}

static mfa_status find(const mfa_chosen *all, mfa_choice choice, const mfa_scalar *taken,
                       mfa_scalar *found, mfa_error *error) {
  static const char *const roles[] = {"Scalars", "Vectors", "Normals",
                                      "TCoords", "Tensors", "GlobalIds"};
  MFA_TRY(mfa_pool_status(&all->names, error));
  if (all->list.count == 0)
    return MFA_FAIL(error, MFA_INVALID,
                    "the input has no numeric array on its points or cells; load or compute one "
                    "first");
  if (choice.role) {
    size_t k = 0, bit = (size_t)__builtin_ctz(choice.role);
    while (k < all->list.count && !(all->list.at[k].array->roles & choice.role))
      k++;
    if (k == all->list.count)
      return MFA_FAIL(error, MFA_INVALID, "the input has no named array that is its active %s",
                      bit < sizeof roles / sizeof *roles ? roles[bit] : "attribute");
    choice.name = all->list.at[k].array->name;
  }
  return choice.name && *choice.name ? find_named(all, &choice, found, error)
                                     : find_default(all, taken, found, error);
}

/* The name of what is found lasts as long as the pool. */
static mfa_status choose(const mfa_block *block, mfa_choice choice, const mfa_scalar *taken,
                         mfa_pool *pool, mfa_scalar *found, mfa_error *error) {
  mfa_chosen all = {0};
  const bool on_cells = choice.on == MFA_ON_CELLS;
  add_all_on(block, on_cells ? MFA_ON_CELLS : MFA_ON_POINTS, &all);
  add_all_on(block, on_cells ? MFA_ON_POINTS : MFA_ON_CELLS, &all);
  const mfa_status status = find(&all, choice, taken, found, error);
  if (status == MFA_OK)
    found->name = mfa_pool_text(pool, "%s", found->name);
  mfa_chosen_free(&all);
  return status;
}

mfa_status mfa_choose_each(const mfa_block *block, const mfa_choice *choices, size_t count,
                           mfa_chosen *chosen, mfa_error *error) {
  for (size_t k = 0; k < count; k++) {
    mfa_scalar found;
    MFA_TRY(choose(block, choices[k], chosen->list.at, &chosen->names, &found, error));
    add(chosen, found);
  }
  return mfa_pool_status(&chosen->names, error);
}

/* A model's vector has no magnitude, and its components may be fields in their own right. */
static void keep_splines(const mfa_block *model, mfa_chosen *chosen) {
  size_t kept = 0;
  for (size_t k = 0; k < chosen->list.count; k++) {
    const mfa_scalar scalar = chosen->list.at[k];
    const char *own = mfa_pool_text(&chosen->names, "%s_%d", scalar.array->name, scalar.component);
    if (scalar.array->components == 1 ||
        (scalar.component >= 0 && !mfa_find_array(&model->data, MFA_ON_POINTS, own)))
      chosen->list.at[kept++] = scalar;
  }
  chosen->list.count = kept;
}

mfa_status mfa_choose_all(const mfa_block *block, const char *const *names, size_t count,
                          mfa_chosen *chosen, mfa_messages *messages, mfa_error *error) {
  mfa_scalar found;
  for (size_t k = 0; k < count; k++) {
    MFA_TRY(choose(block, (mfa_choice){.name = names[k]}, NULL, &chosen->names, &found, error));
    if (names[k] && strcmp(names[k], found.array->name) == 0)
      add_scalars_of(found.array, chosen);
    else
      add(chosen, found);
  }
  if (count > 0)
    return mfa_pool_status(&chosen->names, error);
  MFA_TRY(choose(block, (mfa_choice){0}, NULL, &chosen->names, &found, error));
  add_all_on(block, found.array->on, chosen);
  const size_t listed = chosen->list.count;
  if (mfa_is_model(block)) {
    keep_splines(block, chosen);
  } else if (found.array->on == MFA_ON_POINTS) {
    add_all_on(block, MFA_ON_CELLS, chosen);
    if (chosen->list.count > listed)
      mfa_say(messages, MFA_CODE_CELL_ARRAYS_LEFT_OUT, NULL, 0, 0,
              "The input has arrays on both points and cells, and only those on points were "
              "fitted.");
    chosen->list.count = listed;
  }
  return mfa_pool_status(&chosen->names, error);
}

void mfa_chosen_free(mfa_chosen *chosen) {
  free(chosen->list.at);
  mfa_pool_free(&chosen->names);
  *chosen = (mfa_chosen){0};
}
