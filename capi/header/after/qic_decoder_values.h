// Adds any signed value, inline. A context out of range is QIC_ERR_ARGUMENT at finish.
static inline void qic_put_signed(qic_value_writer *writer, uint32_t context, int32_t value);

// Reads a signed value, inline. From a damaged packet it may be any 32-bit number.
static inline int32_t qic_get_signed(qic_value_reader *reader, uint32_t context);

// Adds any unsigned value, inline.
static inline void qic_put_value(qic_value_writer *writer, uint32_t context, uint32_t value);

// Reads an unsigned value, inline.
static inline uint32_t qic_get_value(qic_value_reader *reader, uint32_t context);
