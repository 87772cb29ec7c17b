#include "floats.h"

#include "../common/predict.h"

/* The block's largest sample becomes an integer of this many bits, beside its sign. */
enum { INTEGER_BITS = 24, SPARE_BITS = 31 - INTEGER_BITS };
enum { TOP_CONTEXT, DIGITS_CONTEXT, EXACT_CONTEXT, TWINS_CONTEXT, SMALL_CONTEXT };

/* What a sample is whose integer is 0. Any other is OTHER plus how far its exponent is below the
 * top; infinities and NaNs are among those. */
enum { PLUS_ZERO, MINUS_ZERO, OTHER };

/* The fields of IEEE 754, with the fraction in the top bits. */
typedef struct {
    uint32_t sign, exponent;
    uint64_t fraction;
} float_fields;

static int exponent_bits(float_block b) { return b.format.sample_bytes == 4 ? 8 : 11; }

static uint32_t exponent_mask(float_block b) { return (1u << exponent_bits(b)) - 1; }

static size_t place_of(float_block b, int i) {
    int halve = b.channels - 1;
    return ((size_t)(i >> halve) * b.format.channels + (size_t)(i & halve)) * b.format.sample_bytes;
}

static inline float_fields load_float(float_block b, const uint8_t *floats, int i) {
    const uint8_t *at = floats + place_of(b, i);
    uint64_t bits = (uint64_t)little_endian(at + b.format.sample_bytes - 4, 4) << 32 |
                    (b.format.sample_bytes == 8 ? little_endian(at, 4) : 0);
    return (float_fields){(uint32_t)(bits >> 63), (uint32_t)(bits << 1 >> (64 - exponent_bits(b))),
                          bits << (1 + exponent_bits(b))};
}

static inline void store_float(float_block b, uint8_t *floats, int i, float_fields f) {
    uint64_t bits = (uint64_t)f.sign << 63 |
                    (uint64_t)(f.exponent & exponent_mask(b)) << (63 - exponent_bits(b)) |
                    f.fraction >> (1 + exponent_bits(b));
    uint8_t *at = floats + place_of(b, i);
    for (uint32_t k = b.format.sample_bytes; k--; bits <<= 8) at[k] = (uint8_t)(bits >> 56);
}

static uint32_t top_exponent(float_block b, const uint8_t *floats) {
    uint32_t top = 0;
    for (int i = 0; i < b.frames * b.channels; i++) {
        uint32_t exponent = load_float(b, floats, i).exponent;
        if (exponent > top && exponent < exponent_mask(b)) top = exponent;
    }
    return top;
}

/* How many digits of the fraction the integer holds; negative if the integer is 0. */
static int digits_in_integer(float_fields f, uint32_t top) {
    return f.exponent && f.exponent <= top ? INTEGER_BITS - 1 - (int)(top - f.exponent) : -1;
}

void floats_to_integers(float_block b, const uint8_t *floats, int32_t *integers) {
    uint32_t top = top_exponent(b, floats);
    for (int i = 0; i < b.frames * b.channels; i++) {
        float_fields f = load_float(b, floats, i);
        int held = digits_in_integer(f, top);
        int32_t magnitude = held < 0 ? 0 : (int32_t)((f.fraction >> 1 | 1ull << 63) >> (63 - held));
        integers[i] = (f.sign ? -magnitude : magnitude) * (1 << SPARE_BITS);
    }
}

/* These two code a fraction's digits from `first` up to `end`. */

static void encode_digits(codec *c, uint64_t fraction, int first, int end) {
    for (; first < end; first += 32) {
        int count = min_int(end - first, 32);
        qic_encode_bypass(c->encoder, (uint32_t)(fraction << first >> (64 - count)),
                          (uint32_t)count);
    }
}

static uint64_t decode_digits(codec *c, int first, int end) {
    uint64_t fraction = 0;
    for (; first < end; first += 32) {
        int count = min_int(end - first, 32);
        uint64_t digits = qic_decode_bypass(c->decoder, (uint32_t)count);
        fraction |= digits << (64 - first - count);
    }
    return fraction;
}

void encode_floats(codec *c, float_block b, const uint8_t *floats) {
    uint32_t top = top_exponent(b, floats), exact = 1, twins = b.channels == 2;
    uint64_t any = 0;
    for (int i = 0; i < b.frames * b.channels; i++) {
        float_fields f = load_float(b, floats, i);
        int held = digits_in_integer(f, top);
        any |= f.fraction;
        exact &= held < 0 || f.fraction << held == 0;
        twins = twins && !memcmp(floats + place_of(b, i), floats + place_of(b, i ^ 1),
                                 b.format.sample_bytes);
    }
    int digits = any ? 64 - __builtin_ctzll(any) : 0; /* Doubles may hold no more than floats. */
    qic_encode_value(c->encoder, b.first_context + TOP_CONTEXT, top);
    qic_encode_value(c->encoder, b.first_context + DIGITS_CONTEXT, (uint32_t)digits);
    qic_encode_value(c->encoder, b.first_context + EXACT_CONTEXT, exact);
    qic_encode_value(c->encoder, b.first_context + TWINS_CONTEXT, twins);
    for (int i = 0; i < b.frames * b.channels; i += 1 + (int)twins) {
        float_fields f = load_float(b, floats, i);
        int held = digits_in_integer(f, top);
        if (held >= 0) {
            if (!exact) encode_digits(c, f.fraction, held, digits);
        } else if (!f.exponent && !f.fraction) {
            qic_encode_value(c->encoder, b.first_context + SMALL_CONTEXT, PLUS_ZERO + f.sign);
        } else {
            qic_encode_value(c->encoder, b.first_context + SMALL_CONTEXT,
                             OTHER + ((top - f.exponent) & exponent_mask(b)));
            qic_encode_bypass(c->encoder, f.sign, 1);
            encode_digits(c, f.fraction, 0, digits);
        }
    }
}

static float_fields decode_small(codec *c, float_block b, uint32_t top, int digits) {
    uint32_t kind = qic_decode_value(c->decoder, b.first_context + SMALL_CONTEXT);
    if (kind < OTHER) return (float_fields){kind == MINUS_ZERO, 0, 0};
    uint32_t sign = qic_decode_bypass(c->decoder, 1);
    return (float_fields){sign, top - (kind - OTHER), decode_digits(c, 0, digits)};
}

void decode_floats(codec *c, float_block b, const int32_t *integers, uint8_t *floats) {
    uint32_t top = qic_decode_value(c->decoder, b.first_context + TOP_CONTEXT);
    int digits = (int)(qic_decode_value(c->decoder, b.first_context + DIGITS_CONTEXT) % 64);
    uint32_t exact = qic_decode_value(c->decoder, b.first_context + EXACT_CONTEXT);
    int twins = qic_decode_value(c->decoder, b.first_context + TWINS_CONTEXT) && b.channels == 2;
    for (int i = 0; i < b.frames * b.channels; i += 1 + twins) {
        uint64_t magnitude = (uint64_t)abs(integers[i] >> SPARE_BITS);
        float_fields f;
        if (magnitude) {
            int held = 63 - __builtin_clzll(magnitude);
            f = (float_fields){integers[i] < 0, top - (uint32_t)(INTEGER_BITS - 1 - held),
                               magnitude << (63 - held) << 1};
            if (!exact) f.fraction |= decode_digits(c, held, digits);
        } else {
            f = decode_small(c, b, top, digits);
        }
        store_float(b, floats, i, f);
        if (twins) store_float(b, floats, i + 1, f);
    }
}
