"""An open packet, and the state that it starts from and leaves: docs/format.md."""

from copy import deepcopy

from bins import LanedBins
from blocks import BlockReader
from direct import DirectBins, direct_estimator_of
from models import Model
from routing import Learnt
from section import require, sections
from values import ValueReader

COUNTED, ADAPTIVE, DIRECT = range(3)


class Packet:
    def __init__(self, data: bytes, kind: int, start: Model) -> None:
        self.state = state = deepcopy(start)
        self.items, bins, values, blocks = sections(data)
        self.blocks = BlockReader(blocks, state.blocks)
        self.blocks_at_start = start.blocks
        self.values = ValueReader(values, state.values, kind == COUNTED)
        self.bins: LanedBins | DirectBins
        if kind == DIRECT:
            for context, estimator in state.estimators.items():
                state.direct_estimators[context] = direct_estimator_of(estimator)
            state.estimators.clear()
            self.bins = DirectBins(bins, state.direct_estimators)
        else:
            self.bins = LanedBins(bins, state.estimators if kind == ADAPTIVE else None)

    def block(self, context: int, width: int, height: int, bits: int) -> tuple[list[int], int]:
        if not self.blocks.section.data:
            require(not self.items.was_read, "the blocks were read as items")
            self.items, self.blocks.section = self.blocks.section, self.items
        return self.blocks.read(context, width, height, bits)

    def copy_state(self) -> Model:
        state = deepcopy(self.state)
        if isinstance(state.values, Learnt):
            state.values.priors = self.values.at_start.priors
        state.blocks.zones = list(self.blocks_at_start.zones)
        state.blocks.priors = dict(self.blocks_at_start.priors)
        return state

    def end(self) -> None:
        self.items.end()
        self.bins.end()
        self.values.end()
        self.blocks.end()
