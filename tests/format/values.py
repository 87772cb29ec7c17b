"""The segments of a values section: docs/format/values.md."""

from lanes import read_lanes
from routing import VALUE_LANES, Given, Learnt
from section import Section, require
from tokens import ESCAPE, FLAT, Shares, built_in, escape_width


def value_lanes(section: Section, lanes: list[Shares]) -> tuple[list[list[int]], list[list[int]]]:
    """Returns the tokens of each lane, and its values."""
    tokens = read_lanes(section, lanes)
    widths = [escape_width(section) if ESCAPE in lane else 0 for lane in tokens]
    return tokens, [
        [shares.read_value(section, token, width) for token in lane]
        for shares, lane, width in zip(lanes, tokens, widths)
    ]


class ValueReader:
    """The values of one packet. `state` learns in place."""

    def __init__(self, section: Section, state: Learnt | Given, is_counted: bool) -> None:
        self.section = section
        self.state = state
        self.at_start = state.copy() if isinstance(state, Learnt) else Learnt()
        self.may_pool = is_counted and isinstance(state, Learnt)
        self.is_in_order = False
        # The values that each lane has left, from the last to the next.
        self.lanes: list[list[int]] = []
        self.left = 0
        # In a pooled segment, the parts of each lane and the lane of each context.
        self.members: list[int] = []
        self.pooled: dict[int, int] = {}

    def read(self, context: int) -> int:
        if not self.left and not self.is_in_order:
            self.next_segment()
        if self.members:
            if context not in self.pooled:
                self.pooled[context] = self.section.part(self.members)
                self.members[self.pooled[context]] += 1
            return self.held(self.pooled[context])
        if isinstance(self.state, Given):
            return self.held(self.state.lane_of[context])
        return self.state.value(context, self.held(self.state.lane(context)))

    def held(self, lane: int) -> int:
        if self.is_in_order:
            shares = self.shares(lane)
            token = shares.read_token(self.section, 0, shares.size())
            self.learn(lane, [token])
            width = escape_width(self.section) if token == ESCAPE else 0
            return shares.read_value(self.section, token, width)
        require(len(self.lanes[lane]) > 0, "a lane has no value left")
        self.left -= 1
        return self.lanes[lane].pop()

    def shares(self, lane: int) -> Shares:
        state = self.state
        if isinstance(state, Given):
            return state.lanes[lane]
        return VALUE_LANES.prior(state.priors, lane).shares

    def learn(self, lane: int, tokens: list[int]) -> None:
        if tokens and isinstance(self.state, Learnt):
            VALUE_LANES.learn(self.state.priors, lane, tokens)

    def next_segment(self) -> None:
        section, state = self.section, self.state
        if self.members and isinstance(state, Learnt):
            state.recent, state.cells = self.at_start.recent, dict(self.at_start.cells)
        self.members, self.pooled = [], {}
        self.is_in_order = section.flag(30720)
        if self.is_in_order:
            return
        if self.may_pool and section.bits(1):
            styles = [section.digit(65) for _ in range(1 + section.digit(255))]
            self.members = [1] * len(styles)
            _, values = value_lanes(section, [FLAT if s == 64 else built_in(s) for s in styles])
        else:
            count = len(state.lanes) if isinstance(state, Given) else 192
            tokens, values = value_lanes(section, [self.shares(lane) for lane in range(count)])
            for lane in range(count):
                self.learn(lane, tokens[lane])
        self.lanes = [lane[::-1] for lane in values]
        self.left = sum(map(len, values))

    def end(self) -> None:
        require(not self.left, "a lane has values left")
        self.section.end()
