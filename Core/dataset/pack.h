/* Puts a block into a parcel, so that another process can read it in place. */
#pragma once

#include "base/parcel.h"
#include "dataset/block.h"
#include "mfa/portion.h"

/* Of a grid, only a box of points may be packed; null means all. Without `arrays`, only its points
 * and cells are. The ids of a mesh's lines never are. False for want of memory. */
bool mfa_pack(const mfa_block *block, const mfa_extent *box, bool arrays, mfa_parcel *parcel);
/* The block refers to the parcel. Null for want of memory. */
mfa_block *mfa_unpack(char **cursor);
