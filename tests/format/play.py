"""Reads stored vectors with the decoder beside this file: play.py SCRIPT...

The scripts are described in tests/vectors/README.md.
"""

import struct
import sys
import zlib
from pathlib import Path

import histograms
import models
from calls import Values, read_item, read_stream
from models import Model
from packet import Packet
from section import Refused, require
from tokens import unfold, wrapped


class Player:
    """A decoder's handle, driven by the lines of one vector."""

    def __init__(self, contexts: int = 1024, kind: int = 0, carry: int = 0) -> None:
        self.kind, self.carry = kind, carry
        self.trained = self.copied = Model(contexts)
        self.carried: Model | None = None
        self.packet = Packet(b"", kind, self.trained)

    def set_model(self, model: Model) -> None:
        require(model.contexts == self.trained.contexts, "the model has other contexts")
        self.trained, self.carried = model, None

    def set_histograms(self, data: bytes, width: int, power: int, least: int | None = None) -> None:
        counts = [[byte**power for byte in data[i : i + width]] for i in range(0, len(data), width)]
        values = [unfold(i) if least is None else wrapped(least + i) for i in range(width)]
        self.set_model(Model(len(counts), values=histograms.given(counts, values)))

    def play(self, call: str, arguments: list[int], data: bytes | None) -> Values | None:
        if call == "model" and data is not None:
            self.set_model(models.load(data))
        elif call == "histograms" and data is not None:
            self.set_histograms(data, *arguments)
            return models.saved_words(self.trained)
        elif call == "probabilities":
            self.set_model(models.from_probabilities(arguments[::2], arguments[1::2]))
            return models.saved_words(self.trained)
        elif call == "clear_model":
            self.set_model(Model(self.trained.contexts))
        elif call == "packet" and data is not None:
            self.packet = Packet(data, self.kind, self.carried or self.trained)
        elif call == "finish":
            self.packet.end()
            self.carried = self.packet.state if self.carry else None
        elif call == "reset":
            self.carried = None
        elif call == "copy":
            self.copied = self.packet.copy_state()
        elif call == "switch":
            self.carried = self.copied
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
