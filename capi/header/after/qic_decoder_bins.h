// Adds one bin, inline, exactly as qic_encode_bin does.
static inline void qic_put_bin(qic_bin_writer *writer, uint32_t context, uint32_t bit);

// Reads one bin, inline, exactly as qic_decode_bin does.
static inline uint32_t qic_get_bin(qic_bin_reader *reader, uint32_t context);
