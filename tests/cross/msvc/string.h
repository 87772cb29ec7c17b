#include <stddef.h>
int memcmp(const void *a, const void *b, size_t size);
