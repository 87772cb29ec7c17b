// The inline path of values on damaged packets, forged models and no packet at all, under the
// sanitizers. harness-one-level: the fault tests give damaged packets to the kernels of each

#include "common/crc32.h"
#include "values.h"

enum { CONTEXTS = 8, LONG = 6000 };
static uint64_t seed = 1;
static uint8_t packet[2 * LONG], saved[1 << 16], forged[1 << 16];

// Returns the status of a packet that is read with the cursor and with calls, which must agree.
static qic_status read_both_ways(qic_decoder *const decoders[2], size_t size, int count) {
    CHECK_EQ(qic_decoder_start(decoders[0], packet, size),
             qic_decoder_start(decoders[1], packet, size));
    qic_value_reader *reader = qic_decoder_values(decoders[0]);
    for (int i = 0; i < count; i++) {
        int32_t by_cursor = qic_get_signed(reader, i % CONTEXTS);
        CHECK(by_cursor == qic_decode_signed(decoders[1], i % CONTEXTS) ||
              qic_decoder_status(decoders[1]) != QIC_OK);
    }
    qic_status status = qic_decoder_finish(decoders[0]);
    CHECK(status != QIC_ERR_INTERNAL);
    CHECK_STATUS(qic_decoder_finish(decoders[1]), status);
    qic_get_signed(reader, 0);
    qic_get_signed(reader, UINT32_MAX);
    for (int i = 0; i < 2; i++) CHECK_OK(qic_decoder_reset(decoders[i]));
    return status;
}

static size_t make_packet(qic_encoder *encoder, int count) {
    size_t size;
    for (int i = 0; i < count; i++)
        qic_encode_signed(encoder, i % CONTEXTS, draw_value(&seed, i % CONTEXTS));
    CHECK_OK(qic_encoder_finish(encoder, packet, sizeof packet, &size));
    return size;
}

static void check_damage(qic_encoder *encoder, qic_decoder *const decoders[2], int count) {
    CHECK_OK(qic_encoder_reset(encoder));
    size_t size = make_packet(encoder, count), refused = 0;
    for (int turn = 0; turn < 300; turn++) {
        // Headers are at both ends.
        size_t near = check_random(&seed) % size >> turn % 6,
               at = turn / 6 % 2 ? near : size - 1 - near;
        uint8_t flip = (uint8_t)(1 << check_random(&seed) % 8);
        packet[at] ^= flip;
        refused += read_both_ways(decoders, size, count) != QIC_OK;
        packet[at] ^= flip;
        if (turn % 5 == 0) refused += read_both_ways(decoders, at, count) != QIC_OK;
    }
    CHECK(refused > 100);
    // Far more values than there are, so that the inline code would leave the packet's copy.
    CHECK_STATUS(read_both_ways(decoders, size, count + 20000), QIC_ERR_CORRUPT);
    CHECK_OK(read_both_ways(decoders, size, count));
}

// Whatever loads, with some bytes changed and its checksum made right, must serve both sides.
static void check_forgeries(const qic_model *model, qic_encoder *encoder,
                            qic_decoder *const decoders[2]) {
    size_t size;
    CHECK_OK(qic_model_save(model, saved, sizeof saved, &size));
    for (int tried = 0, loaded = 0; loaded < 150; tried++) {
        qic_model *forgery;
        CHECK(tried < 10000);
        memcpy(forged, saved, size);
        for (int i = 0; i <= tried % 3; i++) {
            uint32_t byte = check_random(&seed) % 512;
            forged[20 + (check_random(&seed) % (size - 24) >> tried % 9)] =
                (uint8_t)(byte < 256 ? byte : byte % 2 * 255);
        }
        uint32_t checksum = crc32_update(0, forged, size - 4);
        for (int i = 0; i < 4; i++) forged[size - 4 + i] = (uint8_t)(checksum >> 8 * i);
        if (qic_model_load(forged, size, &forgery) == QIC_ERR_CORRUPT) continue;
        CHECK_OK(qic_encoder_set_model(encoder, forgery));
        for (int i = 0; i < 2; i++) CHECK_OK(qic_decoder_set_model(decoders[i], forgery));
        qic_model_free(forgery);
        int count = ++loaded % 10 ? 400 : LONG;
        CHECK_OK(read_both_ways(decoders, make_packet(encoder, count), count));
    }
}

static void check_model(int32_t kind, qic_model *model) {
    qic_options options = QIC_OPTIONS_INIT;
    options.contexts = CONTEXTS;
    options.level = QIC_LEVEL_FAST;
    options.model = kind;
    options.carry = kind != QIC_MODEL_COUNTED;
    qic_encoder *encoder;
    qic_decoder *decoders[2];
    CHECK_OK(qic_encoder_new(&options, &encoder));
    for (int i = 0; i < 2; i++) CHECK_OK(qic_decoder_new(&options, &decoders[i]));
    if (model) CHECK_OK(qic_encoder_set_model(encoder, model));
    for (int i = 0; model && i < 2; i++) CHECK_OK(qic_decoder_set_model(decoders[i], model));

    for (int count = LONG; count > 10; count /= 15) check_damage(encoder, decoders, count);
    if (options.carry) CHECK_OK(qic_encoder_get_model(encoder, &model));
    if (model) check_forgeries(model, encoder, decoders);

    qic_model_free(model);
    qic_encoder_free(encoder);
    for (int i = 0; i < 2; i++) qic_decoder_free(decoders[i]);
}

int main(void) {
    check_model(QIC_MODEL_COUNTED, NULL);
    check_model(QIC_MODEL_COUNTED, make_histograms(CONTEXTS));
    check_model(QIC_MODEL_ADAPTIVE, NULL);
    return 0;
}
