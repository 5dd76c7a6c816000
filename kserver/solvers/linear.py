"""Exact expected totals along a Markov chain, by sparse elimination."""

import heapq

from kserver.spaces.numbers import Number, divide, tidy


def expected_totals(
    chances: dict[int, dict[int, Number]], gains: dict[int, Number]
) -> dict[int, Number]:
    """Solve x[i] = gains[i] + the sum of chances[i][j] * x[j]. The chain must end, with x = 0.

    Both arguments are used up. Unknowns go in the order that creates the fewest new entries.
    """
    users: dict[int, set[int]] = {i: set() for i in chances}
    for i, row in chances.items():
        for j in row:
            users[j].add(i)

    def fill(i: int) -> tuple[int, int]:
        return len(users[i]) * len(chances[i]), i

    queue, order = sorted(map(fill, chances)), []
    while queue:
        entry = heapq.heappop(queue)
        if (i := entry[1]) not in users or entry != fill(i):
            continue  # out of date
        row, needing = chances[i], users.pop(i) - {i}
        if stay := row.pop(i, 0):
            gains[i] = divide(gains[i], 1 - stay)
            row.update({j: divide(p, 1 - stay) for j, p in row.items()})
        for user in needing:
            other = chances[user]
            weight = other.pop(i)
            gains[user] += weight * gains[i]
            for j, p in row.items():
                other[j] = other.get(j, 0) + weight * p
        for j in row:
            users[j].discard(i)
            users[j].update(needing)
        for j in needing.union(row):
            heapq.heappush(queue, fill(j))
        order.append(i)
    for i in reversed(order):
        gains[i] = tidy(gains[i] + sum(p * gains[j] for j, p in chances[i].items()))
    return gains
