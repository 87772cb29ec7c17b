/* Prints a PGM image like a photograph: ridges of textured hills under clouds, with sensor noise. */

#include <stdint.h>
#include <stdio.h>

enum { WIDTH = 768, HEIGHT = 512, RIDGES = 5 };

/* From -1 to 1. */
static double random_at(int x, int y, int seed) {
    uint32_t value = (uint32_t)x * 73856093u + (uint32_t)y * 19349663u + (uint32_t)seed * 83492791u;
    for (int round = 0; round < 3; round++) value = (value ^ value >> 15) * 2654435761u + 1;
    return value / 2147483648.0 - 1;
}

static double blend(double from, double to, double part) {
    return from + (to - from) * part * part * (3 - 2 * part);
}

/* Smooth noise at each halving of `size`, each with `roughness` times the strength of the last. */
static double fractal(int x, int y, int size, double roughness, int seed) {
    double sum = 0;
    for (double strength = 1; size > 0; size /= 2, strength *= roughness, seed += 100) {
        int column = x / size, row = y / size;
        double across = (double)(x % size) / size, down = (double)(y % size) / size;
        double top = blend(random_at(column, row, seed), random_at(column + 1, row, seed), across);
        double bottom = blend(random_at(column, row + 1, seed), random_at(column + 1, row + 1, seed), across);
        sum += strength * blend(top, bottom, down);
    }
    return sum;
}

static double brightness(int x, int y) {
    for (int ridge = RIDGES; ridge > 0; ridge--) {
        if (y < 70 + 70 * ridge + 45 * fractal(x, 0, 256, 0.5, ridge)) continue;
        double contrast = (3 + 4 * ridge) * (1 + 0.7 * fractal(x, y, 128, 0.3, 10 + ridge));
        return 170 - 20 * ridge + contrast * fractal(x, y, 32, 0.6 + 0.06 * ridge, 20 + ridge);
    }
    return 190 + 0.1 * y + 22 * fractal(x, 3 * y, 256, 0.5, 30);
}

int main(void) {
    printf("P5\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            double value = brightness(x, y) + 1.2 * (random_at(x, y, 40) + random_at(x, y, 41));
            putchar(value < 0 ? 0 : value > 255 ? 255 : (int)value);
        }
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
