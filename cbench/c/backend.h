/* The entropy coders that a whole codec can sit on, behind one set of inline calls. The backend is
 * a constant, so each codec compiles as if it had been written for that one alone.
 *
 * Define WITH_QM first for the backends that need JBIG-KIT. */
#ifndef CBENCH_BACKEND_H
#define CBENCH_BACKEND_H

#include "handles.h"
#include "range.h"
#ifdef WITH_QM
#include "qm.h"
#endif

typedef enum {
    RANGE_IF,
    RANGE_BRANCHLESS,
    RANGE_MIXED, /* `if` for the bins that steer the binarisation, branchless for the others */
    QM,
    QM_MANY, /* JBIG-KIT holds 4,096 contexts; with more, each state is copied in and out */
    BINS,
    BIN_CALLS,
    VALUES,
    VALUE_CALLS
} backend;

/* A setting is libqic's model plus any of these. The peers carry their state unless it has FRESH. */
enum { MODEL_MASK = 3, CARRIED = 4, ESTIMATED = 8, FRESH = 16, CODECS_OWN = 32 };

INLINE int is_range(backend kind) { return kind <= RANGE_MIXED; }
INLINE int is_qic(backend kind) { return kind >= BINS; }
INLINE int takes_values(backend kind) { return kind >= VALUES; }

typedef struct {
    handles *qic;
    backend kind;
    uint32_t contexts;
    int forgets; /* a peer that starts each packet afresh */
#ifdef WITH_QM
    qm_state qm;
#endif
    uint16_t probs[]; /* the peers' state; a pass either encodes or decodes */
} backend_state;

static inline void backend_close(void *state) {
    if (((backend_state *)state)->qic) handles_close(((backend_state *)state)->qic);
    free(state);
}

static inline void *backend_open(backend kind, int32_t setting, uint32_t contexts) {
    backend_state *all = calloc(1, sizeof *all + (is_qic(kind) ? 0 : contexts * sizeof(uint16_t)));
    if (!all) return NULL;
    all->kind = kind;
    all->contexts = contexts;
    all->forgets = setting & FRESH;
    if (!is_qic(kind)) return all;
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = contexts;
    options.model = setting & MODEL_MASK;
    options.carry = (setting & CARRIED) != 0;
    if ((all->qic = handles_open(&options, setting))) return all;
    free(all);
    return NULL;
}

static inline void backend_restart(void *state) {
    backend_state *all = state;
    if (!all->qic) {
        /* Under FRESH this is timed, and GCC leaves a plain loop scalar at -O2. */
        all->probs[0] = is_range(all->kind) ? PROB_ONE / 2 : 0;
        for (size_t done = 1, count = all->contexts; done < count; done *= 2)
            memcpy(all->probs + done, all->probs, (2 * done < count ? done : count - done) * sizeof *all->probs);
    } else if (all->qic->setting & CARRIED) {
        qic_encoder_reset(all->qic->encoder);
        qic_decoder_reset(all->qic->decoder);
    }
#ifdef WITH_QM
    memset(all->qm.encoder.st, 0, sizeof all->qm.encoder.st);
    memset(all->qm.decoder.st, 0, sizeof all->qm.decoder.st);
#endif
}

/* One packet's encoder or decoder. It is a local variable, so that it lives in registers. */
typedef struct {
    backend kind;
    int decoding;
    backend_state *all;
    range_encoder range_out;
    range_decoder range_in;
    void *cursor; /* libqic's writer or reader; for calls, its handle */
    uint32_t calls;
} channel;

INLINE channel start_encoding(backend kind, backend_state *all, uint8_t *packet) {
    channel out = {.kind = kind, .all = all};
    if (!is_qic(kind) && all->forgets) backend_restart(all);
    if (is_range(kind)) out.range_out = range_start_encoder(packet);
    else if (kind == BINS) out.cursor = qic_encoder_bins(all->qic->encoder);
    else if (kind == VALUES) out.cursor = qic_encoder_values(all->qic->encoder);
    else if (is_qic(kind)) out.cursor = all->qic->encoder;
#ifdef WITH_QM
    else qm_start_encoder(&all->qm, packet);
#endif
    return out;
}

INLINE channel start_decoding(backend kind, backend_state *all, const uint8_t *packet, size_t size) {
    channel in = {.kind = kind, .decoding = 1, .all = all};
    if (is_qic(kind)) qic_decoder_start(all->qic->decoder, packet, size);
    else if (all->forgets) backend_restart(all);
    if (is_range(kind)) in.range_in = range_start_decoder(packet);
    else if (kind == BINS) in.cursor = qic_decoder_bins(all->qic->decoder);
    else if (kind == VALUES) in.cursor = qic_decoder_values(all->qic->decoder);
    else if (is_qic(kind)) in.cursor = all->qic->decoder;
#ifdef WITH_QM
    else qm_start_decoder(&all->qm, packet, size);
#endif
    return in;
}

