// The kit's C layer at its edges.

#include "check.h"
#include "qi.h"

#include <math.h>

static int is(SWI value, dword m, int e) { return value.m == m && value.e == e; }

static void fp2swi_rounds_as_asked(void) {
    CHECK(is(fp2swi(2.5, 0), 2, 0) && is(fp2swi(2.5, 0.5), 3, 0) && is(fp2swi(2.4, 0.5), 2, 0));
    CHECK(is(fp2swi(2.001, 0.99), 3, 0) && is(fp2swi(2, 0.99), 2, 0));
    CHECK(is(fp2swi(0x1p32 + 1, 0), 0x80000000, 1) && is(fp2swi(0x1p32 + 1, 0.99), 0x80000001, 1));
    CHECK(is(fp2swi(0x1p40 - 1, 0), 0xFFFFFFFF, 8) && is(fp2swi(0x1p40 - 1, 0.99), 0x80000000, 9));
    CHECK(is(fp2swi(-1, 0), 0, 0) && is(fp2swi(NAN, 0), 0, 0) && is(fp2swi(INFINITY, 0), 0, 0));
}

static void exp32_gives_every_exponent(void) {
    enum { N = 2048 };
    static dword logs[N + 2];
    CHECK(!bcexp_start(N, logs) && !lg_start(-1));
    CHECK(lg_start(N) && bcexp_start(N, logs) && !bcexp_start(N + 1, logs) && bc_start(N, N));
    for (int n = 0; n <= N; n++) {
        for (int k = 0; k <= n; k++) {
            SWI stored = qiBinomial(n, k), computed = {stored.m, -1};
            EXP32(logs, n, k, n - k, computed);
            CHECK_EQ(computed.e, stored.e);
        }
    }
}

static void bits_round_trip_at_every_density(void) {
    uint64_t seed = 1;
    CHECK(bc_start(300, 150));
    for (int n = 0; n <= 300; n++) {
        uint8_t bits[38] = {0}, index[60], back[38] = {0};
        uint32_t density = check_random(&seed);
        int k, ones = 0;
        for (int i = 0; i < n; i++)
            if (check_random(&seed) < density) bits[i / 8] |= 1 << i % 8, ones++;
        // What follows an index is no part of it.
        memset(index, 0xFF, sizeof index);
        CHECK_EQ(qiEnc(bits, n, index, sizeof index, &k), qiIndexBits(qiBinomial(n, ones)));
        CHECK_OK(qiDec(index, sizeof index, n, k, back));
        CHECK(k == ones && memcmp(back, bits, sizeof bits) == 0);

        int nbits = qiSparseEnc(bits, n, index, sizeof index);
        CHECK(nbits >= 0);
        CHECK_OK(qiSparseDec(index, nbits / 8, n, memset(back, 0, sizeof back)));
        CHECK(memcmp(back, bits, sizeof bits) == 0);
    }
}

static void misuse_is_refused(void) {
    uint8_t bits[2] = {0x0F, 0}, index[8] = {0xFF, 0xFF};
    dword values[3] = {0, 0, 3};
    int k;
    qi_stop();
    CHECK_STATUS(qiEnc(bits, 8, index, 8, &k), QIC_ERR_STATE);
    CHECK_STATUS(qiRadixEnc(values, 3, index, 8), QIC_ERR_STATE);
    CHECK_STATUS(qiMixedDec(index, 8, 3, values), QIC_ERR_STATE);
    CHECK_STATUS(qiPermDec(index, 8, 3, values), QIC_ERR_STATE);
    CHECK(qiBinomial(1, 1).m == 0 && qiRadixVolume(1).m == 0 && qiPermVolume(1).m == 0);
    CHECK(!bc_start(QI_MAX_BLOCK + 1, 1) && !radix_start(-1, 3) && !radix_start(3, 0));
    CHECK(!mixed_start(-1, NULL) && !perm_start(-1));

    CHECK(bc_start(8, 4) && radix_start(3, 3) && mixed_start(3, NULL) && perm_start(3));
    CHECK_STATUS(qiDec(index, 8, 8, 4, bits), QIC_ERR_CORRUPT);
    CHECK_STATUS(qiPermDec(index, 8, 3, values), QIC_ERR_CORRUPT);
    CHECK_STATUS(qiDec(index, 8, 8, 9, bits), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qiRadixDec(index, 8, 4, values), QIC_ERR_ARGUMENT);
    bits[0] = 0x0F, values[0] = values[1] = 0, values[2] = 3;
    CHECK_STATUS(qiEnc(bits, 8, index, 0, &k), QIC_ERR_BUFFER);
    CHECK_STATUS(qiSparseEnc(bits, 16, index, 0), QIC_ERR_BUFFER);
    CHECK(qiSparseEnc(bits, 16, index, 8) > 0);
    CHECK(qiEnc(bits, 9, index, 8, &k) < 0 && qiEnc(bits, -1, index, 8, &k) < 0);
    CHECK_STATUS(qiRadixEnc(values, 3, index, 8), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qiMixedEnc(values, 3, index, 8), QIC_ERR_ARGUMENT);
    CHECK_STATUS(qiPermEnc(values, 3, index, 8), QIC_ERR_ARGUMENT);
}

int main(void) {
    fp2swi_rounds_as_asked();
    exp32_gives_every_exponent();
    bits_round_trip_at_every_density();
    misuse_is_refused();
    qi_stop();
    lg_stop();
    return 0;
}
