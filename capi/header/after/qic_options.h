// The defaults.
#define QIC_OPTIONS_INIT \
    {sizeof(qic_options), 0, QIC_LEVEL_DEFAULT, 1024, QIC_MODEL_COUNTED, 0, NULL, NULL, NULL}
