import copy
from fractions import Fraction

import pytest

import kserver as ks
from tests.samples import TRIANGLE, cycle


class Squared:
    def distance(self, p, q):
        return (p - q) ** 2


def rule(function):
    return type("Mine", (ks.Algorithm,), {"rule": lambda self, space, s, r: function(s, r)})()


def chooser(*choices):
    return type("Mine", (ks.Trackless,), {"choose": lambda self, d, memory: choices})()


@pytest.mark.parametrize(
    ("algorithm", "space", "good", "bad"),
    [
        (ks.Harmonic(), cycle(5), [0, 1, 3, 2, 4, 0, 3], "nowhere"),
        (ks.WorkFunction(), ks.Manhattan(), [(0, 0), (4, 4), (1, 3), (2, 0), (5, 1)], (1, 2, 3)),
        (ks.Equipoise(), ks.Euclidean(), [(0, 0), (4, 4), (1, 3), (2, 0), (5, 1)], (1, None)),
        (ks.Equipoise(), Squared(), [0, 2, 0, 2], 1),
    ],
)
def test_a_refused_request_changes_nothing(algorithm, space, good, bad):
    simulation = ks.Simulation(algorithm, space, good[:2], rng=3)
    for request in good[2:]:
        with pytest.raises(ks.KServerError):
            simulation.request(bad)
        simulation.request(request)
    assert simulation.run == ks.serve(algorithm, space, good[:2], good[2:], rng=3)


def test_samples_average_to_the_expected_cost():
    case = ks.Harmonic(), TRIANGLE, [0, 1], [2, 0, 1]
    mean = sum(ks.serve(*case, rng=seed).cost for seed in range(1500)) / 1500
    assert mean == pytest.approx(float(ks.expected_cost(*case)), rel=0.03)


def test_a_readers_rule_gets_virtual_servers_by_asking():
    class Halfway(ks.Algorithm):
        needs_injective = True

        def rule(self, space, state, r):
            yield state.move(0, r).move(1, space.toward(state.servers[1], r, 1)), 1

    step = ks.serve(Halfway(), TRIANGLE, [0, 1], [2]).steps[0]
    assert (step.servers, step.virtual) == ((2, 1), ((4, 5, 0), (2, 1, 4)))


def test_a_lopsided_subclass_of_harmonic_keeps_its_servers_apart():
    def choose(self, d, memory):
        return [ks.Choice(0, 3), ks.Choice(1, 1)]

    rules = [type("Mine", (base,), {"choose": choose})() for base in (ks.Harmonic, ks.Trackless)]
    assert len({ks.expected_cost(r, TRIANGLE, [0, 1], [2, 0, 1, 2, 0, 1]) for r in rules}) == 1


def test_a_remote_server_does_not_blur_a_near_tie():
    assert ks.serve(ks.Greedy(), ks.Line(), [0.0, 0.05, 1e9], [0.05]).cost == 0


def test_progress_goes_to_stderr(capsys):
    ks.serve(ks.Greedy(), TRIANGLE, [0], [1, 2], progress=True)
    assert "2/2" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("algorithm", "space", "start", "requests", "message"),
    [
        (ks.Greedy, TRIANGLE, [0], [], r"write Greedy\(\)"),
        ("greedy", TRIANGLE, [0], [], "not an algorithm"),
        (ks.Greedy(), [[0]], [0], [], "not a space"),
        (ks.Greedy(), TRIANGLE, [], [], "start is empty"),
        (ks.Greedy(), TRIANGLE, 2, [], "collection of points"),
        (ks.Greedy(), TRIANGLE, [0], [1, 7], r"requests\[1\]: 7 is not one of the labels"),
        (ks.TreeAlgorithm(), cycle(4), [0], [], r"\(0, 2, 1, 3\) break the four point"),
        (ks.Equipoise(), Squared(), [0, 1], [2], r"triangle inequality, but d\(2, 0\) = 4"),
        (rule(lambda s, r: [(s, 1)]), TRIANGLE, [0], [1], "put one on the request 1"),
        (rule(lambda s, r: s.move(0, r)), TRIANGLE, [0], [1], "yield .State, probability"),
        (rule(lambda s, r: [(s.move(0, r), Fraction(1, 2))]), TRIANGLE, [0], [1], "to 1/2, not 1"),
        (chooser(ks.Choice(5)), TRIANGLE, [0], [1], "from 0 to 0"),
        (chooser(ks.Choice(0, memory=[1])), TRIANGLE, [0], [1], "use a tuple"),
        (rule(lambda s, r: TRIANGLE.toward(0, r, 1)), TRIANGLE, [0], [1], "needs_injective"),
        (chooser(0), TRIANGLE, [0], [1], r"yield Choice\(i\)"),
        (chooser(ks.Choice(0, 0)), TRIANGLE, [0], [1], "positive weight"),
    ],
)
def test_bad_input_names_its_cause(algorithm, space, start, requests, message):
    with pytest.raises(ks.KServerError, match=message):
        ks.serve(algorithm, space, start, requests)


def test_expected_cost_names_its_limit():
    with pytest.raises(ks.KServerError, match="max_states=5 "):
        ks.expected_cost(ks.Harmonic(), ks.Line(), [0, 1, 2], range(3, 30), max_states=5)


@pytest.mark.parametrize("algorithm", [ks.Harmonic(), ks.WorkFunction(), ks.Equipoise()], ids=repr)
def test_a_copy_of_a_simulation_goes_its_own_way(algorithm):
    space, start, before = cycle(7), [0, 3], [1, 5]
    simulation = ks.Simulation(algorithm, space, start, rng=0)
    for request in before:
        simulation.request(request)
    twin = copy.copy(simulation)
    for branch, after in (twin, [2, 6, 4] * 5), (simulation, [4, 0, 2] * 5):
        for request in after:
            branch.request(request)
        assert branch.run == ks.serve(algorithm, space, start, before + after, rng=0)
