/* What a JPEG file has beside its scans: metadata, tables, trailers. Much of it is text, so zlib
 * compresses whatever is long. */
#ifndef JPEG_PLAIN_H
#define JPEG_PLAIN_H

#include "../common/codec.h"

void encode_plain(codec *c, const uint8_t *data, size_t size);

/* Appends it to `bytes`; or writes it to the output, if that is NULL. */
void decode_plain(codec *c, buffer *bytes);

#endif
