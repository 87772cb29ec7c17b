"""letter.py SIZE writes a scanned page of made-up type, whose letters are SIZE pixels high."""

import random
import sys

from samples import Rows, pbm

WIDTH, HEIGHT, MARGIN = 1728, 1100, 150
Glyph = dict[tuple[int, int], float]


def glyph(source: random.Random, size: int) -> Glyph:
    """How much ink each pixel gets from three strokes."""
    ink: Glyph = {}
    for _ in range(3):
        x0, x1 = (source.choice((0.1, 0.35, 0.6)) * size for _ in range(2))
        y0, y1 = (source.choice((0.1, 0.5, 0.9)) * size for _ in range(2))
        for step in range(size + 1):
            x, y = x0 + (x1 - x0) * step / size, y0 + (y1 - y0) * step / size
            for column in range(int(x) - 2, int(x) + 4):
                for row in range(int(y) - 2, int(y) + 4):
                    darkness = 2 - ((column - x) ** 2 + (row - y) ** 2) ** 0.5
                    if darkness > ink.get((column, row), 0):
                        ink[column, row] = darkness
    return ink


def letter(size: int) -> Rows:
    source = random.Random(size)
    alphabet = [glyph(source, size) for _ in range(26)] + [{}] * 6
    rows = [[0] * WIDTH for _ in range(HEIGHT)]
    for top in range(MARGIN, HEIGHT - MARGIN, 2 * size):
        for left in range(MARGIN, source.randrange(WIDTH // 2, WIDTH - MARGIN), size):
            for (x, y), darkness in source.choice(alphabet).items():
                rows[top + y][left + x] |= darkness > source.random()
    return rows


if __name__ == "__main__":
    sys.stdout.buffer.write(pbm(letter(int(sys.argv[1]))))
