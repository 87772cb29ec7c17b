/* Replaces the QM coder in JBIG-KIT's shared library with libqic, in programs that know nothing
 * of it:
 *
 *     LD_PRELOAD=target/c/libqic-jbig.so pbmtojbg page.pbm page.qjbg
 *     LD_PRELOAD=target/c/libqic-jbig.so jbgtopbm page.qjbg page.pbm
 *
 * The files are no longer standard JBIG: only a program with this shim reads them. libjbig is under
 * the GPL. This file has none of its code, but includes its header and runs in one process with it.
 *
 * Each stripe is a packet. JBIG ends a stripe with a marker, 0xFF and a non-zero byte, so a 0xFF in
 * the packet is followed by a stuffed zero. */
#define _GNU_SOURCE /* for RTLD_NEXT */
#include "../common/buffer.h"

#include <dlfcn.h>
#include <pthread.h>
#include <qic.h>

/* Of all that is defined here, only what replaces libjbig's is exported. */
#pragma GCC visibility push(default)
#include <jbig85.h>
#pragma GCC visibility pop

enum { CONTEXTS = 4096, ESCAPE = 0xFF, STUFFING = 0x00, STRIPE_END = 0x02, STRIPE_RESET = 0x03 };

/* A packet of bins alone ends in 0x60 to 0xBF. Release 1.0 wrote adaptive packets as they are, so a
 * direct one has its last byte moved out of that range: down below MIDDLE_END, and up from there on.
 * It never becomes 0xFF, which would need stuffing, or 0, which libjbig would drop. */
enum { FIRST_END = 0x60, MIDDLE_END = 0xA0, PAST_END = 0xC0, MOVE_DOWN = 0x40, MOVE_UP = 0x20 };

static int ends_bins(int byte) { return byte >= FIRST_END && byte < PAST_END; }
static int mark_direct(int end) { return end < MIDDLE_END ? end - MOVE_DOWN : end + MOVE_UP; }
static int unmark_direct(int end) { return end < FIRST_END ? end + MOVE_DOWN : end - MOVE_UP; }

/* What arith_decode returns instead of a pixel. */
enum { NEED_MORE_BYTES = -1, HEIGHT_MAY_CHANGE = -2 };

/* What stands in for one of libjbig's coder states. */
typedef struct coder {
    struct coder *next;
    const void *state;
    qic_encoder *encoder;
    qic_decoder *decoder;
    qic_bin_writer *writer; /* NULL until the stripe's first pixel */
    qic_bin_reader *reader; /* NULL until the stripe is whole */
    int32_t decoder_model;
    buffer packet;
} coder;

/* libjbig's states have no destructor and start uninitialised, so init finds the coder by the
 * state's address, and leaves a pointer to it in the state's register c. */
static coder *coders;
static pthread_mutex_t coders_lock = PTHREAD_MUTEX_INITIALIZER;

static coder *coder_for(const void *state) {
    pthread_mutex_lock(&coders_lock);
    program_name = "libqic-jbig";
    coder *found = coders;
    while (found && found->state != state) found = found->next;
    if (!found) {
        found = allocate(1, sizeof *found);
        *found = (coder){.next = coders, .state = state};
        coders = found;
    }
    pthread_mutex_unlock(&coders_lock);
    return found;
}

/* The QM coder cannot fail, so libjbig has no way to pass an error on. */
static void require_ok(qic_status status) {
    if (status == QIC_ERR_CORRUPT || status == QIC_ERR_VERSION)
        fail("the file is damaged, or is standard JBIG, which needs no shim");
    if (status != QIC_OK) fail("%s", qic_status_string(status));
}

static qic_options shim_options(int32_t model) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    options.model = model;
    options.carry = 1;
    return options;
}

/* Encoding */

void arith_encode_init(struct jbg_arenc_state *state, int reuse_contexts) {
    coder *c = coder_for(state);
    qic_options options = shim_options(QIC_MODEL_DIRECT);
    if (!c->encoder)
        require_ok(qic_encoder_new(&options, &c->encoder));
    else if (!reuse_contexts)
        require_ok(qic_encoder_reset(c->encoder));
    c->writer = NULL;
    state->c = (uintptr_t)c;
}

void arith_encode(struct jbg_arenc_state *state, int context, int pixel) {
    coder *c = (coder *)(uintptr_t)state->c;
    if (!c->writer) c->writer = qic_encoder_bins(c->encoder);
    qic_put_bin(c->writer, (uint32_t)context, (uint32_t)pixel);
}

