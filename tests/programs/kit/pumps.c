// The report's tables of the entropy pumps, from real coding runs.

#include "qi.h"
#include "reference.h"

#include <math.h>

#define MAX_BITS (1 << 20)

typedef struct {
    uint8_t bytes[MAX_BITS / 8];
    int len;
} array;

static array input;

static int bit_at(const array *a, int at) { return at < a->len && a->bytes[at / 8] >> at % 8 & 1; }

static void append(array *a, int bit) {
    CHECK(a->len < MAX_BITS);
    if (a->len % 8 == 0) a->bytes[a->len / 8] = 0;
    a->bytes[a->len / 8] |= bit << a->len % 8;
    a->len++;
}

// Blocks of d bits in which each number of ones is as frequent as expected: no sampling error.
static void make_typical(array *a, double p, int d, int blocks) {
    double chance = pow(1 - p, d), total = 0;
    a->len = 0;
    for (int ones = 0; ones <= d; ones++) {
        total += chance;
        for (long end = d * lround(total * blocks); a->len < end;)
            for (int at = 0; at < d; at++) append(a, at < ones);
        chance *= p / (1 - p) * (d - ones) / (ones + 1);
    }
}

static qic_pump_report run(qic_pump *pump) {
    static uint8_t coded[MAX_BITS / 4];
    qic_pump_report report;
    size_t size;
    CHECK_OK(qic_pump_encode(pump, input.bytes, input.len, coded, sizeof coded, &size, &report));
    return report;
}

static double percent(qic_pump *pump) { return 100 * run(pump).efficiency; }

static void tables_1_and_3(void) {
    static array x, y;
    qic_pump *ep1, *ep2;
    double row[4];
    int rows = 0;
    CHECK_OK(qic_pump_new_ep1(&ep1));
    CHECK_OK(qic_pump_new_ep2(&ep2));
    FILE *file = open_reference("pump-table-1");
    for (; read_row(file, row, 2); rows++) {
        make_typical(&input, row[0] / 100, 2, 200 * 200);
        CHECK(fabs(percent(ep1) - row[1]) <= 0.0005);
    }
    fclose(file);

    for (file = open_reference("pump-table-3"); read_row(file, row, 4); rows++) {
        // X tells which pairs differ, and Y has a bit of each equal pair. Both must be typical.
        double p = row[0] / 100, differing = 2 * p * (1 - p);
        int equal = 0;
        make_typical(&x, differing, 2, 100000);
        for (int at = 0; at < x.len; at++) equal += !bit_at(&x, at);
        make_typical(&y, p * p / (1 - differing), 2, equal / 2);
        input.len = equal = 0;
        for (int at = 0; at < x.len; at++) {
            int first = bit_at(&x, at) ? 0 : bit_at(&y, equal++);
            append(&input, first);
            append(&input, first ^ bit_at(&x, at));
        }
        CHECK(fabs(percent(ep1) - row[1]) <= 0.002 && fabs(percent(ep2) - row[2]) <= 0.004);
    }
    CHECK_EQ(rows, 100 + 50);
    fclose(file);
    qic_pump_free(ep1);
    qic_pump_free(ep2);
}

// Runs EP3 so that it splits each array of over min_len bits that has more than `ones` ones.
static qic_pump_report run_down_to(double ones, uint32_t min_len) {
    qic_pump *pump;
    CHECK_OK(qic_pump_new_ep3(0, min_len, (uint32_t)(256 * ones), 0, &pump));
    qic_pump_report report = run(pump);
    qic_pump_free(pump);
    return report;
}

static double ones_at_ratio(double ratio, double len) { return len * ratio / (1 + ratio); }

