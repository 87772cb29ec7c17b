/* The CRC-32 of zlib and PNG, here so that the examples need no library but libqic. */
#ifndef EXAMPLES_CRC32_H
#define EXAMPLES_CRC32_H

#include <stddef.h>
#include <stdint.h>

/* Extends `crc`, which starts at 0, by `size` bytes. */
static inline uint32_t crc32_update(uint32_t crc, const uint8_t *data, size_t size) {
    /* after[n][b] is what byte b adds when n bytes follow it, so a step can take eight. */
    static uint32_t after[8][256];
    if (!after[0][1]) {
        for (uint32_t byte = 0; byte < 256; byte++) {
            uint32_t value = byte;
            for (int bit = 0; bit < 64; bit++) {
                value = value >> 1 ^ (value & 1 ? 0xEDB88320u : 0);
                after[bit / 8][byte] = value;
            }
        }
    }
    crc = ~crc;
    for (; size >= 8; size -= 8, data += 8) {
        crc ^= data[0] | data[1] << 8 | data[2] << 16 | (uint32_t)data[3] << 24;
        crc = after[3][data[4]] ^ after[2][data[5]] ^ after[1][data[6]] ^ after[0][data[7]] ^
              after[7][crc & 255] ^ after[6][crc >> 8 & 255] ^ after[5][crc >> 16 & 255] ^
              after[4][crc >> 24];
    }
    while (size--) crc = crc >> 8 ^ after[0][*data++ ^ (crc & 255)];
    return ~crc;
}

#endif
