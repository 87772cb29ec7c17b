/* Blocks of int32_t. */
#define COEFFICIENT_BITS 32
#include "blocks.h"
