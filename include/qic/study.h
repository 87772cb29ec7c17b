// libqic's material for study, which no codec needs.
//
// The rules at the top of qic/packet.h hold here too, and its status codes.
//
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`.

#ifndef QIC_STUDY_H
#define QIC_STUDY_H

#include "packet.h"

#ifdef __cplusplus
extern "C" {
#endif

// -------------------------------------------------------------------------------------------------
// The entropy pumps EP1 to EP4, for study. Packets use a much faster relative of EP3.
// -------------------------------------------------------------------------------------------------

// Codes bit arrays with a pump of Tomic's report. It reads only what an equal pump wrote.
typedef struct qic_pump qic_pump;

// What one run of a pump did. This struct will not grow.
typedef struct qic_pump_report {
    // n h(p), where p is the input's share of ones.
    double entropy_bits;
    // The output, without the number of ones and the filling of the last byte.
    double output_bits;
    // The pump efficiency: output that needed no entropy coder, over entropy_bits.
    double efficiency;
    // The most arrays on one path from the input down, the input included.
    uint32_t depth;
    // Arrays of indices, one for each cycle.
    uint32_t index_components;
    // Arrays that were copied as incompressible.
    uint32_t raw_components;
    // Arrays of bits or tags that went to an entropy coder.
    uint32_t coded_components;
} qic_pump_report;

// A flag: EP3 tests min_len before dense. The report's text does not, but its tables do.
#define QIC_PUMP_LENGTH_FIRST 1

// Makes EP1: one cycle on pairs of bits. `*pump` is NULL after an error.
qic_status qic_pump_new_ep1(qic_pump **pump);

// Makes EP2: two cycles on pairs of bits.
qic_status qic_pump_new_ep2(qic_pump **pump);

// Makes EP3: cycles until an array of n bits, whose rarer symbol has the probability p, is copied
// since p > 1/2 - dense / (256 sqrt(n)), or else coded since n <= min_len or
// p <= sparse / (256 n). The report uses 128, 256 or 1024, and 256.
// `flags` is 0 or QIC_PUMP_LENGTH_FIRST.
qic_status qic_pump_new_ep3(uint32_t dense,
                            uint32_t min_len,
                            uint32_t sparse,
                            uint32_t flags,
                            qic_pump **pump);

// Makes EP4: one cycle on blocks of 2 to 128 bits.
qic_status qic_pump_new_ep4(uint32_t block_len, qic_pump **pump);

// Frees a pump. NULL is allowed.
void qic_pump_free(qic_pump *pump);

// Codes up to 2^31 bits into `dst`. `*size` and `*report` are also set with QIC_ERR_BUFFER.
// `report` may be NULL.
qic_status qic_pump_encode(qic_pump *pump,
                           const uint8_t *bits,
                           uint64_t nbits,
                           uint8_t *dst,
                           size_t capacity,
                           size_t *size,
                           qic_pump_report *report);

// Decodes `nbits` bits from exactly `size` bytes, and clears the rest of their last byte.
qic_status qic_pump_decode(qic_pump *pump,
                           const uint8_t *src,
                           size_t size,
                           uint8_t *bits,
                           uint64_t nbits);

#ifdef __cplusplus
}
#endif

#endif
