/* Ranking and unranking by hand, one step to a line, checked against the coders. */
#include "program.h"

#include <ctype.h>
#include <inttypes.h>

/* Up to these lengths, an index fits 64 bits. */
#define MAX_BITS 64
#define MAX_ELEMENTS 20

static uint64_t whole(SWI value) { return (uint64_t)value.m << value.e; }

static void confirm(const char *coder, int nbits, const uint8_t written[8], uint64_t index) {
    uint64_t coded = 0;
    for (int i = 0; i < 8; i++) coded |= (uint64_t)written[i] << 8 * i;
    if (nbits < 0 || coded != index) fail("%s does not agree with these steps", coder);
    printf("%s writes the same index, in %d bit%s.\n\n", coder, nbits, nbits == 1 ? "" : "s");
}

/* The string as the characters 0 and 1. Gives its length. */
static int read_string(const char *typed, int hexadecimal, char string[MAX_BITS + 1]) {
    static const char digits[] = "0123456789abcdef";
    int n = 0, digit_bits = hexadecimal ? 4 : 1;
    if (hexadecimal && typed[0] == '0' && tolower((unsigned char)typed[1]) == 'x') typed += 2;
    for (; *typed; typed++) {
        if (isspace((unsigned char)*typed)) continue;
        const char *digit = memchr(digits, tolower((unsigned char)*typed), 1 << digit_bits);
        if (!digit) fail("'%c' is not a %s digit", *typed, hexadecimal ? "hexadecimal" : "binary");
        if (n == MAX_BITS) fail("the tutorial takes at most %d bits", MAX_BITS);
        for (int bit = digit_bits - 1; bit >= 0; bit--) string[n++] = '0' + ((digit - digits) >> bit & 1);
    }
    if (n == 0) fail("the string is empty");
    string[n] = 0;
    return n;
}

static void explain_unranking(uint64_t index, int n, int count, char rare) {
    char string[MAX_BITS + 1] = "";
    printf("Decoding goes from the last offset down. A %c stands wherever its addend fits:\n", rare);
    for (int offset = n - 1; offset >= 0; offset--) {
        uint64_t addend = whole(qiBinomial(offset, count));
        string[offset] = rare ^ 1;
        if (count == 0 || addend > index) continue;
        printf("  offset %2d: %" PRIu64 " - Q(%d, %d) = %" PRIu64 "\n", offset, index, offset, count,
               index - addend);
        string[offset] = rare;
        index -= addend;
        count--;
    }
    printf("The string is %s again.\n", string);
}

void explain_string(const char *typed, int hexadecimal) {
    char string[MAX_BITS + 1];
    uint8_t bits[MAX_BITS / 8] = {0}, written[8] = {0};
    int n = read_string(typed, hexadecimal, string), k = 0, count = 0;
    for (int i = 0; i < n; i++) bits[i / 8] |= (string[i] - '0') << i % 8;
    need_binomials(n, n);
    int nbits = qiEnc(bits, n, written, sizeof written, &k);

    char rare = k > n - k ? '0' : '1';
    uint64_t index = 0;
    printf("The string %s has n = %d bits and k = %d ones.\n", string, n, k);
    printf("Q(n, k) is the binomial C(n, k), rounded up to 32 significant bits.\n");
    printf("Only the rarer symbol takes work: the j-th %c adds Q(its offset, j).\n", rare);
    for (int offset = 0; offset < n; offset++) {
        if (string[offset] != rare) continue;
        uint64_t addend = whole(qiBinomial(offset, ++count));
        index += addend;
        printf("  offset %2d: add Q(%d, %d) = %" PRIu64 ", which makes %" PRIu64 "\n", offset, offset,
               count, addend, index);
    }
    printf("The index is %" PRIu64 " of %" PRIu64 ".\n", index, whole(qiBinomial(n, k)));
    confirm("qiEnc", nbits, written, index);
    explain_unranking(index, n, count, rare);
}

/* Numbers with commas or spaces between them, or else single digits. Gives how many. */
static int read_permutation(const char *typed, dword elements[MAX_ELEMENTS]) {
    int n = 0, separated = strpbrk(typed, ", ") != NULL;
    while (*(typed += strspn(typed, ", "))) {
        if (!isdigit((unsigned char)*typed)) fail("'%c' is not part of a number", *typed);
        if (n == MAX_ELEMENTS) fail("the tutorial takes at most %d elements", MAX_ELEMENTS);
        dword element = *typed++ - '0';
        while (separated && isdigit((unsigned char)*typed) && element < MAX_ELEMENTS)
            element = 10 * element + (*typed++ - '0');
        elements[n++] = element;
    }
    if (n == 0) fail("the permutation is empty");
    uint32_t seen = 0;
    for (int i = 0; i < n; i++) seen |= elements[i] < MAX_ELEMENTS ? 1u << elements[i] : 0;
    if (seen != (1u << n) - 1) fail("a permutation of %d has each of 0 to %d once", n, n - 1);
    return n;
}

static void print_elements(const dword *elements, int n) {
    for (int i = 0; i < n; i++) printf("%s%u", i ? "," : "", elements[i]);
}

static void explain_unpermuting(uint64_t index, int n) {
    dword unused[MAX_ELEMENTS], elements[MAX_ELEMENTS];
    for (int i = 0; i < n; i++) unused[i] = i;
    printf("Decoding divides by the weights, from the last place down. A digit tells how many\n");
    printf("of the unused elements are larger than the one in that place:\n");
    for (int i = n - 1; i >= 0; i--) {
        uint64_t weight = whole(qiPermVolume(i));
        int digit = (int)(index / weight);
        elements[i] = unused[i - digit];
        memmove(unused + i - digit, unused + i - digit + 1, digit * sizeof *unused);
        printf("  place %2d: %" PRIu64 " / %" PRIu64 " gives the digit %d, so the element is %u\n", i,
               index, weight, digit, elements[i]);
        index %= weight;
    }
    printf("The permutation is ");
    print_elements(elements, n);
    printf(" again.\n");
}

void explain_permutation(const char *typed) {
    dword elements[MAX_ELEMENTS];
    uint8_t written[8] = {0};
    uint64_t index = 0;
    int n = read_permutation(typed, elements);
    if (!perm_start(n)) fail("out of memory");

    printf("The permutation ");
    print_elements(elements, n);
    printf(" has n = %d elements.\n", n);
    printf("The digit of place i counts the larger elements before it, so it is at most i.\n");
    printf("Its weight is i!, rounded up to 32 significant bits.\n");
    for (int i = 0; i < n; i++) {
        uint64_t weight = whole(qiPermVolume(i));
        int digit = 0;
        for (int before = 0; before < i; before++) digit += elements[before] > elements[i];
        index += digit * weight;
        printf("  place %2d: element %u adds %d * %" PRIu64 ", which makes %" PRIu64 "\n", i,
               elements[i], digit, weight, index);
    }
    printf("The index is %" PRIu64 " of %" PRIu64 ".\n", index, whole(qiPermVolume(n)));
    confirm("qiPermEnc", qiPermEnc(elements, n, written, sizeof written), written, index);
    explain_unpermuting(index, n);
}
