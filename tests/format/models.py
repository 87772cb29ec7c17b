"""Saved models, and models from probabilities: docs/format/bins.md and the pages it names."""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise

from bins import Estimator
from block_classes import Entry
from block_lanes import BLOCK_LANES
from blocks import BlockState
from direct import DirectEstimator
from priors import LaneSet, Prior
from routing import VALUE_LANES, Given, Learnt
from section import LaterFormat, require
from tokens import Shares

MAGIC = b"QICm"


@dataclass
class Model:
    contexts: int
    estimators: dict[int, Estimator] = field(default_factory=dict)
    direct_estimators: dict[int, DirectEstimator] = field(default_factory=dict)
    values: Learnt | Given = field(default_factory=Learnt)
    blocks: BlockState = field(default_factory=BlockState)


class Words:
    def __init__(self, data: bytes) -> None:
        require(len(data) % 4 == 0, "a model has loose bytes")
        self.rest: Iterator[int] = (word for (word,) in struct.iter_unpack("<I", data))

    def take(self, count: int) -> list[int]:
        words = list(islice(self.rest, count))
        require(len(words) == count, "a model is cut")
        return words

    def one(self) -> int:
        return self.take(1)[0]

    def halves(self, count: int) -> list[int]:
        return [half for word in self.take(count) for half in (word % 65536, word >> 16)]

    def entries(self, count: int, size: int, contexts: int) -> dict[int, list[int]]:
        """Contexts that ascend, each with `size` more words."""
        rows = [self.take(1 + size) for _ in range(count)]
        require(ascends([row[0] for row in rows] + [contexts]), "entries out of order")
        return {row[0]: row[1:] for row in rows}


def ascends(numbers: list[int]) -> bool:
    return all(a < b for a, b in pairwise(numbers))


def shares_from(first: int | None, lasts: list[int]) -> Shares:
    require(ascends(lasts) and lasts[-1] == 65535, "a token has no part")
    return Shares(first, [0] + [last + 1 for last in lasts])


def load_priors(words: Words, count: int, lane_set: LaneSet) -> dict[int, Prior]:
    priors: dict[int, Prior] = {}
    for _ in range(count):
        lane, wait, *tokens = words.halves(129)
        require(max(priors, default=-1) < lane < lane_set.lanes, "priors out of order")
        require(0 < wait <= 2 * lane_set.memory - sum(tokens[1::2]), "a prior is out of range")
        priors[lane] = Prior(shares_from(None, tokens[::2]), tokens[1::2], wait)
    return priors


def load_blocks(words: Words, contexts: int) -> BlockState:
    state = BlockState()
    for number, pairs in words.entries(words.one(), 8, 8 * (17 + contexts)).items():
        *above, seen = (half for word in pairs for half in (word % 65536, word >> 16))
        require(ascends([0, *reversed(above), 32768]), "a class has no part")
        require(1 <= seen <= 96, "an entry is out of range")
        state.entries[divmod(number, 8)] = Entry([*above, 0], seen)
    require(len(state.entries) > 0, "a model of blocks has no entry")
    zones = words.halves(720)
    require(max(zones[1::2]) < 8192, "a zone is out of range")
    state.zones = list(zip(zones[::2], zones[1::2]))
    state.priors = load_priors(words, words.one(), BLOCK_LANES)
    return state


def load_learnt(words: Words, contexts: int) -> Learnt:
    recent, cells, priors = words.take(3)
    require(recent < 32768, "the recent values are out of range")
    learnt = Learnt(recent)
    for context, (low, high) in words.entries(cells, 2, contexts).items():
        lean, level, rate = high >> 16, (high % 65536 << 16) + (low >> 16), low % 65536
        require(level < 1 << 29 and 1 <= rate >> 8 <= 128, "a cell is out of range")
        learnt.cells[context] = lean, level, rate
    learnt.priors = load_priors(words, priors, VALUE_LANES)
    return learnt


def load_given(words: Words, contexts: int) -> Given:
    count = words.one()
    require(1 <= count <= 255, "a wrong number of lanes")
    lanes = []
    for _ in range(count):
        (is_exact, first), lasts = words.take(2), words.halves(128)
        if is_exact == 1:
            lanes.append(shares_from(first, lasts))
        else:
            require(is_exact == first == 0 and min(lasts[128:]) == 65535, "a wrong alphabet")
            lanes.append(shares_from(None, lasts[:128]))
    lane_of = [byte for word in words.take((contexts + 3) // 4) for byte in struct.pack("<I", word)]
    require(max(lane_of, default=0) < count and not any(lane_of[contexts:]), "no such lane")
    return Given(lanes, lane_of[:contexts])


def load(saved: bytes) -> Model:
    require(len(saved) >= 20 and saved[:4] == MAGIC, "not a saved model")
    require(zlib.crc32(saved[:-4]) == int.from_bytes(saved[-4:], "little"), "a wrong CRC")
    version = int.from_bytes(saved[4:8], "little")
    if version not in (1, 2, 3):
        raise LaterFormat("saved model")
    words = Words(saved[8:-4])
    model = Model(words.one())
    require(model.contexts <= 1 << 24, "too many contexts")
    for context, (p, slow, age) in words.entries(words.one(), 3, model.contexts).items():
        require(p < 1 << 22 and slow < 1 << 22 and age <= 510, "an estimator is out of range")
        require(age >= 15 or slow >= 1 << 16, "an estimator is too sure for its age")
        model.estimators[context] = Estimator(p, slow, age)
    if version >= 2:
        for context, (low, high) in words.entries(words.one(), 2, model.contexts).items():
            direct = DirectEstimator(high >> 9, (high % 512 << 14) + (low >> 18), low % 2**18)
            is_in_range = direct.slow >= 512 and 1 <= direct.rate >> 9 <= 256
            require(is_in_range, "a direct estimator is out of range")
            model.direct_estimators[context] = direct
        require(not (model.estimators and model.direct_estimators), "estimators of both models")
        kind = words.one()
        require(kind <= 2, "no such kind of model")
        if kind:
            model.values = (load_learnt if kind == 1 else load_given)(words, model.contexts)
    if version == 3:
        model.blocks = load_blocks(words, model.contexts)
    require(next(words.rest, None) is None, "a model has words left")
    return model


def from_probabilities(probabilities: list[int], confidences: list[int]) -> Model:
    model = Model(len(probabilities))
    for context, (probability, confidence) in enumerate(zip(probabilities, confidences)):
        p = min(max(64 * probability, 1), (1 << 22) - 1)
        estimator = Estimator(p, p, max(min(confidence - 1, 510), 15 if p < 1 << 16 else 0))
        if confidence and estimator != Estimator():
            model.estimators[context] = estimator
    return model


def saved_words(model: Model) -> list[int]:
    """The saved form, without its CRC, of a model from probabilities or from histograms."""
    given = model.values if isinstance(model.values, Given) else None
    words = [int.from_bytes(MAGIC, "little"), 2 if given else 1, model.contexts]
    words.append(len(model.estimators))
    for context, estimator in model.estimators.items():
        words += [context, *estimator.as_saved()]
    if given:
        words += [0, 2, len(given.lanes)]
        for first, starts in given.lanes:
            lasts = [start - 1 for start in starts[1:]] + [65535] * 128
            words += [0, 0] if first is None else [1, first]
            words += [lasts[i] + (lasts[i + 1] << 16) for i in range(0, 256, 2)]
        for i in range(0, model.contexts, 4):
            words.append(int.from_bytes(given.lane_of[i : i + 4], "little"))
    return words
