/* Prints a PBM image like a faxed A4 page: lines of made-up letters with ragged edges. */

#include <stdint.h>
#include <stdio.h>

enum { WIDTH = 1728, HEIGHT = 2376, MARGIN = 144, LINE = 44, LETTERS = 26 };
/* A letter is 5 by 7 dots in a cell of 6; a dot is 3 by 3 pixels. */
enum { DOT = 3, COLUMNS = 5, ROWS = 7, CELL = 6 * DOT };

static uint32_t scramble(uint32_t value) {
    for (int round = 0; round < 2; round++) value = (value ^ value >> 15) * 2654435761u + 1;
    return value >> 8;
}

/* Each letter has some of three upright and three level strokes. */
static int has_dot(uint32_t letter, int column, int row) {
    uint32_t strokes = scramble(letter) | 1u << letter % 3;
    return (column % 2 == 0 && strokes >> column / 2 & 1) || (row % 3 == 0 && strokes >> (3 + row / 3) & 1);
}

static int is_ink(int x, int y) {
    x -= MARGIN;
    y -= MARGIN;
    if (x < 0 || x >= WIDTH - 2 * MARGIN || y < 0 || y >= HEIGHT - 2 * MARGIN) return 0;
    int line = y / LINE, column = x % CELL / DOT, row = y % LINE / DOT;
    uint32_t letter = scramble((uint32_t)(line * WIDTH + x / CELL)) % (LETTERS + 6);
    if (line % 9 == 8 || letter >= LETTERS || column >= COLUMNS || row >= ROWS) return 0;
    return has_dot(letter, column, row);
}

int main(void) {
    printf("P4\n%d %d\n", WIDTH, HEIGHT);
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0, byte = 0; x < WIDTH; x++) {
            int smeared = scramble((uint32_t)(y * WIDTH + x)) % 8 == 0 && is_ink(x - 1, y - 1);
            byte = (byte << 1 | (is_ink(x, y) || smeared)) & 0xFF;
            if (x % 8 == 7) putchar(byte);
        }
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
