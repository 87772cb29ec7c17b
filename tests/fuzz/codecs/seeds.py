"""seeds.py PROGRAMS FOLDER writes small files for each example codec, plain and coded."""

import pathlib
import subprocess
import sys

sys.path.insert(0, str(pathlib.Path(__file__).parents[2] / "programs" / "codecs"))
import jpegs as j
import odd_jpegs as o
import samples as s

VECTORS = pathlib.Path(__file__).parents[2] / "vectors" / "examples"
ODD = o.Habits("0", restart=2, before_restart=b"\xff", needless_zeros=16, longest_run=2)

# In the order of main.c.
FILES: dict[str, list[bytes]] = {
    "audio": [
        s.wav(s.music(200, 2), 2),
        s.wav(bytes(8400), 1),
        *(s.float_wav([*s.float_music(60, 2), -0.0, 1e-40], 2, bits) for bits in (32, 64)),
        *(s.wav(s.music(90, 2, bits), 2, bits) for bits in (8, 24, 32)),
        s.riff(s.fmt(3, extensible=True), s.chunk(b"data", s.music(40, 3)), s.chunk(b"LIST", b"abc")),
    ],
    "bilevel": [
        s.pbm(s.page(61, 40)),
        s.pbm(s.page(8, 2)) * 2 + b"rest",
        b"P1 # a comment\n9 6\n" + s.plain(s.page(9, 6)),
    ],
    "gray": [
        s.pgm(s.photo(24, 20)),
        s.pgm(s.photo(12, 9, 65535), 65535),
        s.pgm(s.page(40, 30), 1),
        b"P2\n5 4\n999\n" + s.plain(s.photo(5, 4, 999), b"%04d"),
    ],
    "video": [
        s.y4m(18, 17, 2),
        s.y4m(4, 2, 3, b" C420jpeg F25:1", b" Ip"),
        s.y4m_in("422p16", 9, 5, 16),
        s.y4m_in("411", 18, 3),
        s.y4m(9, 9, 1) + s.y4m(12, 8, 2) * 2,
        s.y4m_in("420p10", 9, 6, 10, short_rows=True),
    ],
    "jpeg": [
        j.with_thumbnail(j.jpeg(33, 17, restart=2)),
        j.jpeg(9, 20, [(2, 2)]) + j.jpeg(8, 8, j.CMYK),
        j.jpegtran(j.jpeg(24, 17), "-progressive") + bytes(200),
        o.odd_jpeg(o.REFINED, ODD, 24, 16),
        o.odd_jpeg(o.BANDS, o.Habits(longest_run=3), 32, 16)[:-2] + o.xmp(12),
        o.without_tables(o.odd_jpeg(o.SEQUENTIAL, o.Habits("0", 2, b"\0", 16), 40, 24)),
    ],
}


def main(programs: str, folder: str) -> None:
    pathlib.Path(folder).mkdir(parents=True, exist_ok=True)
    for codec, (name, files) in enumerate(FILES.items()):
        for number, plain in enumerate(files):
            command = [f"{programs}/qic-{name}", "encode", "-", "-"]
            coded = subprocess.run(command, input=plain, capture_output=True, check=True).stdout
            for form, data in (("plain", plain), ("coded", coded)):
                pathlib.Path(folder, f"seed-{name}-{number}-{form}").write_bytes(bytes([codec]) + data)
        for old in VECTORS.glob(f"*/{name}-*.bin"):
            seed = pathlib.Path(folder, f"seed-{old.parent.name}-{old.stem}")
            seed.write_bytes(bytes([codec]) + old.read_bytes())


if __name__ == "__main__":
    main(*sys.argv[1:])
