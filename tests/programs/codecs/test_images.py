"""qic-bilevel and qic-gray."""

from program import CodecTest
from samples import noise, pack_bits, page, pbm, pgm, photo, plain


class Bilevel(CodecTest):
    name = "qic-bilevel"

    def test_sizes_around_a_byte(self) -> None:
        for width in (1, 2, 7, 8, 9, 15, 16, 17, 33):
            for height in (1, 2, 30):
                self.round_trip(pbm(page(width, height)))

    def test_compresses(self) -> None:
        self.assertLess(self.round_trip(pbm(page(400, 300))), 2300)
        for byte in (b"\0", b"\xff"):
            self.assertLess(self.round_trip(b"P4 8000 3000 " + byte * 3_000_000), 150)

    def test_strips_see_the_rows_above(self) -> None:
        rows = [pack_bits(row).ljust(1000, b"\0") for row in page(64, 50)]
        self.round_trip(b"P4 8000 2200 " + b"".join(rows) * 44)

    def test_keeps_padding_bits(self) -> None:
        self.round_trip(b"P4\n13 40\n" + noise(80))
        self.round_trip(b"P4\n13 40\n" + b"".join(pack_bits(row, 1) for row in page(13, 40)))

    def test_keeps_headers_and_trailing_data(self) -> None:
        for header in (b"P4 8 3 ", b"P4#a\n#b\r\t008\v\f3#c\n", b"P4\r\n8   3\r"):
            self.round_trip(header + b"\n# ")
        self.round_trip(pbm(page(9, 9)) + b"\n" + pbm(page(30, 4)) + b"Photo: me\n")

    def test_plain(self) -> None:
        rows = page(75, 40)
        for raster in (plain(rows), plain(rows, between=b""), plain(rows, end=b" # row\r\n")):
            self.round_trip(b"P1\n75 40\n" + raster)
        self.round_trip(b"P1 2 1 01")

    def test_the_whole_rows_of_a_file_that_is_cut_short(self) -> None:
        whole = pbm(page(400, 300))
        place, size = self.keeps_plain(whole[:-5025], "cut short")
        self.assertEqual(place, len(whole) - 5050)
        self.assertLess(size, self.round_trip(pbm(page(400, 199))) + 40)
        self.assertEqual(self.keeps_plain(b"P4\n1000000 2000000000\n\0", "cut short")[0], 0)

    def test_an_image_of_another_type(self) -> None:
        first = pbm(page(40, 30))
        self.assertEqual(self.keeps_plain(first + pgm(photo(9, 9)), "another type")[0], len(first))

    def test_refusals(self) -> None:
        self.refuses(b"", "empty")
        self.refuses(pgm(photo(4, 4)), "not a PBM file")
        self.refuses(b"P4\n8", "the height is missing")
        self.refuses(b"P4\n-8 1\n\0", "the width is not a number")
        self.refuses(b"P4\n0 1\n", "is 0")
        self.refuses(b"P4\n99999999999999999999 1\n", "the width is above")
        self.refuses(b"P1\n2 1\n0 2\n", "a pixel is above 1")

    def test_damage(self) -> None:
        self.notices_damage(pbm(page(99, 70)))
        self.survives_forgery(pbm(page(40, 30)) + b"P1 20 9\n" + plain(page(20, 9)))


class Gray(CodecTest):
    name = "qic-gray"

    def test_sizes_and_depths(self) -> None:
        for maxval in (1, 15, 255, 256, 4095, 65535):
            for width, height in ((1, 1), (1, 9), (9, 1), (37, 23)):
                self.round_trip(pgm(photo(width, height, maxval), maxval))

    def test_compresses(self) -> None:
        self.assertLess(self.round_trip(pgm(photo(300, 200))), 32_900)
        self.assertLess(self.round_trip(b"P5 1500 1500 255 " + b"x" * 1500**2), 250)

    def test_no_width_passes_a_photo_off_as_a_drawing(self) -> None:
        """A fixed stride through the pixels would, at some width, see only the first column."""
        rows = photo(68, 200)
        sizes = [self.round_trip(pgm([row[:width] for row in rows])) for width in range(58, 68)]
        self.assertEqual(sizes, sorted(sizes))

    def test_unused_values_cost_little(self) -> None:
        rows = photo(150, 100)
        deep = [[257 * sample for sample in row] for row in rows]
        self.assertLess(self.round_trip(pgm(deep, 65535)), self.round_trip(pgm(rows)) + 100)

    def test_extremes(self) -> None:
        self.round_trip(b"P5 100 150 65535 " + noise(20_000) + bytes(10_000))
        self.round_trip(pgm([[65535 * bit for bit in row] for row in page(90, 60)], 65535))
        self.round_trip(pgm([[32768 * ((x + y) % 2) for x in range(50)] for y in range(50)], 65535))
        self.round_trip(b"P5 10 10 7 " + noise(100))  # above the stated maximum

    def test_strips_see_the_rows_above(self) -> None:
        self.round_trip(b"P5 1000 1100 255 " + b"".join(map(bytes, photo(1000, 25))) * 44)

    def test_plain_costs_little_more_than_raw(self) -> None:
        rows = photo(120, 80)
        raw = self.round_trip(pgm(rows))
        for raster in (plain(rows), plain(rows, b"%3d"), plain(rows, b"%03d", b"\t", b"\r\n")):
            self.assertLess(self.round_trip(b"P2\n# made\n120 80\n255\n" + raster), 1.3 * raw)
        self.round_trip(b"P2 30 9 65535\n" + plain(photo(30, 9, 65535), between=b"\n").strip())

    def test_the_whole_rows_of_a_file_that_is_cut_short(self) -> None:
        rows = photo(90, 60, 4095)
        for whole in (pgm(rows, 4095), b"P2 90 60 4095\n" + plain(rows)):
            place, size = self.keeps_plain(whole[:-30], "cut short")
            self.assertGreater(place, len(whole) * 58 // 60)
            self.assertLess(size, self.round_trip(whole) + 150)
        self.keeps_plain(b"P2\n2 1\n255\n7", "cut short")

    def test_long_trailing_data(self) -> None:
        for size in (2**20 - 1, 2**20, 2**21 + 1):
            self.round_trip(pgm(photo(3, 3)) + b"x" * size)

    def test_refusals(self) -> None:
        self.refuses(b"P6\n1 1\n255\nrgb", "not a PGM file")
        self.refuses(b"P5\n1 1\n0\n\0", "the maximum value is 0")
        self.refuses(b"P5\n1 1\n65536\n\0\0", "the maximum value is above 65535")
        self.refuses(b"P5\n1 1\n255x\0", "no white space")
        self.refuses(b"P2\n2 1\n255\n7 256", "a pixel is above 255")

    def test_damage(self) -> None:
        self.notices_damage(pgm(photo(40, 30)))
        self.survives_forgery(pgm(photo(20, 15, 65535), 65535) + pgm(photo(20, 15)))
