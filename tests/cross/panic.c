// Calls Rust code that panics and catches its own panic, as libqic would after a fault of its own.

#include <stddef.h>

size_t qic_length_of_panic(size_t length);

int main(void) { return qic_length_of_panic(42) != 42; }
