// libqic's packets: all that a codec needs of Quantized Indexing, an enumerative entropy coder.
//
//     qic_encoder *encoder;
//     qic_status status = qic_encoder_new(NULL, &encoder);
//     if (status != QIC_OK) return status;
//     for (size_t i = 0; i < count; i++) {
//         qic_encode_signed(encoder, 0, motion[i]);
//         qic_encode_block16(encoder, contexts[i], coefficients[i], 8, 8, 8);
//     }
//     status = qic_encoder_finish(encoder, packet, capacity, &size);
//     qic_encoder_free(encoder);
//     if (status != QIC_OK) return status;
//
//     qic_decoder *decoder;
//     status = qic_decoder_new(NULL, &decoder);
//     if (status != QIC_OK) return status;
//     status = qic_decoder_start(decoder, packet, size);
//     if (status == QIC_OK) {
//         for (size_t i = 0; i < count; i++) {
//             motion[i] = qic_decode_signed(decoder, 0);
//             qic_decode_block16(decoder, contexts[i], coefficients[i], 8, 8, 8);
//         }
//         status = qic_decoder_finish(decoder);
//     }
//     qic_decoder_free(decoder);
//
// Build with `pkg-config --cflags --libs qic`, as C99 or C++11. Blocks come first below; then
// values, options, encoders, decoders, bins, search, models, symbols, sets, the version and status
// codes.
//
// Packets
//   A packet is what a codec puts in a slice or a tile. An encoder takes any mix of items: blocks
//   of coefficients, values and bins in contexts, arrays of bits or symbols, and sorted sets. Then
//   qic_encoder_finish gives the packet. A decoder, made with the same options, asks for the same
//   items in the same order with the same contexts and sizes. A packet holds no magic, checksum,
//   item lengths or size of its own: the codec keeps those. For files, qic/frame.h has frames,
//   which describe and check themselves.
//
// Pointers
//   Arguments come in the order handle, inputs, outputs. A pointer that is not NULL must point to
//   as many elements as its length says, aligned for their type, and an output must not overlap
//   another argument. (NULL, 0) is an empty buffer; any other NULL is QIC_ERR_ARGUMENT unless the
//   call allows it. Outputs may be uninitialised. No buffer needs padding, and none is kept after
//   the call returns. One of over 2^36 bytes is QIC_ERR_LIMIT. Bit i of a bit array is bit i % 8
//   of byte i / 8.
//
// Errors
//   An error is a negative status. No call aborts, not even when memory runs out. The first error
//   in a packet sticks and comes out of finish, so the calls for blocks, single values and bins
//   return no status and an inner loop needs no checks. After finish the handle is ready for the
//   next packet, also after an error; but if state had been carried into the failed packet, it
//   needs a reset first. No input, however damaged, makes a decoder crash, hang or touch memory
//   outside its buffers.
//
// Threads
//   One thread at a time may use a handle; separate handles are independent. Any number of
//   threads may share an object that they pass as const. There is nothing to initialise, the
//   library starts no threads, and in an optimised build every call fits a 64 KB stack. It takes no
//   lock beyond those in malloc, so a child of fork may use it, except for handles that other
//   threads were using.
//
// What is promised, and what is not
//   Every 1.x release runs programs built against an earlier one and reads what it wrote. Within
//   a release, the same calls give the same bytes on every CPU; a later encoder may choose other
//   bytes. A damaged packet may decode to wrong values with QIC_OK: only frames have a checksum.
//   Running time depends on the data, so it is no place for secrets.