// The ratios of ones to zeros in the input S, and in the X and Y of its first cycle. No call shows
// X or Y, but EP3's stopping rule tells how many ones it expects in each: as the bound falls it
// splits S, then X, then Y. Each must happen within the rounding of the printed ratio.
static void table_2(void) {
    const double rounding = 0.000051;
    const int pairs = 100 * 100;
    FILE *file = open_reference("pump-table-2");
    double row[4];
    int rows = 0;
    for (; read_row(file, row, 4); rows++) {
        input.len = 0;
        for (int pair = 0; pair < pairs; pair++) {
            append(&input, pair / 100 < row[0]);
            append(&input, pair % 100 < row[0]);
        }
        // One cycle pumps out a bit for each one in X, and Y has a bit for each zero.
        qic_pump_report cycle = run_down_to(0, pairs);
        long x_ones = lround(cycle.efficiency * cycle.entropy_bits), y_len = pairs - x_ones;
        CHECK(fabs((double)x_ones / y_len - row[2]) < rounding);

        const double lengths[] = {2 * pairs, pairs, y_len};
        for (uint32_t earlier = 0; earlier < 3; earlier++) {
            double most = ones_at_ratio(row[1 + earlier] + rounding, lengths[earlier]);
            double least = ones_at_ratio(row[1 + earlier] - rounding, lengths[earlier]);
            CHECK_EQ(run_down_to(most, y_len - 1).index_components, earlier);
            CHECK(run_down_to(least, y_len - 1).index_components > earlier);
        }
    }
    CHECK_EQ(rows, 50);
    fclose(file);
}

// Each row is one run on random bits. Chance puts arrays on either side of min_len, and each of
// them moves the efficiency by about that many bits.
static void table_of_ep3(const char *name, uint32_t min_len) {
    FILE *file = open_reference(name);
    qic_pump *pump;
    uint64_t seed = 1;
    double row[9], bias = 0;
    int rows = 0;
    CHECK_OK(qic_pump_new_ep3(128, min_len, 256, QIC_PUMP_LENGTH_FIRST, &pump));
    for (; read_row(file, row, 9); rows++) {
        uint64_t ones = (uint64_t)(MAX_BITS * row[0] / 100);
        for (input.len = 0; input.len < MAX_BITS;) {
            int one = (uint64_t)check_random(&seed) * (MAX_BITS - input.len) >> 32 < ones;
            append(&input, one);
            ones -= one;
        }
        qic_pump_report report = run(pump);
        double error = report.efficiency - row[8] / 100;
        CHECK(fabs(error) * report.entropy_bits <= 4 * min_len);
        CHECK(fabs(report.depth - row[3]) <= 1 && fabs(report.index_components - row[4]) <= 8);
        bias += error / 50;
    }
    CHECK(rows == 50 && fabs(bias) < 0.0015);
    fclose(file);
    qic_pump_free(pump);
}

static void table_6(void) {
    static const char *const odd_primes[] = {" 3", " 5 7", " 3 5 7 11 13",
                                             " 3 5 7 13 17 19 23 29 31"};
    CHECK(bc_start(32, 16));
    for (int i = 0, d = 4; d <= 32; i++, d *= 2) {
        char is_factor[33] = {0}, list[100] = "";
        for (int k = 0; k <= d; k++) {
            dword rest = qiBinomial(d, k).m;
            for (int factor = 2; factor <= d; factor++)
                for (; rest > 1 && rest % factor == 0; rest /= factor) is_factor[factor] = 1;
            CHECK_EQ(rest, 1);
        }
        for (int factor = 3; factor <= d; factor++)
            if (is_factor[factor]) sprintf(list + strlen(list), " %d", factor);
        CHECK(strcmp(list, odd_primes[i]) == 0);
    }
    qi_stop();
}

static void table_7(void) {
    static const int lengths[] = {2, 3, 4, 8, 16, 24, 32, 64, 128};
    for (int column = 0; column < 9; column++) {
        FILE *file = open_reference("pump-table-7");
        int d = lengths[column], rows = 0;
        double row[10];
        qic_pump *pump;
        CHECK_OK(qic_pump_new_ep4(d, &pump));
        for (; read_row(file, row, 10); rows++) {
            make_typical(&input, row[0] / 100, d, (1 << 18) / d);
            CHECK(fabs(percent(pump) - row[1 + column]) <= 0.01);
        }
        CHECK_EQ(rows, 50);
        fclose(file);
        qic_pump_free(pump);
    }
}

int main(void) {
    tables_1_and_3();
    table_2();
    table_of_ep3("pump-table-4", 256);
    table_of_ep3("pump-table-5", 1024);
    table_6();
    table_7();
    return 0;
}
