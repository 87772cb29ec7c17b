/* Blocks of int16_t. */
#include "blocks.h"
