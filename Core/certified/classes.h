/* Gives the pieces of a span their labels. */
#pragma once

#include "tiles/method.h"

/* Splits each piece wherever a label may change, so that one point tells the labels of each part.
 * False for want of memory. */
bool mfa_classify_pieces(mfa_sweep *sweep);
