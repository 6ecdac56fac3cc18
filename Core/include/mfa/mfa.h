/* Includes the whole C interface of MFATopology. Start with session.h. */
#pragma once

#include "contour.h"
#include "extract.h"
#include "file.h"
#include "fit.h"
#include "grid.h"
#include "morse.h"
#include "portion.h"
#include "session.h"
#include "volume.h"
