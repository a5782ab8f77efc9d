/* Which options have a derivative. */
#pragma once
#include "case/case.h"

/* Whether the case has a derivative by the logarithm of this option, which is named without its
   dash. If not, the message says why. */
bool ShaleCaseCheckSensitivity(const ShaleCase *description, const char *name,
                               ShaleMessage *message);
/* Whether it has any derivatives. */
bool ShaleCaseCheckDifferentiable(const ShaleCase *description, ShaleMessage *message);
