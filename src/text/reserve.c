#include "text/reserve.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool ShaleReserve(void *array_address, size_t *capacity, size_t count, size_t item_size)
{
  void *array;

  if (count < *capacity) return true;
  if (count > SIZE_MAX / 4 / item_size) return false;
  memcpy(&array, array_address, sizeof array);
  array = realloc(array, (count + count / 2 + 16) * item_size);
  if (!array) return false;
  memcpy(array_address, &array, sizeof array);
  *capacity = count + count / 2 + 16;
  return true;
}
