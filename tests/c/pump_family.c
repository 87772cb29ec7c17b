// EP1 to EP4 through the C ABI.

#include "check.h"

#define SIZE 8192

static uint8_t bits[SIZE], coded[SIZE], decoded[SIZE];

// Frees the pump.
static qic_pump_report round_trip(qic_pump *pump) {
    qic_pump_report report;
    size_t size, needed;
    CHECK_STATUS(qic_pump_encode(pump, bits, 8 * SIZE, NULL, 0, &needed, NULL), QIC_ERR_BUFFER);
    CHECK_OK(qic_pump_encode(pump, bits, 8 * SIZE, coded, needed, &size, &report));
    CHECK(size == needed && 8 * size < report.entropy_bits + 50);
    CHECK(report.output_bits < 8 * size && 8 * size < report.output_bits + 30);
    CHECK_OK(qic_pump_decode(pump, coded, size, decoded, 8 * SIZE));
    CHECK(memcmp(decoded, bits, SIZE) == 0);
    CHECK_STATUS(qic_pump_decode(pump, coded, size / 2, decoded, 8 * SIZE), QIC_ERR_CORRUPT);
    CHECK_STATUS(qic_pump_decode(pump, coded, size, decoded, UINT64_C(1) << 40), QIC_ERR_LIMIT);
    qic_pump_free(pump);
    return report;
}

static int is_near(double value, double expected) {
    return expected - 0.005 < value && value < expected + 0.005;
}

int main(void) {
    // A quarter of the bits are ones; the efficiencies are the report's at p = 25%.
    uint64_t seed = 1;
    for (int i = 0; i < SIZE; i++) {
        uint32_t random = check_random(&seed);
        bits[i] = (uint8_t)(random & random >> 8);
    }
    qic_pump *pump;
    CHECK_OK(qic_pump_new_ep1(&pump));
    CHECK(is_near(round_trip(pump).efficiency, 0.23112));
    CHECK_OK(qic_pump_new_ep2(&pump));
    CHECK(is_near(round_trip(pump).efficiency, 0.41023));
    CHECK_OK(qic_pump_new_ep4(128, &pump));
    CHECK(is_near(round_trip(pump).efficiency, 0.9582));

    CHECK_OK(qic_pump_new_ep3(128, 256, 256, 0, &pump));
    qic_pump_report text = round_trip(pump);
    CHECK_OK(qic_pump_new_ep3(128, 256, 256, QIC_PUMP_LENGTH_FIRST, &pump));
    qic_pump_report tables = round_trip(pump);
    CHECK_EQ(text.raw_components + text.coded_components, text.index_components + 1);
    CHECK_EQ(text.depth, 9);
    CHECK(text.raw_components > tables.raw_components && text.efficiency > tables.efficiency);

    CHECK_STATUS(qic_pump_new_ep3(128, 256, 256, 2, &pump), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qic_pump_new_ep4(129, &pump), QIC_ERR_ARGUMENT);
    CHECK(pump == NULL);
    return 0;
}
