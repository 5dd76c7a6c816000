"""Be the adversary: from an address and an action to the next view."""

import copy
import math
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import kserver as ks
from _support.python import errors
from _support.python.examples.output import Emit, Output
from _support.python.playground import address, drawing, listing
from _support.python.playground.boards import Plane, boards
from _support.python.playground.games import ALGORITHMS, CHALLENGES, OWN, Game
from _support.python.playground.scenes import scene
from kserver.algorithms.base import outcomes
from kserver.algorithms.virtual import require_algorithm
from kserver.plot.engine.style import brief, server_name
from kserver.plot.stages import lives_in_span
from kserver.serving.records import Run
from kserver.spaces.base import Point

View = dict[str, Any]

OPENING = "v=1&algorithm=greedy&space=line&k=2&goal=greedy&requests=4,3,4"
_WORST_REQUESTS = 36  # about as many as the package plays
_MOST_PRINTED = 8  # lines
_VAGUE = "Virtual servers lie outside the plane, so their places are rough."
_MEMORIES: dict[type, str] = {
    ks.Balance2: "Distance travelled, less the least",
    ks.BalanceSlack: "Slack work, less the least",
    ks.Handicap: "Handicaps, less the least",
}


def opening() -> View:
    """The first view, with the scores that are quick to find, so that they show without Python."""
    games = (Game(name, space) for name in ALGORITHMS for space in ("ring", "table"))
    scores = {}
    for game in filter(Game.fits, games):
        with suppress(ks.KServerError):
            scores[game.query()] = _score(game, max_states=5000)
    challenges = [[name, challenge.words] for name, challenge in CHALLENGES.items()]
    return _view(Game.read(OPENING, None), "") | {"scores": scores, "challenges": challenges}


def handle(request: dict[str, Any], _: Emit) -> View:
    """Apply `action` to the game in `address`. `rule` is the code of the reader's own rule."""
    code, action = request.get("rule") or "", request["action"]
    try:
        with redirect_stdout(Output(None)):
            before = Game.read(request["address"] or OPENING, _own_rule(code) if code else None)
            game = _apply(before, action)
            printed = _printed(game)
            view = _view(game, code) | {"printed": printed}
            if game.requests and replace(game, algorithm=before.algorithm) == before != game:
                view["rival"] = (
                    f"{before.title} paid {brief(_run(before).cost)} for these requests."
                )
            return view | ({"score": _score(game)} if "solve" in action else {})
    except (Exception, SystemExit) as error:
        found = errors.describe(error)
        where = "".join(f"Line {p['line']} of your rule: " for p in found["places"][-1:])
        return {"refused": where + found["message"].removeprefix("KServerError: ")}


def _apply(game: Game, action: dict[str, Any]) -> Game:
    match action:
        case {"request": name}:
            return game.extended(name)
        case {"undo": _}:
            return replace(game, requests=game.requests[:-1])
        case {"restart": _}:
            return replace(game, requests=())
        case {"choose": choices}:
            return game.changed(choices)
        case {"goal": name}:
            challenge = CHALLENGES[address.choice(name, CHALLENGES, "challenge")]
            return Game(*challenge.game, goal=name, own=game.own)
    return game


@lru_cache(maxsize=2)
def _own_rule(code: str) -> ks.Algorithm:
    names: dict[str, Any] = {"__name__": "__main__", "ks": ks}
    errors.remember([code])
    exec(compile(code, errors.file_name(0), "exec"), names)
    if "rule" not in names:
        raise ks.KServerError("End your code with a line such as: rule = MyRule()")
    return require_algorithm(names["rule"])


_line: list[tuple[Game, ks.Simulation]] = []  # the last game, after each of its requests


def _run(game: Game) -> Run:
    """Serve only the requests that are new, so that the hundredth is as quick as the first."""
    empty = replace(game, requests=(), goal="")
    if not _line or _line[0][0] != empty:
        _line[:] = [(empty, ks.Simulation(game.rule, game.board.space, game.start, rng=0))]
    while _line[-1][0].requests != game.requests[: len(_line) - 1]:
        _line.pop()
    for t in range(len(_line), len(game.requests) + 1):
        simulation = copy.copy(_line[-1][1])
        simulation.request(game.requests[t - 1])
        _line.append((replace(empty, requests=game.requests[:t]), simulation))
    return _line[-1][1].run


def _printed(game: Game) -> str:
    """The end of what a reader's rule prints as it serves the new requests."""
    events: list[dict[str, Any]] = []
    with redirect_stdout(Output(events.append)):
        _run(game)
    lines = "".join(event.get("text", "") for event in events).splitlines()
    return "\n".join(line[:200] for line in lines[-_MOST_PRINTED:])


