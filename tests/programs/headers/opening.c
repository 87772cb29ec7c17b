// Runs the example at the top of qic/packet.h, which headers.sh copies to opening.h.

#include <qic/packet.h>
#include <string.h>

static const uint32_t contexts[] = {0, 1, 0, 2, 1};
static const int32_t residuals[] = {3, -1, 0, 70000, -2};
static int32_t decoded[5];

static qic_status round_trip(size_t count, uint8_t *packet, size_t capacity) {
    size_t size;
#include "opening.h"
    return status;
}

int main(void) {
    uint8_t packet[100];
    if (round_trip(5, packet, sizeof packet) != QIC_OK) return 1;
    return memcmp(decoded, residuals, sizeof residuals) != 0;
}