void arith_encode_flush(struct jbg_arenc_state *state) {
    coder *c = (coder *)(uintptr_t)state->c;
    /* Where prediction settles every pixel, the decoder is never asked, so there is no packet. */
    if (!c->writer) return;
    c->writer = NULL;
    size_t size;
    qic_status status = qic_encoder_finish(c->encoder, c->packet.data, c->packet.capacity, &size);
    if (status == QIC_ERR_BUFFER)
        status = qic_encoder_finish(c->encoder, buffer_reserve(&c->packet, size), size, &size);
    require_ok(status);
    if (size == 0 || !ends_bins(c->packet.data[size - 1])) require_ok(QIC_ERR_INTERNAL);
    c->packet.data[size - 1] = (uint8_t)mark_direct(c->packet.data[size - 1]);
    for (size_t i = 0; i < size; i++) {
        state->byte_out(c->packet.data[i], state->file);
        if (c->packet.data[i] == ESCAPE) state->byte_out(STUFFING, state->file);
    }
}

/* Decoding */

typedef int line_writer(const struct jbg85_dec_state *, unsigned char *, size_t, unsigned long,
                        void *);
typedef void fax_initialiser(struct jbg85_dec_state *, unsigned char *, size_t, line_writer *,
                             void *);

static fax_initialiser *libjbig_fax_initialiser(void) {
    void *found = dlsym(RTLD_NEXT, "jbg85_dec_init");
    if (found) return (fax_initialiser *)found;
    /* RTLD_NEXT misses a library that came with a plug-in. */
    void *library = dlopen("libjbig.so.0", RTLD_LAZY | RTLD_NOLOAD);
    if (!library || !(found = dlsym(library, "jbg85_dec_init"))) fail("cannot find libjbig");
    dlclose(library);
    return (fax_initialiser *)found;
}

/* A fax decoder may be interrupted inside a stripe and start another image. To arith_decode_init
 * that would look like a damaged stripe, which ends with part of its packet unread. */
void jbg85_dec_init(struct jbg85_dec_state *decoder, unsigned char *lines, size_t size,
                    line_writer *write_line, void *file) {
    coder_for(&decoder->s)->reader = NULL;
    libjbig_fax_initialiser()(decoder, lines, size, write_line, file);
}

/* libjbig calls this before the first stripe and after each. */
void arith_decode_init(struct jbg_ardec_state *state, int reuse_contexts) {
    coder *c = coder_for(state);
    if (c->reader) require_ok(qic_decoder_finish(c->decoder));
    if (c->decoder && !reuse_contexts) require_ok(qic_decoder_reset(c->decoder));
    c->reader = NULL;
    c->packet.size = 0;
    state->c = (uintptr_t)c;
    state->nopadding = 0;
}

/* Takes the bytes on offer, and says whether the stripe's marker is next. A last 0xFF is left, and
 * libjbig offers it again with the byte after it. So is any other marker, such as ABORT, for libjbig
 * to report. */
static int gather_stripe(struct jbg_ardec_state *state, buffer *packet) {
    while (state->pscd_ptr < state->pscd_end) {
        uint8_t byte = *state->pscd_ptr;
        if (byte == ESCAPE && state->pscd_end - state->pscd_ptr < 2) return 0;
        if (byte == ESCAPE && state->pscd_ptr[1] != STUFFING)
            return state->pscd_ptr[1] == STRIPE_END || state->pscd_ptr[1] == STRIPE_RESET;
        *buffer_extend(packet, 1) = byte;
        state->pscd_ptr += byte == ESCAPE ? 2 : 1;
    }
    return 0;
}

/* Opens the gathered packet, under the model that its last byte tells. */
static void start_stripe(coder *c) {
    if (c->packet.size == 0) require_ok(QIC_ERR_CORRUPT);
    uint8_t *end = &c->packet.data[c->packet.size - 1];
    int32_t model = ends_bins(*end) ? QIC_MODEL_ADAPTIVE : QIC_MODEL_DIRECT;
    if (model == QIC_MODEL_DIRECT) *end = (uint8_t)unmark_direct(*end);
    if (!ends_bins(*end)) require_ok(QIC_ERR_CORRUPT);
    if (!c->decoder || model != c->decoder_model) {
        qic_options options = shim_options(model);
        qic_decoder_free(c->decoder);
        require_ok(qic_decoder_new(&options, &c->decoder));
        c->decoder_model = model;
    }
    require_ok(qic_decoder_start(c->decoder, c->packet.data, c->packet.size));
    c->reader = qic_decoder_bins(c->decoder);
}

int arith_decode(struct jbg_ardec_state *state, int context) {
    coder *c = (coder *)(uintptr_t)state->c;
    if (!c->reader) {
        if (!gather_stripe(state, &c->packet)) return NEED_MORE_BYTES;
        /* The fax profile first looks past the marker, for a height that cuts this stripe short. */
        if (state->nopadding) return HEIGHT_MAY_CHANGE;
        start_stripe(c);
    }
    return (int)qic_get_bin(c->reader, (uint32_t)context);
}
