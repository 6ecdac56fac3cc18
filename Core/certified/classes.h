/* Gives the pieces of a span their labels. */
#pragma once

#include "tiles/method.h"

/* Splits each piece wherever a label may change, so that one point tells the labels of each part.
 * False for want of memory. */
bool mfa_classify_pieces(mfa_sweep *sweep);
/* After that: whether the spokes of a site may have other labels than the pieces that they
 * continue.
 */
bool mfa_is_doubtful_site(const mfa_sketch *sketch, const mfa_box *box);
