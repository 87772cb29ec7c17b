"""qic-jpeg, on what encoders other than libjpeg write. Each kind costs about what its usual twin does."""

from subprocess import check_output, run

from jpegs import segment
from odd_jpegs import BANDS, REFINED, SEQUENTIAL, Habits, odd_jpeg, without_tables, xmp
from program import CodecTest
from samples import noise, photo

USUAL = odd_jpeg(SEQUENTIAL, Habits())


class OddJpegs(CodecTest):
    name = "qic-jpeg"

    def shrinks(self, odd: bytes, twin: bytes, share: float, extra: int = 16) -> None:
        self.assertNotEqual(odd, twin)
        size = self.round_trip(odd)
        self.assertLessEqual(size, share * len(odd))
        self.assertLessEqual(size, self.round_trip(twin) + extra)

    def test_every_habit_gives_the_same_picture(self) -> None:
        def pixels(image: bytes) -> bytes:
            return run("djpeg", input=image, capture_output=True, check=True).stdout

        habits = Habits("0", restart=7, before_restart=b"\xff", needless_zeros=16, longest_run=3)
        for scans in (SEQUENTIAL, BANDS, REFINED):
            habits.longest_run = 1 if scans == SEQUENTIAL else 3
            self.assertTrue(pixels(odd_jpeg(scans, habits)) == pixels(USUAL))

    def test_padding_with_zeros(self) -> None:
        for scans in (BANDS, REFINED):
            self.shrinks(odd_jpeg(scans, Habits("0")), odd_jpeg(scans, Habits()), 0.88, 40)
        twin = odd_jpeg(SEQUENTIAL, Habits(restart=5))
        for padding, extra in (("0", 40), ("01", 60)):
            self.shrinks(odd_jpeg(SEQUENTIAL, Habits(padding, restart=5)), twin, 0.88, extra)

    def test_bytes_before_restart_markers(self) -> None:
        for scans in (SEQUENTIAL, REFINED):
            twin = odd_jpeg(scans, Habits(restart=5))
            for stray in (b"\xff", b"\xff\xff\xff", b"\0"):
                self.shrinks(odd_jpeg(scans, Habits(restart=5, before_restart=stray)), twin, 0.88, 160)

    def test_needless_runs_of_zeros(self) -> None:
        self.shrinks(odd_jpeg(SEQUENTIAL, Habits(needless_zeros=16)), USUAL, 0.80, 60)
        for scans in (SEQUENTIAL, BANDS, REFINED):
            for left in (16, 1):
                twin = odd_jpeg(scans, Habits())
                self.shrinks(odd_jpeg(scans, Habits(needless_zeros=left)), twin, 0.80, 200)

    def test_runs_that_end_early(self) -> None:
        scans = [*BANDS[:2], (6, 20, 0, 0), (21, 63, 0, 0)]
        refined = [(0, 0, 0, 0), (1, 2, 0, 1), (1, 2, 1, 0), (3, 30, 0, 0), (31, 63, 0, 0)]
        for script in (scans, refined):
            twin = odd_jpeg(script, Habits(longest_run=32767))
            for longest in (2, 3):
                self.shrinks(odd_jpeg(script, Habits(longest_run=longest)), twin, 0.60, 60)

    def test_a_run_with_more_correction_bits_than_libjpeg_holds(self) -> None:
        self.round_trip(odd_jpeg(REFINED, Habits(longest_run=32767), 320, 240, [5, -6, 7, 4] * 16))

    def test_a_trailer_in_place_of_the_end_marker(self) -> None:
        for whole in (USUAL, odd_jpeg(REFINED, Habits())):
            for trailer in (b"", b"\xff\xe4\x22\x79" + noise(80) + b"SEFT", b"\xff\xda\0\1"):
                self.shrinks(whole[:-2] + trailer, whole, 0.90, len(trailer) + 8)

    def test_no_huffman_tables(self) -> None:
        colour = b"P6 100 80 255 " + b"".join(map(bytes, photo(300, 80)))
        for image in (USUAL, check_output(["cjpeg", "-sample", "2x1"], input=colour)):
            self.assertGreater(len(image) - len(without_tables(image)), 200)
            self.shrinks(without_tables(image), image, 1, 0)

    def test_long_metadata(self) -> None:
        self.shrinks(USUAL[:2] + xmp(30) + USUAL[2:], USUAL, 0.63, 400)
        text = b"".join(xmp(entries) for entries in range(700, 720))
        self.assertGreater(len(text), 2**20)
        for image in (USUAL[:2] + text + USUAL[2:], USUAL + text):
            self.shrinks(image, USUAL, 0.1, len(text) // 10)

    def test_thumbnails_are_compressed_as_images(self) -> None:
        thumbnail = odd_jpeg(SEQUENTIAL, Habits(), 120, 80)
        apart = self.round_trip(USUAL) + self.round_trip(thumbnail)
        for marker, name in ((0xE1, b"Exif\0\0"), (0xE0, b"JFXX\0\x10"), (0xED, b"Photoshop 3.0\0")):
            image = USUAL[:2] + segment(marker, name + thumbnail) + USUAL[2:]
            self.assertLess(self.round_trip(image), apart + 20)

    def test_the_whole_rows_of_a_file_that_is_cut_short(self) -> None:
        for whole in (USUAL, odd_jpeg(BANDS, Habits()), odd_jpeg(REFINED, Habits(longest_run=32767))):
            for length in (len(whole) * 2 // 3, len(whole) - 10):
                place, size = self.keeps_plain(whole[:length], "cut short")
                self.assertGreater(place, length - len(whole) // 10)
                self.assertLess(size, 0.95 * length)

    def test_every_cut_comes_back(self) -> None:
        for scans in (SEQUENTIAL, REFINED):
            whole = odd_jpeg(scans, Habits("0", restart=3), 24, 16)
            for length in range(3, len(whole) - 2, 7):
                result = self.call("encode", "-", "-", data=whole[:length], leaks=False)
                self.assertIn(b"cut short", result.stderr)
                self.comes_back(whole[:length], result.stdout)
