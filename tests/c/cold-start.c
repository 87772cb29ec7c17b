// Many threads with 64 KB stacks start at once: first on a library that has never been called, and
// then on tables and a model that they share. All must get the same bytes.

#define _POSIX_C_SOURCE 200809L
#include "check.h"

#include <limits.h>
#include <pthread.h>

#ifdef _WIN32
#define PTHREAD_STACK_MIN 0
#endif

enum { THREADS = 32, STACK = 64 << 10, N = 256, CONTENT = 20000, ROUNDS = 20 };

typedef struct {
    uint8_t frame[CONTENT + 24], indices[5][N], packet[4 * N];
} results;

static pthread_barrier_t gate;
static uint8_t content[CONTENT], tree[N / 4], steps[N];
static uint32_t elements[N];

static qic_table *binomials;
static qic_radix_table *powers;
static qic_permutation_table *factorials;
static qic_tree_table *ballots;
static qic_path_table *paths;
static qic_model *model;
static qic_options adaptive = QIC_OPTIONS_INIT;

static void use_frames(results *out) {
    uint8_t *back = malloc(CONTENT);
    qic_options best = QIC_OPTIONS_INIT;
    size_t size;
    best.level = QIC_LEVEL_BEST;
    CHECK_OK(qic_compress(&best, content, CONTENT, out->frame, sizeof out->frame, &size));
    CHECK_OK(qic_decompress(NULL, out->frame, size, back, CONTENT, &size));
    CHECK(memcmp(back, content, CONTENT) == 0);
    free(back);
}

static void use_tables(results *out) {
    uint8_t bytes[N];
    uint32_t words[N], k, nbits;
    CHECK_OK(qic_rank(binomials, content, N, out->indices[0], N, &k, &nbits));
    CHECK_OK(qic_unrank(binomials, out->indices[0], N, N, k, bytes));
    CHECK(memcmp(bytes, content, N / 8) == 0);
    CHECK_OK(qic_radix_rank(powers, elements, N, out->indices[1], N, &nbits));
    CHECK_OK(qic_radix_unrank(powers, out->indices[1], N, N, words));
    CHECK(memcmp(words, elements, sizeof words) == 0);
    CHECK_OK(qic_permutation_rank(factorials, elements, N, out->indices[2], N, &nbits));
    CHECK_OK(qic_permutation_unrank(factorials, out->indices[2], N, N, words));
    CHECK(memcmp(words, elements, sizeof words) == 0);
    CHECK_OK(qic_tree_rank(ballots, tree, N, out->indices[3], N, &nbits));
    CHECK_OK(qic_tree_unrank(ballots, out->indices[3], N, N, bytes));
    CHECK(memcmp(bytes, tree, sizeof tree) == 0);
    CHECK_OK(qic_path_rank(paths, steps, N, QIC_PATH_ANY_END, out->indices[4], N, &nbits));
    CHECK_OK(qic_path_unrank(paths, out->indices[4], N, N, QIC_PATH_ANY_END, bytes));
    CHECK(memcmp(bytes, steps, N) == 0);
}

static void add_bins(qic_encoder *encoder) {
    qic_bin_writer *writer = qic_encoder_bins(encoder);
    for (int i = 0; i < N; i++) qic_put_bin(writer, i % 4, content[i] & 1);
}

static void use_model(results *out) {
    qic_encoder *encoder;
    size_t size;
    CHECK_OK(qic_encoder_new(&adaptive, &encoder));
    CHECK_OK(qic_encoder_set_model(encoder, model));
    add_bins(encoder);
    CHECK_OK(qic_encoder_finish(encoder, out->packet, sizeof out->packet, &size));
    qic_encoder_free(encoder);
}

static void make_shared_objects(void) {
    qic_encoder *trainer;
    adaptive.model = QIC_MODEL_ADAPTIVE;
    CHECK_OK(qic_encoder_new(&adaptive, &trainer));
    add_bins(trainer);
    CHECK_OK(qic_encoder_get_model(trainer, &model));
    qic_encoder_free(trainer);
    CHECK_OK(qic_table_new(N, 32, &binomials));
    CHECK_OK(qic_radix_table_new(N, N, 2, 32, &powers));
    CHECK_OK(qic_permutation_table_new(N, 32, &factorials));
    CHECK_OK(qic_tree_table_new(N, 32, &ballots));
    CHECK_OK(qic_path_table_new_rll(N, 1, 3, 32, &paths));
}

static void *work(void *out) {
    pthread_barrier_wait(&gate);
    use_frames(out);
    if (pthread_barrier_wait(&gate) == PTHREAD_BARRIER_SERIAL_THREAD) make_shared_objects();
    pthread_barrier_wait(&gate);
    for (int round = 0; round < ROUNDS; round++) {
        use_tables(out);
        use_model(out);
    }
    return NULL;
}

int main(void) {
    static results all[THREADS];
    uint64_t seed = 1;
    for (int i = 0; i < CONTENT; i++)
        content[i] = (uint8_t)__builtin_ctz(check_random(&seed) | 1u << 31);
    for (int i = 0; i < N; i++) elements[i] = i * 77 % N, steps[i] = i % 3 == 2;
    memset(tree, 0x1B, sizeof tree);

    pthread_t threads[THREADS];
    pthread_attr_t small;
    CHECK_EQ(pthread_attr_init(&small), 0);
    CHECK_EQ(
        pthread_attr_setstacksize(&small, STACK > PTHREAD_STACK_MIN ? STACK : PTHREAD_STACK_MIN),
        0);
    CHECK_EQ(pthread_barrier_init(&gate, NULL, THREADS), 0);
    for (int i = 0; i < THREADS; i++)
        CHECK_EQ(pthread_create(&threads[i], &small, work, &all[i]), 0);
    for (int i = 0; i < THREADS; i++) CHECK_EQ(pthread_join(threads[i], NULL), 0);
    for (int i = 1; i < THREADS; i++) CHECK(memcmp(&all[i], &all[0], sizeof all[0]) == 0);

    qic_model_free(model);
    qic_table_free(binomials);
    qic_radix_table_free(powers);
    qic_permutation_table_free(factorials);
    qic_tree_table_free(ballots);
    qic_path_table_free(paths);
    return 0;
}
