/* Growing arrays. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

/* Makes room for count + 1 items in the array whose address is given. False without memory. */
bool ShaleReserve(void *array_address, size_t *capacity, size_t count, size_t item_size);
