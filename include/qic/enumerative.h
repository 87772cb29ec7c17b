// libqic's enumerative coders: tables of quantized counts, and the index of a bit string, of
// digits, a permutation, a tree or a constrained path, alone or as an item of a packet.
//
// The rules at the top of qic/packet.h hold here too, and its status codes.
//
// SPDX-License-Identifier: MIT OR Apache-2.0
// Generated from capi/ by `make header`.

#ifndef QIC_ENUMERATIVE_H
#define QIC_ENUMERATIVE_H

#include "packet.h"

#ifdef __cplusplus
extern "C" {
#endif

// -------------------------------------------------------------------------------------------------
// Tables of quantized binomials, with rank and unrank.
// -------------------------------------------------------------------------------------------------

// A sliding window integer: mantissa * 2^exponent. At precision g the mantissa is below 2^g,
// and at least 2^(g - 1) unless the exponent is 0.
typedef struct qic_swi {
    uint32_t mantissa;
    uint32_t exponent;
} qic_swi;

// The quantized binomials Q(n, k) of Quantized Indexing. Tables of every kind are immutable,
// so threads may share them. Packets need none.
typedef struct qic_table qic_table;

// A flag: exponents are computed from log factorials, which halves a table.
#define QIC_TABLE_COMPUTED_EXPONENTS 1

// Makes a table for blocks of up to `max_n` bits (at most 16384), with mantissas of `precision`
// bits (8 to 32). It takes about 2 max_n^2 bytes. `*table` is NULL after an error.
qic_status qic_table_new(uint32_t max_n, uint32_t precision, qic_table **table);

// Makes a smaller table with the same values. It serves only blocks with at most `max_k` ones or
// at most `max_k` zeros, and `max_n` may reach 2^20 while max_n * min(max_k, max_n / 2) is at most
// 2^27. It stores every `front_step`-th n (1 to 32), and computes a value between in about
// front_step^2 / 2 additions. `flags` is 0 or QIC_TABLE_COMPUTED_EXPONENTS.
qic_status qic_table_new_compact(uint32_t max_n,
                                 uint32_t precision,
                                 uint32_t max_k,
                                 uint32_t front_step,
                                 uint32_t flags,
                                 qic_table **table);

// Frees a table. NULL is allowed.
void qic_table_free(qic_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_table_bytes(const qic_table *table);

// Gets Q(n, k), the bound on indices of `n` bits with `k` ones: C(n, k), or a little more.
// k > n, or a place outside the table, is QIC_ERR_ARGUMENT.
qic_status qic_table_binomial(const qic_table *table,
                              uint32_t n,
                              uint32_t k,
                              qic_swi *value);

// Computes the index of `n` bits: the sum of Q(offset of the j-th one, j). Time follows the
// number of ones. All `capacity` bytes of `index` are filled, as a little-endian number.
//
// `*k` is the number of ones, and `*index_nbits` the length of every index with this n and k.
// Both are also set with QIC_ERR_BUFFER, which means less than (*index_nbits + 7) / 8 bytes.
qic_status qic_rank(const qic_table *table,
                    const uint8_t *bits,
                    uint32_t n,
                    uint8_t *index,
                    size_t capacity,
                    uint32_t *k,
                    uint32_t *index_nbits);

// Writes the `n` bits with `k` ones that have this index, and clears the rest of their last byte.
// All `size` bytes count as the number. Rounding leaves gaps, numbers below Q(n, k) that are no
// index: those, larger ones and too short a `size` are QIC_ERR_CORRUPT.
qic_status qic_unrank(const qic_table *table,
                      const uint8_t *index,
                      size_t size,
                      uint32_t n,
                      uint32_t k,
                      uint8_t *bits);

// -------------------------------------------------------------------------------------------------
// Digits, permutations and trees in packets.
// -------------------------------------------------------------------------------------------------

// Adds digits below `radix` (at least 1), in log2(radix) bits each, with no loss to whole bits.
qic_status qic_encode_digits(qic_encoder *encoder,
                             const uint32_t *digits,
                             size_t count,
                             uint32_t radix);

// Reads digits below `radix`.
qic_status qic_decode_digits(qic_decoder *decoder,
                             uint32_t *digits,
                             size_t count,
                             uint32_t radix);

// Adds digits that each have a radix of their own: digits[i] < radices[i].
qic_status qic_encode_mixed_digits(qic_encoder *encoder,
                                   const uint32_t *digits,
                                   size_t count,
                                   const uint32_t *radices);

// Reads digits below the same `radices`.
qic_status qic_decode_mixed_digits(qic_decoder *decoder,
                                   uint32_t *digits,
                                   size_t count,
                                   const uint32_t *radices);

// Adds a permutation of 0 to count - 1 (count below 2^31), in log2(count!) bits.
qic_status qic_encode_permutation(qic_encoder *encoder,
                                  const uint32_t *elements,
                                  size_t count);

// Reads a permutation. Even from a damaged packet, QIC_OK means that it is one.
qic_status qic_decode_permutation(qic_decoder *decoder, uint32_t *elements, size_t count);

// Adds the shape of a binary tree of up to 2^30 nodes, in log2 of the Catalan number. Its
// 2 * nodes bits are, in preorder, 1 for a node and 0 for a missing child, without the last 0.
qic_status qic_encode_tree(qic_encoder *encoder, const uint8_t *bits, uint32_t nodes);

// Reads a binary tree. Even from a damaged packet, QIC_OK means that it is one.
qic_status qic_decode_tree(qic_decoder *decoder, uint8_t *bits, uint32_t nodes);

// -------------------------------------------------------------------------------------------------
// Constrained paths.
// -------------------------------------------------------------------------------------------------

// Quantized counts of the paths that a constraint allows. A path is an array of steps, one symbol
// to a byte. It starts in state 0, and each step leads to a state, which holds whatever the
// constraint must know of the path so far: a count of ones, the length of a run.
typedef struct qic_path_table qic_path_table;

// From a constraint: the step is not allowed.
#define QIC_PATH_FORBIDDEN 4294967295
// As `end`, the state in which a path ends: any, which makes the state part of the index.
#define QIC_PATH_ANY_END 4294967295

// Returns the state after `symbol` is taken from `state` as step `offset`, or QIC_PATH_FORBIDDEN.
// It must return: no longjmp, no exception.
typedef uint32_t (*qic_path_constraint)(void *context,
                                        uint32_t offset,
                                        uint32_t state,
                                        uint32_t symbol);

// Makes a table for up to `max_n` steps, with states below `states` and symbols below `symbols` (at
// most 256), at a precision of 8 to 32. (max_n + 1) * states * symbols is at most 2^26.
// `constraint` is called only here, once for each step from each state that a path reaches.
qic_status qic_path_table_new(uint32_t max_n,
                              uint32_t states,
                              uint32_t symbols,
                              uint32_t precision,
                              qic_path_constraint constraint,
                              void *context,
                              qic_path_table **table);

// Makes a table of run-length-limited (d, k) bits, one to a step: at least `d` zeros before each
// one, and never more than `k` in a row. The state is the number of zeros since the last one.
qic_status qic_path_table_new_rll(uint32_t max_n,
                                  uint32_t d,
                                  uint32_t k,
                                  uint32_t precision,
                                  qic_path_table **table);

// Frees a table. NULL is allowed.
void qic_path_table_free(qic_path_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_path_table_bytes(const qic_path_table *table);

// Gets the bound on indices of `n` steps that end in `end`: their number, or a little more.
qic_status qic_path_table_volume(const qic_path_table *table,
                                 uint32_t n,
                                 uint32_t end,
                                 qic_swi *volume);

// Computes the index of a path. The outputs are as for qic_rank. A path that breaks the
// constraint, or does not end in `end`, is QIC_ERR_ARGUMENT.
qic_status qic_path_rank(const qic_path_table *table,
                         const uint8_t *steps,
                         uint32_t n,
                         uint32_t end,
                         uint8_t *index,
                         size_t capacity,
                         uint32_t *index_nbits);

// Writes the path that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_path_unrank(const qic_path_table *table,
                           const uint8_t *index,
                           size_t size,
                           uint32_t n,
                           uint32_t end,
                           uint8_t *steps);

// Adds a path to a packet, in log2 of its volume. The decoder needs an equal table.
qic_status qic_encode_path(qic_encoder *encoder,
                           const qic_path_table *table,
                           const uint8_t *steps,
                           uint32_t n,
                           uint32_t end);

// Reads a path. Even from a damaged packet, QIC_OK means that the constraint allows it.
qic_status qic_decode_path(qic_decoder *decoder,
                           const qic_path_table *table,
                           uint8_t *steps,
                           uint32_t n,
                           uint32_t end);

// -------------------------------------------------------------------------------------------------
// Indices of permutations.
// -------------------------------------------------------------------------------------------------

// Quantized factorials. The index of a permutation of 0 to n - 1 is the sum of the quantized i!
// times the number of elements before element i that are larger.
typedef struct qic_permutation_table qic_permutation_table;

// Makes a table for up to `max_n` elements (at most 2^26), at a precision of 8 to 32.
qic_status qic_permutation_table_new(uint32_t max_n,
                                     uint32_t precision,
                                     qic_permutation_table **table);

// Frees a table. NULL is allowed.
void qic_permutation_table_free(qic_permutation_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_permutation_table_bytes(const qic_permutation_table *table);

// Gets the bound on indices of `n` elements: n!, or a little more.
qic_status qic_permutation_table_volume(const qic_permutation_table *table,
                                        uint32_t n,
                                        qic_swi *volume);

// Computes the index of a permutation, in O(n log n). The outputs are as for qic_rank.
qic_status qic_permutation_rank(const qic_permutation_table *table,
                                const uint32_t *elements,
                                uint32_t n,
                                uint8_t *index,
                                size_t capacity,
                                uint32_t *index_nbits);

// Writes the permutation that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_permutation_unrank(const qic_permutation_table *table,
                                  const uint8_t *index,
                                  size_t size,
                                  uint32_t n,
                                  uint32_t *elements);

// -------------------------------------------------------------------------------------------------
// Indices of digits, and tapered codes.
// -------------------------------------------------------------------------------------------------

// Quantized powers of a radix, or products of radices. The first digit is the least significant.
typedef struct qic_radix_table qic_radix_table;

// Makes a table for up to `max_n` digits (at most 2^26) below `radix`, at a precision of 8 to 32.
// With 1 level the index is the sum of digit i times the quantized radix^i. With more (up to 16)
// it is hierarchical, and the table has only about levels * max_n^(1 / levels) entries.
qic_status qic_radix_table_new(uint32_t max_n,
                               uint32_t radix,
                               uint32_t levels,
                               uint32_t precision,
                               qic_radix_table **table);

// Makes a table of 1 level for up to `max_n` digits (at most 2^26), with digit i below radices[i].
qic_status qic_radix_table_new_mixed(const uint32_t *radices,
                                     uint32_t max_n,
                                     uint32_t precision,
                                     qic_radix_table **table);

// Frees a table. NULL is allowed.
void qic_radix_table_free(qic_radix_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_radix_table_bytes(const qic_radix_table *table);

// Gets the bound on indices of `n` digits.
qic_status qic_radix_table_volume(const qic_radix_table *table,
                                  uint32_t n,
                                  qic_swi *volume);

// Computes the index of `n` digits. The outputs are as for qic_rank.
qic_status qic_radix_rank(const qic_radix_table *table,
                          const uint32_t *digits,
                          uint32_t n,
                          uint8_t *index,
                          size_t capacity,
                          uint32_t *index_nbits);

// Writes the `n` digits that have this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_radix_unrank(const qic_radix_table *table,
                            const uint8_t *index,
                            size_t size,
                            uint32_t n,
                            uint32_t *digits);

// Writes digits below `radix` as tapered Huffman (slice) codes, which need no table and average
// under 0.087 bit over log2(radix). With L = ceil(log2(radix)), the lowest 2^L - radix digits take
// L - 1 bits and the others L, most significant first. `*nbits` is also set with QIC_ERR_BUFFER.
qic_status qic_tapered_encode(const uint32_t *digits,
                              size_t count,
                              uint32_t radix,
                              uint8_t *bits,
                              size_t capacity,
                              uint64_t *nbits);

// Reads `count` tapered codes, and sets `*nbits` to their length. Too few are QIC_ERR_CORRUPT.
qic_status qic_tapered_decode(const uint8_t *bits,
                              size_t size,
                              size_t count,
                              uint32_t radix,
                              uint32_t *digits,
                              uint64_t *nbits);

// -------------------------------------------------------------------------------------------------
// Indices of binary trees.
// -------------------------------------------------------------------------------------------------

// Quantized ballot numbers. A tree is 2 * nodes bits, as for qic_encode_tree.
typedef struct qic_tree_table qic_tree_table;

// Makes a table for up to `max_nodes` nodes (at most 4096), at a precision of 8 to 32.
// It takes about 4 max_nodes^2 bytes.
qic_status qic_tree_table_new(uint32_t max_nodes,
                              uint32_t precision,
                              qic_tree_table **table);

// Frees a table. NULL is allowed.
void qic_tree_table_free(qic_tree_table *table);

// The memory that a table holds; 0 for NULL.
size_t qic_tree_table_bytes(const qic_tree_table *table);

// Gets the bound on indices of trees with `nodes` nodes: the Catalan number, or a little more.
qic_status qic_tree_table_volume(const qic_tree_table *table,
                                 uint32_t nodes,
                                 qic_swi *volume);

// Computes the index of a tree. The outputs are as for qic_rank.
qic_status qic_tree_rank(const qic_tree_table *table,
                         const uint8_t *bits,
                         uint32_t nodes,
                         uint8_t *index,
                         size_t capacity,
                         uint32_t *index_nbits);

// Writes the tree that has this index. A bad index is QIC_ERR_CORRUPT, as for qic_unrank.
qic_status qic_tree_unrank(const qic_tree_table *table,
                           const uint8_t *index,
                           size_t size,
                           uint32_t nodes,
                           uint8_t *bits);

#ifdef __cplusplus
}
#endif

#endif
