/* The test codec on samples of two bytes. */
#define SAMPLE_BITS 16
#include "gray.h"

VALUE_CODECS(gray_contexts, code_gray);
