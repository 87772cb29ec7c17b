"""Reads stored vectors with the decoder beside this file: play.py SCRIPT...

The scripts are described in tests/vectors/README.md.
"""

import struct
import sys
import zlib
from pathlib import Path

from bins import Bins, Model, load_model
from calls import Values, read_item, read_stream
from section import Refused, require, sections


class Player:
    """A decoder's handle, driven by the lines of one vector."""

    def __init__(self, contexts: int = 1024, adaptive: int = 0, carry: int = 0) -> None:
        self.contexts, self.adaptive, self.carry = contexts, adaptive, carry
        self.trained: Model = {}
        self.carried: Model | None = None
        self.packet = Bins(*sections(b""), None)

    def play(self, call: str, arguments: list[int], data: bytes | None) -> Values | None:
        if call == "model" and data is not None:
            contexts, self.trained = load_model(data)
            require(contexts == self.contexts, "the model has another number of contexts")
            self.carried = None
        elif call == "packet" and data is not None:
            model = dict(self.trained) if self.carried is None else self.carried
            self.packet = Bins(*sections(data), model if self.adaptive else None)
        elif call == "finish":
            self.packet.items.end()
            self.packet.lanes.end()
            self.carried = self.packet.model if self.carry else None
        elif call == "reset":
            self.carried = None
        elif data is not None:
            return read_stream(call, arguments, data)
        else:
            return read_item(self.packet, call, arguments)
        return None


def crc_word(values: Values) -> str:
    return f"={zlib.crc32(struct.pack(f'<{len(values)}Q', *values)):08x}"


def play_vector(lines: list[tuple[str, bytes | None]]) -> str | None:
    """Returns what went wrong, if anything did."""
    player = Player()
    for line, data in lines:
        call, *words = line.split()
        arguments = [int(word) for word in words if word.isdigit()]
        if call == "options":
            player = Player(*arguments)
            continue
        try:
            values = player.play(call, arguments, data)
        except Refused as refusal:
            return f"{line}: refused: {refusal}"
        found = [] if values is None else [crc_word(values)]
        if found != [word for word in words if word.startswith("=")]:
            return f"{line}: other values"
    return None


def load(script: Path) -> dict[str, list[tuple[str, bytes | None]]]:
    """Each vector's lines, with the bytes that they take."""
    vectors: dict[str, list[tuple[str, bytes | None]]] = {}
    with script.with_suffix(".bin").open("rb") as stored:
        for line in script.read_text().splitlines():
            if line.startswith("# "):
                lines = vectors.setdefault(line[2:], [])
            else:
                sizes = [int(word) for word in line.split() if word.startswith("+")]
                lines.append((line, stored.read(sizes[0]) if sizes else None))
    return vectors


def main(scripts: list[str]) -> int:
    read = failed = 0
    for script in scripts:
        for name, lines in load(Path(script)).items():
            if fault := play_vector(lines):
                print(f"{script}: {name}: {fault}", file=sys.stderr)
                failed += 1
            else:
                read += 1
    print(f"vectors: {read} read, {failed} failed")
    return 0 if read and not failed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
