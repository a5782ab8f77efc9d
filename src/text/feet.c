#include "text/feet.h"

#include "text/text.h"
#include "text/units.h"

#include <stdio.h>
#include <string.h>

double ShaleMapFootIn(const char *list)
{
  for (; list && *list; list += strcspn(list, ","), list += *list == ',') {
    const char *start = list + strspn(list, " ");
    double number = 0, metres = 1;
    const char *rest = start + ShaleTextLeadingNumber(start, &number);
    char unit[16];

    (void)snprintf(unit, sizeof unit, "%.*s", (int)strcspn(rest, ","), rest);
    if (ShaleUnitConvert(unit, SHALE_LENGTH, &metres, &(ShaleMessage){0}) && ShaleIsFoot(metres) &&
        fabs(number * metres) > SHALE_FAR_ON_MAP)
      return metres;
  }
  return 0;
}
