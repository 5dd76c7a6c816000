"""What the adversary gains by the actions of a game: quickly in floats, or exactly."""

from collections.abc import Sequence
from itertools import chain
from typing import TypeAlias

import numpy as np

from kserver.analysis.game import Action
from kserver.solvers.linear import expected_totals
from kserver.spaces.numbers import Array, Number, align, pack

STOP = -1  # in a policy, in place of an action
_FLOAT_MARGIN = 1e-10


class ActionArrays:
    """The actions of a game. The outcomes of action a begin at `starts[a]` in `targets`."""

    def __init__(self, actions: Sequence[Action], size: int) -> None:
        from scipy.sparse import csr_array

        owners, _, prices, rewards, targets, odds = zip(*actions, strict=True)
        self.actions, self.owners = actions, np.array(owners)
        self.prices, self.rewards = align(pack(prices), pack(rewards))
        self.odds = pack(chain.from_iterable(odds))
        self.exact = self.prices.exact and self.odds.exact
        self.targets = np.fromiter(chain.from_iterable(targets), dtype=int)
        self.starts = np.cumsum([0, *map(len, targets)])
        # matrix[a, j] is the chance that action a leads to j. A last, empty row stands for STOP.
        layout = self.odds.floats(), self.targets.copy(), np.append(self.starts, self.starts[-1])
        self.matrix = csr_array(layout, shape=(len(actions) + 1, size))
        self.matrix.sum_duplicates()


class ExactPayoffs:
    """Gains in integers and fractions."""

    def __init__(self, arrays: ActionArrays) -> None:
        self.arrays = arrays

    def totals(
        self, positions: Array, chosen: Array, per_reward: Number, per_price: Number, end: int = -1
    ) -> list[Number]:
        """The expected gain from each position, until a stop or an arrival at the position `end`.

        Each position takes its `chosen` action, which must lead to the given positions only.
        """
        chances: dict[int, dict[int, Number]] = {i: {} for i in positions.tolist()}
        gains: dict[int, Number] = dict.fromkeys(chances, 0)
        for index in chosen[chosen != STOP].tolist():
            i, _, price, reward, targets, odds = self.arrays.actions[index]
            gains[i] = per_reward * reward + per_price * price if price else per_reward * reward
            for j, p in zip(targets, odds, strict=True):
                if j != end:
                    chances[i][j] = chances[i].get(j, 0) + p
        return list(expected_totals(chances, gains).values())

    def excesses(self, ratio: Number, phi: list[Number]) -> tuple[Array, float]:
        """By how much each action breaks the update condition, in some unit; and the noise."""
        arrays, values, (top, bottom) = self.arrays, pack(phi), ratio.as_integer_ratio()
        price, reward, odds, now = (  # integers, which are then put over one denominator
            packed.raw.astype(object)
            for packed in (arrays.prices, arrays.rewards, arrays.odds, values)
        )
        later = np.add.reduceat(odds * now[arrays.targets], arrays.starts[:-1])
        rise = (later - now[arrays.owners] * arrays.odds.scale) * (bottom * arrays.prices.scale)
        return rise + (bottom * reward - top * price) * (values.scale * arrays.odds.scale), 0


class FloatPayoffs:
    """Gains in floats, as multiples of `unit`, which is the largest cost."""

    def __init__(self, arrays: ActionArrays) -> None:
        largest = max(arrays.prices.raw.max(), arrays.rewards.raw.max()) or 1
        self.arrays, self.unit = arrays, arrays.prices.unpack(largest)
        self._prices = np.append(arrays.prices.raw / largest, 0).astype(float)
        self._rewards = np.append(arrays.rewards.raw / largest, 0).astype(float)

    def totals(
        self, positions: Array, chosen: Array, per_reward: Number, per_price: Number, end: int = -1
    ) -> list[Number]:
        """As for `ExactPayoffs`."""
        from scipy.sparse import diags_array, eye_array
        from scipy.sparse.linalg import spsolve

        going_on = diags_array((positions != end).astype(float))
        system = eye_array(len(positions)) - self.arrays.matrix[chosen][:, positions] @ going_on
        gain = per_reward * self._rewards[chosen] + per_price * self._prices[chosen]
        return list(np.atleast_1d(spsolve(system.tocsc(), gain)).tolist())

    def excesses(self, ratio: Number, phi: list[Number]) -> tuple[Array, float]:
        """As for `ExactPayoffs`."""
        now = np.array(phi)
        gain = self._rewards - ratio * self._prices + self.arrays.matrix @ now
        return gain[:-1] - now[self.arrays.owners], _FLOAT_MARGIN * (1 + abs(now).max())


Payoffs: TypeAlias = ExactPayoffs | FloatPayoffs
