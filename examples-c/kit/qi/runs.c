/* Timed runs of each coder on random input, with sizes beside the exact bound. */
#include "program.h"

#include <math.h>
#include <time.h>

/* One run: its arguments, and what follows from them. */
typedef struct {
    char coder;
    int n, k;
    uint64_t random;
    /* For the coders of digits and permutations, the radix of each place. */
    dword *radices;
    product exact;
    SWI volume;
} run;

/* A number below `bound`, from the high half of Knuth's 64-bit congruential generator. */
static dword random_below(run *r, dword bound) {
    r->random = r->random * 6364136223846793005u + 1442695040888963407u;
    return (dword)((r->random >> 32) * bound >> 32);
}

static int codes_bits(const run *r) { return r->coder == 'i' || r->coder == 's'; }

static void start_bits(run *r, int k) {
    r->k = k >= 0 ? k : r->coder == 'i' ? r->n / 2 : r->n / 64;
    r->exact = exact_binomial(r->n, r->k);
    if (r->coder == 'i') {
        need_binomials(r->n, smaller(r->k, r->n - r->k));
        r->volume = qiBinomial(r->n, r->k);
    }
    printf("%s coder: n = %d bits, k = %d ones", r->coder == 'i' ? "Binary" : "Sparse", r->n, r->k);
}

static void start_digits(run *r, dword radix) {
    r->radices = allocate(r->n, sizeof *r->radices);
    r->exact = EMPTY_PRODUCT;
    for (int i = 0; i < r->n; i++) {
        if (r->coder == 'r') r->radices[i] = radix;
        else if (r->coder == 'm') r->radices[i] = 2 + random_below(r, radix - 1);
        else r->radices[i] = i + 1;
        r->exact = times(r->exact, r->radices[i]);
    }
    if (r->coder == 'r' && radix_start(r->n, radix)) {
        r->volume = qiRadixVolume(r->n);
        printf("Radix coder: n = %d digits, radix %u", r->n, radix);
    } else if (r->coder == 'm' && mixed_start(r->n, r->radices)) {
        r->volume = qiMixedVolume(r->n);
        printf("Mixed-radix coder: n = %d digits, radices 2 to %u", r->n, radix);
    } else if (r->coder == 'f' && mixed_start(r->n, NULL)) {
        r->volume = qiMixedVolume(r->n);
        printf("Mixed-radix coder: n = %d digits, factorial radix", r->n);
    } else if (r->coder == 'p' && perm_start(r->n)) {
        r->volume = qiPermVolume(r->n);
        printf("Permutation coder: n = %d elements", r->n);
    } else {
        fail("out of memory for a table of n = %d", r->n);
    }
}

/* Fills zeroed memory with an input; all inputs of the run's kind are equally likely. */
static void make_input(run *r, void *input) {
    uint8_t *bits = input;
    dword *values = input;
    for (int i = 0, ones_left = r->k; i < r->n; i++) {
        if (codes_bits(r)) {
            int one = (int)random_below(r, r->n - i) < ones_left;
            bits[i / 8] |= one << i % 8;
            ones_left -= one;
        } else if (r->coder == 'p') {
            dword other = random_below(r, i + 1);
            values[i] = values[other];
            values[other] = i;
        } else {
            values[i] = random_below(r, r->radices[i]);
        }
    }
}

static int encode(run *r, const void *input, void *index, size_t size) {
    switch (r->coder) {
    case 'i': return qiEnc(input, r->n, index, size, &r->k);
    case 's': return qiSparseEnc(input, r->n, index, size);
    case 'r': return qiRadixEnc(input, r->n, index, size);
    case 'p': return qiPermEnc(input, r->n, index, size);
    default: return qiMixedEnc(input, r->n, index, size);
    }
}

static qic_status decode(const run *r, const void *index, size_t size, void *output) {
    switch (r->coder) {
    case 'i': return qiDec(index, size, r->n, r->k, output);
    case 's': return qiSparseDec(index, size, r->n, output);
    case 'r': return qiRadixDec(index, size, r->n, output);
    case 'p': return qiPermDec(index, size, r->n, output);
    default: return qiMixedDec(index, size, r->n, output);
    }
}

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1e9 + now.tv_nsec;
}

static void print_index_size(const run *r, double mean_bits) {
    double log_volume = qiLog2(r->volume);
    int whole = qiIndexBits(r->volume);
    /* Equations (B.17) and (B.18) of the report. */
    double tapered = whole + 1 - exp2(whole - log_volume) - log_volume;
    printf("  Q            0x%08X * 2^%d\n", r->volume.m, r->volume.e);
    printf("  index        %.4f bits, written in %.0f\n", log_volume, mean_bits);
    printf("  exact        %.4f bits\n", log2_of(r->exact));
    printf("  excess       %.2e bits\n", excess_bits(r->volume, r->exact));
    printf("  tapered      %.4f bits over the index, in the mean, as a tapered Huffman code\n", tapered);
    if (r->coder == 'i') printf("  additions    %d\n", smaller(r->k, r->n - r->k));
}

static void print_packet_size(const run *r, double mean_bits) {
    double count_bits = log2(r->n + 1.0), bound = log2_of(r->exact) + count_bits;
    printf("  packet       %.1f bits in the mean, with its count of ones\n", mean_bits);
    printf("  exact        %.4f bits, and %.4f for the count\n", log2_of(r->exact), count_bits);
    printf("  excess       %.1f bits\n", mean_bits - bound);
}

void run_coder(char coder, const settings *given, int iterations) {
    run r = {.coder = coder, .n = given->n, .random = given->seed};
    if (codes_bits(&r)) start_bits(&r, given->k);
    else start_digits(&r, given->radix);
    printf(", %d iteration%s\n", iterations, iterations == 1 ? "" : "s");

    size_t size = codes_bits(&r) ? ((size_t)r.n + 7) / 8 : r.n * sizeof(dword);
    size_t capacity = size + size / 64 + 64;
    void *input = allocate(size, 1), *output = allocate(size, 1), *index = allocate(capacity, 1);
    double total_bits = 0, encoding = INFINITY, decoding = INFINITY;
    for (int i = 0; i < iterations; i++) {
        make_input(&r, memset(input, 0, size));
        double start = nanoseconds();
        int nbits = encode(&r, input, index, capacity);
        double middle = nanoseconds();
        qic_status status = nbits < 0 ? nbits : decode(&r, index, ((size_t)nbits + 7) / 8, output);
        encoding = fmin(encoding, middle - start);
        decoding = fmin(decoding, nanoseconds() - middle);
        if (status != QIC_OK) fail("the coder failed: %s", qic_status_string(status));
        if (memcmp(input, output, size) != 0) fail("the decoder did not give back the input");
        total_bits += nbits;
    }

    if (coder == 's') print_packet_size(&r, total_bits / iterations);
    else print_index_size(&r, total_bits / iterations);
    printf("  encode       %.3f ns a symbol, at best\n", encoding / r.n);
    printf("  decode       %.3f ns a symbol, at best; every input came back\n", decoding / r.n);
    free(r.radices);
    free(input);
    free(output);
    free(index);
}
