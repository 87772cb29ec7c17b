// Runs the example at the top of qic/packet.h, which headers.sh copies to opening.h.

#include <qic/packet.h>
#include <string.h>

static const uint32_t contexts[] = {0, 1, 0};
static int32_t motion[3] = {3, -1, 70000};
static int16_t coefficients[3][64] = {{9, -2}, {0}, {[63] = INT16_MIN}};

/* The example decodes in place, so what it has coded is wiped as it starts the decoder. */
#define qic_decoder_start(...) \
    (memset(motion, 1, sizeof motion), memset(coefficients, 1, sizeof coefficients), \
     qic_decoder_start(__VA_ARGS__))

static qic_status round_trip(size_t count, uint8_t *packet, size_t capacity) {
    size_t size;
#include "opening.h"
    return status;
}

int main(void) {
    uint8_t packet[100];
    int16_t expected[3][64];
    memcpy(expected, coefficients, sizeof expected);
    if (round_trip(3, packet, sizeof packet) != QIC_OK) return 1;
    return motion[2] != 70000 || memcmp(coefficients, expected, sizeof expected) != 0;
}