/* Under ESTIMATED, what libqic expected the last packet to take, in bytes. */
double last_estimate;

static inline void ask_for_estimate(qic_encoder *encoder) {
    uint64_t cost;
    last_estimate = qic_encoder_estimate(encoder, &cost) ? -1 : (double)cost / QIC_COST_ONE_BIT / 8;
}

/* Asked only once, the estimate could come from a trial coding and so be exact. */
INLINE void count_call(channel *out) {
    if (++out->calls % 256 == 0 && out->all->qic->setting & ESTIMATED) ask_for_estimate(out->cursor);
}

INLINE size_t finish_encoding(channel *out, uint8_t *packet, size_t capacity) {
    if (is_range(out->kind)) return range_finish(&out->range_out, packet);
#ifdef WITH_QM
    if (!is_qic(out->kind)) return qm_finish(&out->all->qm, packet);
#endif
    if (out->all->qic->setting & ESTIMATED) ask_for_estimate(out->all->qic->encoder);
    return handles_finish(out->all->qic, packet, capacity);
}

INLINE int finish_decoding(channel *in) {
    return is_qic(in->kind) ? qic_decoder_finish(in->all->qic->decoder) : 0;
}

INLINE int range_form(backend kind, int mixed_form) {
    return kind == RANGE_MIXED ? mixed_form : kind == RANGE_IF ? WITH_IF : BRANCHLESS;
}

/* `form` is how RANGE_MIXED codes this bin. */
INLINE void put_bin(channel *out, int form, uint32_t context, uint32_t bin) {
    backend_state *all = out->all;
    if (is_range(out->kind)) {
        range_put(&out->range_out, range_form(out->kind, form), all->probs + context, bin);
    } else if (out->kind == BINS) {
        qic_put_bin(out->cursor, context, bin);
    } else if (out->kind == BIN_CALLS) {
        qic_encode_bin(out->cursor, context, bin);
        count_call(out);
#ifdef WITH_QM
    } else if (out->kind == QM) {
        arith_encode(&all->qm.encoder, (int)context, (int)bin);
    } else {
        all->qm.encoder.st[0] = (uint8_t)all->probs[context];
        arith_encode(&all->qm.encoder, 0, (int)bin);
        all->probs[context] = all->qm.encoder.st[0];
#endif
    }
}

INLINE uint32_t get_bin(channel *in, int form, uint32_t context) {
    backend_state *all = in->all;
    if (is_range(in->kind))
        return range_get(&in->range_in, range_form(in->kind, form), all->probs + context);
#ifdef WITH_QM
    if (in->kind == QM) return (uint32_t)arith_decode(&all->qm.decoder, (int)context);
    if (in->kind == QM_MANY) {
        all->qm.decoder.st[0] = (uint8_t)all->probs[context];
        uint32_t bin = (uint32_t)arith_decode(&all->qm.decoder, 0);
        all->probs[context] = all->qm.decoder.st[0];
        return bin;
    }
#endif
    return in->kind == BINS ? qic_get_bin(in->cursor, context) : qic_decode_bin(in->cursor, context);
}

/* Defines `const coder name`. `contexts(kind, setting)` counts the codec's contexts, and
 * `walk(channel, where, data, size)` codes a packet in the channel's direction. */
#define CODEC(name, kind, contexts, walk)                                                        \
    static void *open_##name(int32_t setting) {                                                  \
        return backend_open(kind, setting, contexts(kind, setting));                             \
    }                                                                                            \
    static size_t encode_##name(void *state, const layout *where, const uint8_t *data,           \
                                size_t size, uint8_t *packet, size_t capacity) {                 \
        channel out = start_encoding(kind, state, packet);                                       \
        walk(&out, where, (uint8_t *)data, size);                                                \
        return finish_encoding(&out, packet, capacity);                                          \
    }                                                                                            \
    static int decode_##name(void *state, const layout *where, const uint8_t *packet,            \
                             size_t packet_size, uint8_t *data, size_t size) {                   \
        channel in = start_decoding(kind, state, packet, packet_size);                           \
        walk(&in, where, data, size);                                                            \
        return finish_decoding(&in);                                                             \
    }                                                                                            \
    const coder name = {open_##name, backend_close, backend_restart, encode_##name, decode_##name}

/* The coders of a codec of values, each named as its backend is. */
#define VALUE_CODECS(contexts, walk)                           \
    CODEC(range_if, RANGE_IF, contexts, walk);                 \
    CODEC(range_branchless, RANGE_BRANCHLESS, contexts, walk); \
    CODEC(range_mixed, RANGE_MIXED, contexts, walk);           \
    CODEC(values, VALUES, contexts, walk)

#endif
