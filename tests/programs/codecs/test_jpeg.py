"""qic-jpeg. A round trip also shows that nothing was kept as plain bytes, since that prints a line."""

import os
import resource
import struct
import subprocess
from pathlib import Path

from jpegs import CMYK, GRAY, YUV420, jpeg, jpegtran, with_thumbnail
from odd_jpegs import REFINED, Habits, odd_jpeg, xmp
from program import PROGRAMS, CodecTest, split_packets
from samples import noise, page, pgm, photo


def cjpeg(image: bytes, *options: str) -> bytes:
    return subprocess.check_output(["cjpeg", *options], input=image, stderr=subprocess.DEVNULL)


def claiming(image: bytes, marker: bytes, side: int) -> bytes:
    at = image.index(marker) + 5
    return image[:at] + struct.pack(">HH", side, side) + image[at + 4 :]


class Jpeg(CodecTest):
    name = "qic-jpeg"

    def test_samplings_and_odd_sizes(self) -> None:
        chroma = [[luma, (1, 1), (1, 1)] for luma in ((1, 1), (2, 1), (1, 2), (4, 1), (4, 2))]
        for sampling in (GRAY, [(2, 2)], YUV420, CMYK, [(3, 1), (2, 2), (1, 3)], *chroma):
            for width, height in ((1, 1), (41, 35)):
                self.round_trip(jpeg(width, height, sampling))

    def test_restart_markers(self) -> None:
        for interval in (1, 3, 5, 1000):
            self.round_trip(jpeg(80, 50, restart=interval))

    def test_progressive(self) -> None:
        for sampling in (GRAY, YUV420, CMYK):
            self.round_trip_small(jpegtran(jpeg(75, 41, sampling), "-progressive"))
        self.round_trip_small(jpegtran(jpeg(75, 41), "-progressive", "-restart", "2B"))

    def test_long_progressive_runs(self) -> None:
        """Over 32,767 empty blocks; and a tile so loud that it has nothing but correction bits."""
        self.round_trip(cjpeg(b"P5 1600 1600 255 " + bytes(1600**2), "-progressive"))
        tile = [list(noise(65)[start : start + 8]) * 9 for start in range(0, 64, 8)]
        self.round_trip(cjpeg(pgm(tile * 9), "-progressive", "-quality", "100"))

    def test_scans_of_other_shapes(self) -> None:
        script = self.folder / "scans"
        for scans in ("0; 1; 2;", "0; 1 2;", "0 1 2: 0 0 0 0; 0: 1 9 0 0; 2: 1 63 0 1;"):
            script.write_text(scans)
            self.round_trip_small(jpegtran(jpeg(50, 37), "-optimize", "-scans", str(script)))

    def test_compresses(self) -> None:
        for options in ([], ["-optimize"], ["-progressive"], ["-quality", "98"], ["-quality", "3"]):
            original = cjpeg(pgm(photo(400, 300)), *options)
            self.assertLess(self.round_trip(original), 0.95 * len(original), options)
        self.round_trip(cjpeg(pgm([[255 * bit for bit in row] for row in page(99, 70)]), "-q", "100"))

    def test_several_packets(self) -> None:
        original = cjpeg(b"P5 2000 1200 255 " + b"".join(map(bytes, photo(2000, 12))) * 100)
        self.round_trip(original)
        self.assertGreater(len(split_packets(self.pipe("encode", original))), 2)

    def test_keeps_metadata_and_what_follows(self) -> None:
        image = with_thumbnail(jpeg(40, 30))
        for trailing in (b"", b"\xff", b"\xff\xd8\xff" * 50, b"\0\0\0\x18ftypmp42" + noise(2**20 + 9)):
            self.round_trip(image + trailing)
        for before_the_end in (b"\xff\xff", b"\0\0junk", b"\xff\xd0"):
            self.round_trip(image[:-2] + before_the_end + image[-2:])
        second = image + jpeg(64, 64, padding="0", restart=1)
        self.assertGreater(self.keeps_plain(second + jpeg(64, 64)[:-50], "cut short")[0], len(second))

    def test_a_second_image_is_compressed_too(self) -> None:
        image = jpeg(160, 120)
        self.assertLess(self.round_trip(image + b"gap" + image), 2 * self.round_trip(image) + 20)

    def test_what_would_not_come_back(self) -> None:
        image = jpeg(64, 64, restart=2)
        progressive, middle = jpegtran(image, "-progressive"), len(image) // 2
        self.keeps_plain(image.replace(b"\xff\xd6", b"\xff\xd1"), "libjpeg says")
        self.keeps_plain(image[:middle] + image[middle + 200 :], "(libjpeg says|damaged)")
        self.keeps_plain(progressive[:-40] + b"\xff\xd9" + bytes(1000), "libjpeg says")
        self.keeps_plain(jpegtran(image, "-arithmetic"), "arithmetic")
        self.keeps_plain(image.replace(b"\xff\xc0\0\x11\x08", b"\xff\xc0\0\x11\x09"), "precision")
        self.keeps_plain(claiming(image, b"\xff\xc0", 0), "marker is damaged")
        self.keeps_plain(b"\xff\xd8\xff\xd9", "no scan")

    def test_a_huge_claim_takes_little_memory(self) -> None:
        def cap_memory() -> None:
            if "QIC_SANITIZED" not in os.environ:
                resource.setrlimit(resource.RLIMIT_AS, (50 << 20, 50 << 20))

        image = jpeg(64, 64)
        progressive = jpegtran(image, "-progressive")
        for original, marker, cause in (
            (image, b"\xff\xc0", "libjpeg"),
            (progressive, b"\xff\xc2", "claims"),
        ):
            command: list[Path | str] = [PROGRAMS / self.name, "encode", "-", "-"]
            huge = claiming(original, marker, 65000)
            subprocess.run(command, input=huge, capture_output=True, preexec_fn=cap_memory, check=True)
            self.keeps_plain(huge, cause)

    def test_refusals(self) -> None:
        self.refuses(b"", "empty")
        for other in (b"\xff\xd8", b"\x89PNG\r\n", b"x" + jpeg(8, 8)):
            self.refuses(other, "not a JPEG file")

    def test_damage(self) -> None:
        self.notices_damage(jpeg(40, 30))
        habits = Habits("0", restart=2, before_restart=b"\xff", needless_zeros=16, longest_run=2)
        self.survives_forgery(odd_jpeg(REFINED, habits, 24, 16) + xmp(20))
        self.survives_forgery(jpeg(40, 30, restart=2) + jpegtran(jpeg(24, 16), "-progressive"))
