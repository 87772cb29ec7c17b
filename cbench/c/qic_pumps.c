/* The report's pumps. The setting is EP4's block length, or 0 for EP3. */
#include "coder.h"
#include <qic.h>

static void *open_pump(int32_t block_len) {
    qic_pump *pump;
    if (block_len) qic_pump_new_ep4((uint32_t)block_len, &pump);
    else qic_pump_new_ep3(128, 256, 256, 0, &pump);
    return pump;
}

static void close_pump(void *pump) { qic_pump_free(pump); }

static size_t encode(void *pump, const layout *where, const uint8_t *data, size_t size,
                     uint8_t *packet, size_t capacity) {
    size_t written;
    (void)where;
    qic_status status = qic_pump_encode(pump, data, (uint64_t)size * 8, packet, capacity, &written, NULL);
    return status == QIC_OK ? written : CODER_FAILED;
}

static int decode(void *pump, const layout *where, const uint8_t *packet, size_t packet_size,
                  uint8_t *data, size_t size) {
    (void)where;
    return qic_pump_decode(pump, packet, packet_size, data, (uint64_t)size * 8);
}

const coder pumps = {open_pump, close_pump, NULL, encode, decode};
