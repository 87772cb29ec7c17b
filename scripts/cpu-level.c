/* Prints the CPU level that libqic uses here. */

#include <qic.h>
#include <stdio.h>

int main(void) { return puts(qic_cpu_level()) < 0; }
