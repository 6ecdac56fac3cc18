/* The whole C interface of MFATopology. */
#ifndef MFA_H
#define MFA_H

#include "contour.h"
#include "extract.h"
#include "file.h"
#include "fit.h"
#include "grid.h"
#include "morse.h"
#include "portion.h"
#include "session.h"
#include "volume.h"

#endif
