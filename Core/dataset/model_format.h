/* Reads and writes models as data sets, in the format that Documentation/formats.md specifies. The
 * points of such a grid are the control net, and its arrays of the whole hold the knots. */
#pragma once

#include "base/messages.h"
#include "dataset/block.h"
#include "spline/field.h"

/* A model is written in the oldest format that describes it. The second has seams or a third axis,
 * and the latest has both. */
enum { MFA_FIRST_FORMAT = 1, MFA_SECOND_FORMAT, MFA_LATEST_FORMAT };

static const char *const MFA_KNOT_NAMES[] = {"MFAKnotsU", "MFAKnotsV", "MFAKnotsW"};
static const char *const MFA_MASK_LINE_NAMES[] = {"MFAMaskU", "MFAMaskV", "MFAMaskW"};
static const char *const MFA_FIT_ERROR_NAMES[] = {"MFARMSError", "MFAMaxError"};

/* True if its arrays of the whole claim so, whether or not the rest agrees. */
bool mfa_is_model(const mfa_block *block);
/* MFA_INVALID if a filter has made something else of a model, but has kept its knots. */
mfa_status mfa_check_is_net(const mfa_block *block, mfa_error *error);
/* Whether it is a 3D model, or a grid that is more than one cell thick. */
bool mfa_is_volume(const mfa_block *block);
/* Whether an array of the whole that has this name is one of those that describe a model. */
bool mfa_describes_model(const char *name);

/* These numbers change when a filter overwrites an array, but hardly when a file rounds it. The
 * sums have weights that look random, so they also tell of values that have changed sign or place.
 */
enum { MFA_WEIGHTED_SUMS = 4 };
typedef struct mfa_checksums {
  double mean_magnitude, root_mean_square, sums[MFA_WEIGHTED_SUMS];
} mfa_checksums;
mfa_checksums mfa_checksums_of(const double *values, size_t count);

/* Whether one of a model's point arrays can be read as splines. */
bool mfa_holds_control_values(const mfa_array *array);

/* Makes the spline of one field. With another field of the same model as its sibling, the geometry
 * is not read again. The errors are the RMS and the largest error of its fit, or NaN. */
mfa_status mfa_read_model_field(const mfa_block *model, const mfa_scalar *scalar,
                                mfa_closure closure, const mfa_field *sibling, mfa_field **field,
                                double errors[2], mfa_messages *messages, mfa_error *error);

/* Fills an empty block. There is one name for each of the model's fields. */
mfa_status mfa_write_model(const mfa_model *model, const char *const *names, mfa_block *block,
                           mfa_error *error);
