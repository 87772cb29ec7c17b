// What the hello programs take from the C library.
typedef struct { char fields[48]; } FILE;
FILE *__iob_func(void);
#define stderr (__iob_func() + 2)
int fprintf(FILE *file, const char *format, ...);
int printf(const char *format, ...);
