"""write.py PROGRAMS FOLDER stores what the example programs write, in each of their modes."""

import hashlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "programs" / "codecs"))
import jpegs as j
import odd_jpegs as o
import samples as s

MEBIBYTE = 1 << 20


def bilevel_files() -> dict[str, bytes]:
    blots = [s.pack_bits(row).ljust(1000, b"\0") for row in s.page(48, 20)]
    return {
        "page": s.pbm(s.page(200, 120)),
        "padding": b"P4\n13 40\n" + s.noise(80),
        "plain": b"P1 # a comment\n30 12\n" + s.plain(s.page(30, 12), end=b" # row\r\n"),
        "several": s.pbm(s.page(9, 9)) + b"\n" + s.pbm(s.page(30, 4)) + b"trailing",
        "cut": s.pbm(s.page(200, 40))[:-60],
        "strips": b"P4 8000 1060 " + bytes(1040 * 1000) + b"".join(blots),
    }


def gray_files() -> dict[str, bytes]:
    scaled = [[257 * (sample & ~15) for sample in row] for row in s.photo(40, 30)]
    drawing = [[200 * (x // 7 % 2) + 20 * (y // 5 % 3) for x in range(64)] for y in range(48)]
    across_strips = b"".join(bytes(row).ljust(1000, b"\0") for row in s.photo(24, 20))
    return {
        "photo": s.pgm(s.photo(96, 64)),
        "12-bit": s.pgm(s.photo(32, 24, 4095), 4095),
        "noise": b"P5 16 16 65535 " + s.noise(512) + bytes(200),
        "grown": b"P5 16 16 65535 " + s.noise(512),
        "palette": s.pgm(scaled, 65535),
        "drawing": s.pgm(drawing),
        "plain": b"P2\n# made\n20 12\n999\n" + s.plain(s.photo(20, 12, 999), b"%04d", b"\t"),
        "several": s.pgm(s.photo(1, 9)) + s.pgm(s.page(9, 1), 1) + b"x" * (MEBIBYTE + 1),
        "strips": b"P5 1000 1060 255 " + bytes(1040 * 1000) + across_strips,
    }


def drifting_video(side: int, frames: int) -> bytes:
    """Moves by fractions of a pixel, fades and gains grain, so that each mix has its blocks."""
    scene = s.photo(side + frames + 1, side + frames + 1)
    grain = s.noise(side * side * frames)

    def sample(frame: int, x: int, y: int) -> int:
        (left, across), (top, down) = divmod(4 * x + 3 * frame, 4), divmod(4 * y + frame, 4)
        upper, lower = ((4 - across) * r[left] + across * r[left + 1] for r in scene[top : top + 2])
        value = ((4 - down) * upper + down * lower) // 32
        fade = 9 * frame if x >= side // 2 else 0
        return value + fade + (grain[(frame * side + y) * side + x] % 16 if y >= side // 2 else 0)

    def plane(frame: int, step: int) -> bytes:
        places = range(0, side, step)
        return bytes(sample(frame, x, y) for y in places for x in places)

    body = b"".join(b"FRAME\n" + plane(f, 1) + 2 * plane(f, 2) for f in range(frames))
    return b"YUV4MPEG2 W%d H%d\n" % (side, side) + body


def video_files() -> dict[str, bytes]:
    return {
        "pan": s.y4m(48, 32, 4),
        "drift": drifting_video(48, 4),
        "odd": s.y4m(17, 19, 2, b" F25:1 C420mpeg2", b" Itii") + b"trailing",
        "no-frames": s.y4m(8, 8, 0),
        "411": s.y4m_in("411", 21, 9),
        "alpha": s.y4m_in("444alpha", 17, 9),
        "zero-bits": s.y4m_in("422p10", 20, 18, 10, scale=4),
        "joined": s.y4m(24, 18, 2) * 2 + s.y4m_in("444p10", 17, 9, 10),
        "short-rows": s.y4m_in("420p10", 21, 18, 10, short_rows=True),
        "grown": s.y4m(1, 1, 20),
        "16-bit": s.y4m_in("mono16", 24, 18, 16),
    }


def audio_files() -> dict[str, bytes]:
    chunks = (s.fmt(5, extensible=True), s.chunk(b"data", s.music(150, 5)), s.chunk(b"LIST", b"odd"))
    coarse = bytes(byte if at % 2 else 0 for at, byte in enumerate(s.music(600, 1)))
    return {
        "stereo": s.wav(s.music(1200, 2), 2),
        "channels": s.riff(*chunks),
        "zero-bits": s.wav(coarse, 1),
        "escapes": s.wav(s.pcm([0] * 300 + [32767, -32768] + [0] * 300) + s.noise(201), 1),
        "packets": s.wav(bytes(2 * (33 * 4096 - 200)) + s.music(400, 1), 1),
        "unknown-length": b"RF64\xff\xff\xff\xffWAVE%sdata\0\0\0\0" % s.fmt(2) + s.music(100, 2),
        "twins": s.wav(s.pcm(sample // 2 * 99 for sample in range(400)), 2),
        "floats": s.float_wav(s.float_music(300, 3), 3),
        "doubles": s.float_wav([*s.float_music(200, 1), -0.0, float("inf"), 5e-324], 1, 64),
        "whole-floats": s.float_wav([sample // 2 * 99 / 2**15 for sample in range(400)], 2),
        "grown": s.riff(s.fmt(1, 32, 3), s.chunk(b"data", s.noise(800))),
        **{f"{bits}-bit": s.wav(s.music(300, 3, bits), 3, bits) for bits in (8, 24, 32)},
    }


def jpeg_files() -> dict[str, bytes]:
    blank = run(["cjpeg", "-progressive"], b"P5 1600 1600 255 " + bytes(1600**2))
    odd = o.Habits("01", restart=5, before_restart=b"\0\xff", needless_zeros=16)
    runs = o.Habits("0", needless_zeros=1, longest_run=3)
    usual = o.odd_jpeg(o.SEQUENTIAL, o.Habits(), 48, 32)
    return {
        "photo": run(["cjpeg", "-quality", "95"], s.pgm(s.photo(96, 64))),
        "restarts": j.with_thumbnail(j.jpeg(70, 35, restart=3))[:-2] + b"\0\xff\xd9trailing",
        "progressive": j.jpegtran(j.jpeg(50, 35), "-progressive") + bytes(500),
        "several": j.jpeg(9, 20, [(2, 2)]) + b"gap" + j.jpeg(16, 8, j.CMYK),
        "packets": blank,
        "odd-padding": j.jpeg(30, 40, padding="0"),
        "choices": o.odd_jpeg(o.SEQUENTIAL, odd, 48, 32),
        "choices-refined": o.odd_jpeg(o.REFINED, runs, 48, 32),
        "short-runs": o.odd_jpeg(
            [(0, 0, 0, 0), (1, 30, 0, 0), (31, 63, 0, 0)], o.Habits(longest_run=3), 48, 32
        ),
        "no-tables": o.without_tables(
            run(["cjpeg"], b"P6 32 24 255 " + b"".join(map(bytes, s.photo(96, 24))))
        ),
        "metadata": usual[:2] + o.xmp(20) + usual[2:-2] + b"x" * MEBIBYTE,
        "cut": usual[:-60],
        "grown": o.unmatched_jpeg(),
    }


def pack_files() -> dict[str, bytes]:
    noise = s.noise(3000)
    words = (b"the ", b"index ", b"of ", b"a ", b"quantized ", b"path ", b"is ", b"short. ")
    return {
        "empty": b"",
        "noise": noise[:200],
        "sparse": bytes(a & b & c for a, b, c in zip(noise, noise[1000:], noise[2000:])),
        "text": b"".join(words[byte % 8] for byte in noise[:900]),
        "chunks": b"x" * MEBIBYTE + bytes(byte % 5 for byte in noise[:500]),
    }


JBIG_OPTIONS = {
    "layers": ["-d", "2", "-s", "8"],
    "one-stripe": ["-q", "-s", "120"],
    "rows": ["-q", "-s", "2"],
    "reset": ["-q", "-r", "-s", "40"],
    "two-lines": ["-q", "-p", "72", "-s", "40"],
}
FAX_OPTIONS = {"page": ["-s", "32"], "late-height": ["-s", "32", "-Y", "300", "119"]}


def run(command: list[str], data: bytes, preload: str = "") -> bytes:
    return subprocess.check_output(command, input=data, env={**os.environ, "LD_PRELOAD": preload})


def vectors(programs: Path) -> Iterator[tuple[str, bytes, bytes]]:
    """Each one's name, which starts with its program's; its bytes; and what they decode to."""
    codecs = {
        "audio": audio_files(),
        "bilevel": bilevel_files(),
        "gray": gray_files(),
        "jpeg": jpeg_files(),
        "video": video_files(),
    }
    for codec, files in codecs.items():
        for name, data in files.items():
            yield f"{codec}-{name}", run([f"{programs}/qic-{codec}", "encode", "-", "-"], data), data
    for name, data in pack_files().items():
        for level in ("-1", "-6", "-9"):
            yield f"pack-{name}{level}", run([f"{programs}/qic-pack", level], data), data

    shim, page = f"{programs}/libqic-jbig.so", s.pbm(s.page(200, 120))
    images = {name: (options, page) for name, options in JBIG_OPTIONS.items()}
    images["planes"] = (["-q", "-s", "12"], s.pgm(s.photo(32, 24)))
    # JBIG-KIT lays out the header in its own way, so its own coder gives the expected file.
    for name, (options, image) in images.items():
        encode = ["pbmtojbg", *options]
        yield f"jbig-{name}", run(encode, image, shim), run(["jbgtopbm"], run(encode, image))
    for name, options in FAX_OPTIONS.items():
        encode = ["pbmtojbg85", *options]
        yield f"fax-{name}", run(encode, page, shim), decode_fax(run(encode, page))


def decode_fax(coded: bytes) -> bytes:
    # jbgtopbm85 goes back to write the height, so it needs a file.
    with tempfile.NamedTemporaryFile() as image:
        run(["jbgtopbm85", "-", image.name], coded)
        return image.read()


def main(programs: Path, folder: Path) -> None:
    if f"examples/{folder.name}/" in (Path(__file__).parents[1] / "released.sha256").read_text():
        sys.exit(f"{folder} is released, and never changes")
    folder.mkdir(parents=True, exist_ok=True)
    sums = []
    for name, coded, decoded in vectors(programs.resolve()):
        (folder / f"{name}.bin").write_bytes(coded)
        sums.append(f"{hashlib.sha256(decoded).hexdigest()}  {name}\n")
    (folder / "decoded.sha256").write_text("".join(sums))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
