// A wavefront on two threads, as in HEVC: each row is a packet that starts from the state of the
// row above after its first blocks. A frame's first row goes on from the frame before, unless it is
// a key frame.
// harness-one-level: no kernel is concerned

#include "values.h"

#include <pthread.h>

enum {
    ROWS = 6,
    FRAMES = 7,
    KEY_EVERY = 3,
    ALL_ROWS = ROWS * FRAMES,
    CONTEXTS = 16,
    LONGEST = 30000
};

typedef struct {
    uint8_t bytes[3 * LONGEST];
    size_t size;
} Packet;

typedef struct {
    qic_encoder *encoder;
    qic_decoder *decoder;
    int first_row;
} Worker;

static Packet packets[ALL_ROWS];
static Worker relay; // holds the state between one row's giving it and the next one's taking it
static int is_encoding, shares_state, rows_relayed;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t relayed = PTHREAD_COND_INITIALIZER;

static int is_key(int row) { return row % (ROWS * KEY_EVERY) == 0; }

static void copy_state(const Worker *to, const Worker *from) {
    CHECK_OK(is_encoding ? qic_encoder_copy_state(to->encoder, from->encoder)
                         : qic_decoder_copy_state(to->decoder, from->decoder));
}

static void set_rows_relayed(int rows) {
    pthread_mutex_lock(&lock);
    rows_relayed = rows;
    pthread_cond_broadcast(&relayed);
    pthread_mutex_unlock(&lock);
}

static void wait_for_rows(int rows) {
    pthread_mutex_lock(&lock);
    while (rows_relayed < rows) pthread_cond_wait(&relayed, &lock);
    pthread_mutex_unlock(&lock);
}

static void code_row(const Worker *worker, int row) {
    Packet *packet = &packets[row];
    qic_encoder *encoder = worker->encoder;
    qic_decoder *decoder = worker->decoder;
    // One row in five is long enough for lanes.
    const uint32_t length = row % 5 == 2 ? LONGEST : 300;
    uint64_t seed = (uint64_t)row;
    wait_for_rows(row);
    if (is_key(row) || !shares_state)
        CHECK_OK(is_encoding ? qic_encoder_reset(encoder) : qic_decoder_reset(decoder));
    else
        copy_state(worker, &relay);
    if (!is_encoding) CHECK_OK(qic_decoder_start(decoder, packet->bytes, packet->size));

    for (uint32_t i = 0; i < length; i++) {
        uint32_t context = i % CONTEXTS, bit = check_random(&seed) >> (31 - context % 5) == 0;
        int32_t value = draw_value(&seed, context);
        if (i == length / 3) {
            copy_state(&relay, worker);
            set_rows_relayed(row + 1);
        }
        if (is_encoding) {
            qic_put_bin(qic_encoder_bins(encoder), context, bit);
            qic_put_signed(qic_encoder_values(encoder), context, value);
        } else {
            CHECK_EQ(qic_get_bin(qic_decoder_bins(decoder), context), bit);
            CHECK_EQ(qic_get_signed(qic_decoder_values(decoder), context), value);
        }
    }
    CHECK_OK(is_encoding
                 ? qic_encoder_finish(encoder, packet->bytes, sizeof packet->bytes, &packet->size)
                 : qic_decoder_finish(decoder));
}

static void *work(void *argument) {
    const Worker *worker = argument;
    for (int row = worker->first_row; row < ALL_ROWS; row += 2) code_row(worker, row);
    return NULL;
}

static Worker make_worker(const qic_options *options, int first_row) {
    Worker worker = {NULL, NULL, first_row};
    CHECK_OK(qic_encoder_new(options, &worker.encoder));
    CHECK_OK(qic_decoder_new(options, &worker.decoder));
    return worker;
}

static void free_worker(Worker worker) {
    qic_encoder_free(worker.encoder);
    qic_decoder_free(worker.decoder);
}

// Codes the rows from a key frame on, with new handles.
static void run(const qic_options *options, int first_row) {
    Worker workers[2] = {make_worker(options, first_row), make_worker(options, first_row + 1)};
    pthread_t thread;
    relay = make_worker(options, 0);
    rows_relayed = first_row;
    CHECK_EQ(pthread_create(&thread, NULL, work, &workers[1]), 0);
    work(&workers[0]);
    CHECK_EQ(pthread_join(thread, NULL), 0);
    free_worker(workers[0]);
    free_worker(workers[1]);
    free_worker(relay);
}

// Returns the bytes of the short rows.
static size_t round_trip(const qic_options *options) {
    size_t total = 0;
    is_encoding = 1;
    run(options, 0);
    is_encoding = 0;
    for (int row = 0; row < ALL_ROWS; row++) {
        if (is_key(row)) run(options, row);
        total += row % 5 == 2 ? 0 : packets[row].size;
    }
    return total;
}

int main(void) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    for (options.model = QIC_MODEL_ADAPTIVE; options.model <= QIC_MODEL_DIRECT; options.model++) {
        shares_state = 0;
        size_t apart = round_trip(&options);
        shares_state = 1;
        for (options.carry = 0; options.carry < 2; options.carry++) {
            size_t shared = round_trip(&options);
            printf("%zu for %zu\n", shared, apart);
            CHECK(shared < apart - apart / 50);
        }
        options.carry = 0;
    }
    return 0;
}
