/* The test codec on samples of one byte.
   link: -ljbig
*/
#define WITH_QM
#include "gray.h"

VALUE_CODECS(gray_contexts, code_gray);
CODEC(value_calls, VALUE_CALLS, gray_contexts, code_gray);
CODEC(bins, BINS, gray_contexts, code_gray);
CODEC(bin_calls, BIN_CALLS, gray_contexts, code_gray);
CODEC(qm, QM_MANY, gray_contexts, code_gray);
