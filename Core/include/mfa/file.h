/* Reads the .mfa files that the MFA library writes. */
#pragma once

#include "model.h"

/* Not for use by several threads at once. */
typedef struct mfa_file mfa_file;

/* Checks the structure of every block, without loading control points or embedded data.
 * MFA_IO_ERROR: cannot be opened. MFA_INVALID: truncated, corrupt or no .mfa file.
 * MFA_UNSUPPORTED: a domain that is neither 2D nor 3D, or a geometry of several patches. */
MFA_API mfa_status mfa_file_open(const char *path, mfa_file **file, mfa_error *error);
MFA_API void mfa_file_close(mfa_file *file);

MFA_API size_t mfa_file_block_count(const mfa_file *file);
MFA_API int mfa_file_dimension(const mfa_file *file);

/* One block as a model on the unit square, with a field for each component of each variable, and
 * with the block's core as its domain. Of a 3D file it reads the slice across `slice_axis` at the
 * fraction `slice_position` of the whole domain; *model is null if that misses the block.
 * MFA_INVALID: corrupt numbers, or an argument out of range. MFA_UNSUPPORTED: unequal weights,
 * or a T-mesh. Overlays are converted to within 1e-6 of their range, or else MFA_TOO_LARGE. */
MFA_API mfa_status mfa_file_read(mfa_file *file, size_t block, int slice_axis,
                                 double slice_position, mfa_model **model, mfa_error *error);

/* The same without a slice, so that a 3D block is a volume on the unit cube. MFA_UNSUPPORTED also
 * for overlays in 3D. */
MFA_API mfa_status mfa_file_read_whole(mfa_file *file, size_t block, mfa_model **model,
                                       mfa_error *error);

/* The variable of which a model's field is a component. */
MFA_API size_t mfa_model_variable(const mfa_model *model, size_t field);