def _view(game: Game, code: str) -> View:
    board, run = game.board, _run(game)
    best = ks.optimum(board.space, game.start, game.requests).cost
    ratio, canvas = float(run.cost / best) if best else None, scene(board, run)
    is_vague = isinstance(board, Plane) and lives_in_span(run)
    challenge, goal = game.challenge, None
    if challenge:
        met = (ratio or 0) >= challenge.ratio and best >= challenge.optimum
        share = min(1, (ratio or 0) / challenge.ratio) * min(1, best / challenge.optimum)
        goal = {"words": challenge.words, "share": float(share), "met": met}
        goal |= {"lesson": challenge.lesson, "loop": challenge.loop.split(",")[:-1]}
    return {
        "address": game.query(),
        "setting": replace(game, requests=(), goal="").query(),
        "picture": canvas.in_page(drawing.INSET),
        "aspect": canvas.aspect,
        "targets": [
            [board.name(p), f"Request {brief(p)}", *canvas.percent(board.real.place(p))]
            for p in board.points
        ],
        "note": _VAGUE if is_vague else board.note,
        "choices": _choices(game),
        "chosen": {"algorithm": game.algorithm, "space": game.space, "k": str(game.k)},
        "table": ", ".join(map(str, game.table)) if game.space == "table" else None,
        "cost": brief(run.cost),
        "optimum": brief(best),
        "ratio": f"{ratio:.2f}" if ratio else "–",
        "thought": _thought(game, run),
        "goal": goal,
        "finite": isinstance(board.space, ks.Metric),
        "code": _code(game, code),
    }


def _choices(game: Game) -> dict[str, list[list[str]]]:
    """For each menu, its values and their words. An algorithm that needs another game says so."""
    rivals = [replace(game, algorithm=name) for name in [*ALGORITHMS, *[OWN] * bool(game.own)]]
    elsewhere = "In another space, or with another k"
    spaces = (
        [name, board.title]
        for name, board in boards(game.table).items()
        if any(replace(game, space=name, k=k).fits() for k in board.sizes)
    )
    return {
        "algorithm": [[g.algorithm, g.title, "" if g.fits() else elsewhere] for g in rivals],
        "space": list(spaces),
        "k": [[str(k), str(k)] for k in game.board.sizes if replace(game, k=k).fits()],
    }


def _thought(game: Game, run: Run) -> str:
    """The last step: its cost, the chances that it had, and what the rule now remembers."""
    if not run.steps:
        return "No request yet."
    step = run.steps[-1]
    words = [f"Request {len(run.steps)}, at {brief(step.request)}, cost {brief(step.cost)}."]
    if len(chances := _chances(game, run)) > 1:
        words.append(f"Its chances were {', '.join(chances)}.")
    if what := _MEMORIES.get(type(game.rule)):
        accounts = (f"{server_name(i)}\u00a0=\u00a0{brief(x)}" for i, x in enumerate(step.memory))
        words.append(f"{what}: {', '.join(accounts)}.")
    elif step.memory is not None and game.algorithm == OWN:
        words.append(f"Memory: {brief(step.memory)[:200]}.")
    return " ".join(words)


def _chances(game: Game, run: Run) -> list[str]:
    *earlier, step = run.steps
    if step.virtual or not (isinstance(game.rule, ks.Trackless) or game.algorithm == OWN):
        return []
    state = game.rule.start(game.board.space, run.start)
    state = ks.State(earlier[-1].servers, earlier[-1].memory) if earlier else state
    return [
        f"{_mover(state.servers, after.servers, step.request)}\u00a0{float(chance):.0%}"
        for after, chance in outcomes(game.rule, game.board.space, state, step.request)
    ]


def _mover(before: tuple[Point, ...], after: tuple[Point, ...], request: Point) -> str:
    arrived = [i for i, p in enumerate(after) if p == request]
    return server_name(min(arrived, key=lambda i: before[i] == request))


def _score(game: Game, max_states: int = 50_000) -> View:
    """The exact ratio, and requests that the worst adversary makes."""
    space = game.board.space
    worst = ks.competitive_ratio(game.rule, space, game.k, max_states=max_states)
    if worst.cycle is None:  # it watches the coins, which fall as they do in this game
        run = ks.play(game.rule, space, game.start, worst.strategy, _WORST_REQUESTS, rng=0).run
        requests = tuple(step.request for step in run.steps)
    else:
        laps = max(2, _WORST_REQUESTS // max(1, len(worst.cycle)))
        requests = (*(worst.prefix or ()), *worst.cycle * laps)
    value = "∞" if worst.value == math.inf else brief(worst.value)
    return {
        "value": value,
        "random": worst.cycle is None,
        "requests": list(map(game.board.name, requests)),
    }


def _code(game: Game, own: str) -> str:
    rule = repr(game.rule).replace("toward='request'", "").replace("(Double", "(ks.Double")
    return listing.script(
        own.strip() + "\n" if game.algorithm == OWN else f"rule = ks.{rule}",
        f"space = {game.board.code}",
        f"start = {game.start}",
        f"requests = {list(game.requests)}",
        "run = ks.serve(rule, space, start, requests, rng=0)",
        "print(run.cost, ks.optimum(space, start, requests).cost)",
        "replay = plot.run(run)",
    )
