"""No codec makes a file more than 0.1% and 64 bytes larger. Every round trip checks that bound."""

import random

from odd_jpegs import unmatched_jpeg
from program import CodecTest
from samples import chunk, fmt, noise, photo, riff, y4m

GROWS = "coding would make it larger"


def frames_of_noise(size: int, count: int) -> bytes:
    source = random.Random(size)
    return b"".join(b"FRAME\n" + source.randbytes(size) for _ in range(count))


class Bilevel(CodecTest):
    name = "qic-bilevel"

    def test_noise_and_tiny_images(self) -> None:
        tiny = b"".join(b"P4 8 1 %c" % byte for byte in noise(200))
        self.assertEqual(self.keeps_plain(tiny, GROWS)[0], 0)
        self.round_trip(b"P4 800 500 " + noise(50_000))


class Gray(CodecTest):
    name = "qic-gray"

    def test_noise(self) -> None:
        for original in (b"P5 1100 1000 255 " + noise(1_100_000), b"P5 100 100 65535 " + noise(20_000)):
            self.assertEqual(self.keeps_plain(original, GROWS)[0], 0)

    def test_a_picture_makes_up_for_noise(self) -> None:
        self.round_trip(b"P5 100 200 255 " + noise(10_000) + b"".join(map(bytes, photo(100, 100))))


class Jpeg(CodecTest):
    name = "qic-jpeg"

    def test_an_image_that_would_be_stored_twice(self) -> None:
        result = self.call("encode", "-", "-", data=unmatched_jpeg(), leaks=False)
        self.assertRegex(result.stderr.decode(), rf"oddly coded\n.*from byte 0 on: {GROWS}\n\Z")
        self.comes_back(unmatched_jpeg(), result.stdout)


class Video(CodecTest):
    name = "qic-video"
    header = b"YUV4MPEG2 W80 H80\n"

    def test_noise_and_tiny_frames(self) -> None:
        for original in (self.header + frames_of_noise(9600, 3), y4m(1, 1, 100)):
            self.assertEqual(self.keeps_plain(original, GROWS)[0], 0)

    def test_pictures_make_up_for_noise_before_them(self) -> None:
        self.round_trip(self.header + frames_of_noise(9600, 3) + y4m(80, 80, 3)[len(self.header) :])

    def test_noise_that_uses_up_the_savings(self) -> None:
        start = y4m(80, 80, 1)
        self.assertGreater(self.keeps_plain(start + frames_of_noise(9600, 30), GROWS)[0], len(start))

    def test_more_noise_than_is_held_back(self) -> None:
        self.keeps_plain(b"YUV4MPEG2 W1000 H1000 Cmono16\n" + frames_of_noise(2_000_000, 10), GROWS)


class Audio(CodecTest):
    name = "qic-audio"

    def test_noise(self) -> None:
        for format_chunk in (fmt(2), fmt(1, 8), fmt(2, 32, 3)):
            original = riff(format_chunk, chunk(b"data", noise(40_000)))
            self.assertEqual(self.keeps_plain(original, GROWS)[0], 0)

    def test_noise_that_uses_up_the_savings(self) -> None:
        # With 64 channels each block is a packet.
        for channels, frames in ((1, 4096), (64, 32)):
            sound = bytes(4 * channels * frames)
            original = riff(fmt(channels, 32, 3), chunk(b"data", sound + noise(4_000_000)))
            self.assertGreater(self.keeps_plain(original + b"tag", GROWS)[0], len(sound))
