"""The state of a game against an algorithm, what may be chosen, and the challenges."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, Self

import kserver as ks
from _support.python.playground import address
from _support.python.playground.boards import TOWNS, Board, boards
from kserver.spaces.base import Point

MOST_REQUESTS = 300
OWN = "own"  # the reader's rule, which an address names but does not hold
ALGORITHMS: dict[str, tuple[str, ks.Algorithm]] = {
    "greedy": ("Greedy", ks.Greedy()),
    "double-coverage": ("Double Coverage", ks.DoubleCoverage()),
    "virtual-servers": ("Virtual Double Coverage", ks.Virtual(ks.DoubleCoverage())),
    "tree": ("TREE", ks.TreeAlgorithm()),
    "slack-coverage": ("Slack Coverage", ks.SlackCoverage()),
    "tight-span-algorithm": ("The tight span algorithm", ks.TightSpanAlgorithm()),
    "equipoise": ("EQUIPOISE", ks.Equipoise()),
    "balance2": ("BALANCE2", ks.Balance2()),
    "balance-slack": ("BALANCE SLACK", ks.BalanceSlack()),
    "handicap": ("HANDICAP", ks.Handicap()),
    "harmonic": ("HARMONIC", ks.Harmonic()),
    "random-slack": ("RANDOM SLACK", ks.RandomSlack()),
    "work-function": ("The work function algorithm", ks.WorkFunction()),
}


class Challenge(NamedTuple):
    """Make an algorithm pay `ratio` times an optimum of at least `optimum`."""

    words: str
    game: tuple[str, str, int]  # the algorithm, the space and k
    ratio: float
    optimum: int
    hint: str
    solution: str  # requests that do it, for "Show me"
    lesson: str


CHALLENGES = {
    "greedy": Challenge(
        "Make greedy pay five times the optimum",
        ("greedy", "line", 2),
        5,
        1,
        "Find two points that are both nearer to the same server. Request them in turn.",
        "4 3 " * 5,
        "The optimum now has a server on both points, so it pays nothing more. Greedy keeps "
        "paying for ever. Now choose Double Coverage in the menu.",
    ),
    "double-coverage": Challenge(
        "Reach ratio 2 against Double Coverage, with an optimum of at least 10",
        ("double-coverage", "line", 2),
        2,
        10,
        "Use only three points, and always request one that has no server on it.",
        "4 3 6 " * 8,
        "You reached ratio 2, which is the highest possible in a long game.",
    ),
    "balance2": Challenge(
        "Reach ratio 2.5 against BALANCE2, with an optimum of at least 4",
        ("balance2", "ring", 2),
        2.5,
        4,
        "First request a distant point, so that one server goes there. Then keep the other "
        "server busy between two neighbours.",
        "3 1 0 1 0 1 0 1",
        "Now choose the tight span algorithm, to see what it pays for the same requests.",
    ),
    "equipoise": Challenge(
        "Reach ratio 20 against four servers of EQUIPOISE",
        ("equipoise", "square", 4),
        20,
        1,
        "Request only the four corners, so that the optimum can stand still. Go round the square.",
        "0_0 0_4 4_4 4_0 " * 4,
        "Each lap costs it 8 and the optimum nothing, so it is not competitive.",
    ),
    "handicap": Challenge(
        "Reach ratio 5 against four servers of HANDICAP, with an optimum of at least 20",
        ("handicap", "corners", 4),
        5,
        20,
        "Use points at or next to the corners. The optimum can keep one server at each corner, "
        "so make HANDICAP's servers cross between them. Begin with (1, 8), (8, 1) and (0, 8).",
        "1_8 8_1 0_8 1_1 1_0 8_8 0_1 8_0 " * 4,
        "A lap costs it 56 and the optimum 8. On a larger square, only the first number grows.",
    ),
}


@dataclass(frozen=True)
class Game:
    """All that an address says, and the reader's own rule if there is one."""

    algorithm: str = "greedy"
    space: str = "line"
    k: int = 2
    table: tuple[Decimal, ...] = TOWNS
    requests: tuple[Point, ...] = ()
    goal: str = ""
    own: ks.Algorithm | None = None

    @classmethod
    def read(cls, query: str, own: ks.Algorithm | None) -> "Game":
        """The game in an address. One that names only an algorithm gets a space that suits it."""
        given = address.read(query, ("algorithm", "space", "k", "table", "requests", "goal"))
        game = cls(own=own)
        game = game.changed({"table": given["table"]}) if "table" in given else game
        game = game.changed(
            {key: given[key] for key in ("algorithm", "space", "k") if key in given}
        )
        got = {"space": game.space, "k": str(game.k)}
        if any(given.get(key, got[key]) != got[key] for key in got):
            raise ks.KServerError(f"{game.title} cannot play in that space with that many servers.")
        goal = address.choice(given.get("goal", ""), ["", *CHALLENGES], "challenge")
        return replace(game, goal=goal).extended(given.get("requests", ""))

    @cached_property
    def board(self) -> Board:
        """Where it is played."""
        return boards(self.table)[self.space]

    @property
    def title(self) -> str:
        """The algorithm's name."""
        return "Your rule" if self.algorithm == OWN else ALGORITHMS[self.algorithm][0]

    @property
    def rule(self) -> ks.Algorithm:
        """The algorithm."""
        return self.own if self.algorithm == OWN and self.own else ALGORITHMS[self.algorithm][1]

    @property
    def start(self) -> list[Point]:
        """Where the servers start."""
        return list(self.board.starts[: self.k])

    @property
    def challenge(self) -> Challenge | None:
        """The challenge, for as long as the game is the one that it sets."""
        found = CHALLENGES.get(self.goal)
        return found if found and found.game == (self.algorithm, self.space, self.k) else None

    def query(self) -> str:
        """The game as an address."""
        table = ",".join(map(str, self.table)) if self.space == "table" else ""
        setting = {"algorithm": self.algorithm, "space": self.space, "k": self.k, "table": table}
        requests = ",".join(map(self.board.name, self.requests))
        return address.write(
            setting | {"goal": self.goal * bool(self.challenge), "requests": requests}
        )

    def fits(self) -> bool:
        """Whether the package will run this algorithm here."""
        if self.k not in self.board.sizes:
            return False
        try:
            ks.Simulation(self.rule, self.board.space, self.start)
        except ks.KServerError:
            return False
        return True

    def extended(self, names: str) -> Self:
        """The game after some more requests."""
        points = {self.board.name(point): point for point in self.board.points}
        added = [points[address.choice(n, points, "point")] for n in names.split(",") if n]
        if len(self.requests) + len(added) > MOST_REQUESTS:
            raise ks.KServerError(f"A game has at most {MOST_REQUESTS} requests. Undo, or restart.")
        return replace(self, requests=(*self.requests, *added))

    def changed(self, choices: dict[str, str]) -> "Game":
        """The nearest game that fits, with other choices. It keeps the requests if it can."""
        if choices.get("algorithm") == OWN and not self.own:
            raise ks.KServerError(
                "It was played against a reader's own rule, which it cannot hold."
            )
        asked = {"algorithm": self.algorithm, "space": self.space, "k": str(self.k)} | choices
        wanted = replace(
            self,
            algorithm=address.choice(asked["algorithm"], [*ALGORITHMS, OWN], "algorithm"),
            space=address.choice(asked["space"], boards(self.table), "space"),
            k=int(address.choice(asked["k"], list("234"), "game with k =")),
        )
        if "table" in choices:
            wanted = replace(wanted, table=address.distances(choices["table"], range(3, 6)))
        for space in wanted.space, "table", "line":
            for k in wanted.k, *boards(wanted.table)[space].sizes:
                if (game := replace(wanted, space=space, k=k)).fits():
                    is_same = set(game.board.points) == set(self.board.points)
                    return game if is_same else replace(game, requests=())
        raise ks.KServerError(f"{wanted.title} fits none of these spaces.")
