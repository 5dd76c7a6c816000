# %% [markdown]
# # The algorithms on real data
#
# A [competitive ratio](../start/k-server-problem.md#competitiveness) is a promise about the worst
# case. What do the algorithms pay when nobody is plotting against them? This notebook runs them on
# a map of Montreal, and then gives each one a sequence built to hurt it.
#
# <!-- figure city
# alt: A map of 249 car-sharing zones in Montreal. Three coloured lines show the routes of three
# servers, ten requests at a time.
# -->
# The 249 zones, and the best possible routes for three servers on one simulated day. The
# online algorithms are measured against routes like these.
#
# ## Real places, simulated requests
#
# The places come from the `carshare` data set that ships with plotly's Python package. Each row is
# the centre of a zone in Montreal, with the hours for which shared cars were available there during
# one month. We project latitude and longitude to kilometres, and travel in straight lines.
#
# The data hold no trips, so **the order of the requests is simulated**. Each request is drawn
# independently, with a chance proportional to its zone's car hours, and so are the servers'
# starting points. A "day" is 60 requests.

# %% fold="Set-up"
import math
from statistics import mean

import networkx as nx
import numpy as np
import plotly.express as px
import plotly.graph_objects as go

import kserver as ks
from _support.python.tables import table
from kserver import plot

# %%
data = px.data.carshare()
lat = np.radians(data.centroid_lat)
lon = np.radians(data.centroid_lon)
radius = 6371  # of the Earth, in km
east = radius * np.cos(lat.mean()) * (lon - lon.mean())
north = radius * (lat - lat.mean())
zones = np.column_stack([east, north])
share = data.car_hours / data.car_hours.sum()
plane = ks.Euclidean()


def day(seed, k):
    """The space, the start and the requests."""
    drawn = np.random.default_rng(seed).choice(zones, 63, p=share)
    return plane, drawn[:k], drawn[3:]


best = ks.optimum(*day(0, 3))
print(f"{len(zones)} zones; the optimum drives {best.cost:.0f} km")

# %% fold="Code for the map"
base = plot.Sketch().line([(-11, 6), (-6, 6)], "5 km", "guide")
for zone in zones:
    base.point(zone, role="vertex")
places = [best.start, *(step.servers for step in best.steps)]
sketches = []
for t in range(0, 60, 10):
    sketch = base.copy(f"Requests {t + 1} to {t + 10}")
    for i, role in enumerate(["accent", "accent2", "accent3"]):
        route = [servers[i] for servers in places[t : t + 11]]
        sketch.line(route, role=role).point(route[-1], role="server")
    sketches.append(sketch)
city = plot.steps(sketches)
city

# %% [markdown]
# ## An ordinary day
#
# Every algorithm that accepts the plane serves the same five days, first with two servers and then
# with three. [Double Coverage](../algorithms/double-coverage.md) needs a line and
# [TREE](../algorithms/tree.md) a tree, so they sit this out. Four others take two servers only.
# The score is the distance driven, divided by that of the
# [offline optimum](../algorithms/baselines.md), which knows the whole day in advance. A randomized
# rule gets one seeded run a day.

# %%
any_k = {
    "Greedy": ks.Greedy(),
    "Work function": ks.WorkFunction(),
    "EQUIPOISE": ks.Equipoise(),
    "BALANCE2": ks.Balance2(),
    "HANDICAP": ks.Handicap(),
    "HARMONIC": ks.Harmonic(),
}
two_only = {
    "Slack Coverage": ks.SlackCoverage(),
    "Tight span": ks.TightSpanAlgorithm(),
    "BALANCE SLACK": ks.BalanceSlack(),
    "RANDOM SLACK": ks.RandomSlack(),
}
scores = {2: {}, 3: {}}
for k, entrants in (2, any_k | two_only), (3, any_k):
    for seed in range(5):
        game = day(seed, k)
        least = ks.optimum(*game).cost
        for name, rule in entrants.items():
            cost = ks.serve(rule, *game, rng=100 + seed).cost
            scores[k].setdefault(name, []).append(cost / least)

# %% fold="Code for the chart"
order = sorted(scores[2], key=lambda name: round(mean(scores[2][name]), 6))
ordinary = go.Figure()
looks = (2, -0.15, "server", "circle"), (3, 0.15, "accent", "diamond")
for k, shift, role, symbol in looks:
    dots = [(n, score) for n, days in scores[k].items() for score in days]
    ordinary.add_scatter(
        x=[score for _, score in dots],
        y=[order.index(name) + shift for name, _ in dots],
        name=f"{k} servers",
        mode="markers",
        marker={
            "color": plot.COLOURS[role],
            "symbol": symbol,
            "size": 8,
            "opacity": 0.8,
        },
        hovertemplate="%{x:.3f}",
    )
ordinary.update_xaxes(title="cost ÷ optimum", range=[1, 1.8])
ordinary.update_yaxes(
    tickvals=list(range(10)), ticktext=order, range=[9.6, -0.6], zeroline=False
)
ordinary.update_layout(height=420)
ordinary

# %% [markdown]
# <!-- figure ordinary
# alt: A dot for each algorithm and day, showing cost divided by the optimum. Most lie between 1.1
# and 1.4. HARMONIC lies furthest to the right, and greedy is among the leaders.
# -->
# One dot for each day. Every score is below 2, and greedy, which has no guarantee at all, keeps up
# with the best.

# %% fold="Code for the table of means"
assert all(
    1 <= s < 2 for k in scores for days in scores[k].values() for s in days
)
for k in scores:
    means = {name: mean(days) for name, days in scores[k].items()}
    last = sorted(means, key=means.get)[-2:]
    assert k == 2 or last[-1] == "HARMONIC"
    assert k == 3 or set(last) == {"HARMONIC", "Slack Coverage"}
    assert means["Greedy"] < min(means.values()) + 0.1
assert np.allclose(scores[2]["HANDICAP"], scores[2]["BALANCE SLACK"])
assert np.allclose(scores[2]["EQUIPOISE"], scores[2]["Tight span"])
assert mean(scores[2]["RANDOM SLACK"]) < mean(scores[2]["HARMONIC"])
rows = [["Mean score", "2 servers", "3 servers"]]
for n in order:
    cells = (f"{mean(s[n]):.2f}" if n in s else "" for s in scores.values())
    rows.append([n, *cells])
table(*rows)

# %% [markdown]
# **What this shows.** On these days everyone stays within twice the optimum.
# At the back are [Slack Coverage](../algorithms/slack-coverage.md), which moves a second server as
# a precaution, and [HARMONIC](../algorithms/harmonic.md), which often sends a far one.
# [RANDOM SLACK](../algorithms/random-slack.md) does so less often. Two pairs tie exactly, as they
# must: with two servers, [HANDICAP](../algorithms/handicap.md) is
# [BALANCE SLACK](../algorithms/balance-slack.md), and [EQUIPOISE](../algorithms/equipoise.md) is
# [the tight span algorithm](../algorithms/tight-span-algorithm.md).
#
# **What it does not show.** Five short days cannot rank the leaders, whose dots overlap. And
# independent requests are kind to greedy: its weakness is a long stay in one neighbourhood, which
# they seldom produce. Real demand, with its rush hours, may behave differently.
#
# ## A sequence built to hurt
#
# Now each algorithm gets a small space that it accepts, and a loop of requests chosen against it.
# For most deterministic rules, [`competitive_ratio`](../proofs/exact-ratios.md) finds the worst
# loop that exists in that space. A *ring* has its points one unit apart around a circle, and
# the triangle has sides 3, 4 and 5.

# %%
rules = any_k | two_only
rules["Double Coverage"] = ks.DoubleCoverage()
rules["TREE"] = ks.TreeAlgorithm()
spaces = {"triangle": ks.Metric([3, 4, 5])}
for n in 4, 6:
    spaces[f"ring of {n}"] = ks.Metric.from_graph(nx.cycle_graph(n))

traps, exact = {}, {}
for name, where, k in [
    ("Greedy", "triangle", 2),
    ("Work function", "triangle", 2),
    ("TREE", "triangle", 2),
    ("Tight span", "triangle", 2),
    ("BALANCE2", "ring of 6", 2),
    ("BALANCE SLACK", "ring of 6", 2),
    ("HANDICAP", "ring of 4", 3),
    ("EQUIPOISE", "ring of 4", 3),
]:
    worst = ks.competitive_ratio(rules[name], spaces[where], k)
    traps[name] = where, worst.start, worst.prefix, worst.cycle
    exact[name] = worst.value

# %% [markdown]
# The other four need constructions.
#
# - **Double Coverage.** A request midway draws both servers in. Requests at the two ends then send
#   them both back.
# - **Slack Coverage.** A loop on three points of the plane: the worst of 80 drawn at random below.
# - **HARMONIC and RANDOM SLACK.** A request switches between 0 and 1, and now and then lures the
#   server from 100. Requests at 100 then call it back.

# %%
spaces |= {"line": ks.Line(), "plane": plane}
lure = (1, 100) * 5 + (0, 100) * 5
traps |= {
    "Double Coverage": ("line", (0, 2), (), (1, 0, 2)),
    "HARMONIC": ("line", (0, 100), (), lure),
    "RANDOM SLACK": ("line", (0, 100), (), lure),
}

# %% [markdown]
# A ratio allows a constant for starting up. To leave it out, we run four laps and then score the
# next four: what they add to the algorithm's cost, over what they add to the optimum. For the
# randomized rules the cost is the exact mean.


# %%
def score(rule, where, start, prefix, loop):
    games = [(spaces[where], start, prefix + loop * n) for n in (4, 8)]
    ours = [ks.expected_cost(rule, *game) for game in games]
    least = [ks.optimum(*game).cost for game in games]
    if least[0] == least[1]:
        return math.inf if ours[1] > ours[0] else 1
    return float((ours[1] - ours[0]) / (least[1] - least[0]))


def random_trap(seed):
    draw = np.random.default_rng(seed).random
    a, b, c = map(tuple, (8 * draw((3, 2))).tolist())
    loop = (a, b, c, *([a, b, c][int(3 * x)] for x in draw(5)))
    return "plane", (a, b), (), loop


slack = rules["Slack Coverage"]
tried = map(random_trap, range(80))
traps["Slack Coverage"] = max(tried, key=lambda trap: score(slack, *trap))
hurt = {name: score(rules[name], *trap) for name, trap in traps.items()}
assert all(math.isclose(hurt[name], exact[name]) for name in exact)

# %% fold="Code for the table"
bound = {
    "Greedy": "none",
    "Slack Coverage": 3,
    "HARMONIC": 3,
    "BALANCE SLACK": 4,
}
bound |= {"BALANCE2": 10, "EQUIPOISE": "unknown", "HANDICAP": 157}
bound = dict.fromkeys(rules, 2) | bound
assert all(
    hurt[n] <= bound[n] + 1e-9 for n in hurt if n not in ("Greedy", "EQUIPOISE")
)
assert sum(math.isclose(hurt[n], 2) and bound[n] == 2 for n in hurt) == 5
assert 2.95 < hurt["HARMONIC"] < 3
rows = [["Algorithm", "Score", "Guarantee"]]
for n in sorted(hurt, key=lambda n: round(hurt[n], 6)):
    setting = f"{traps[n][0]}, k = {len(traps[n][1])}"
    shown = f"{hurt[n]:.2f}".replace("inf", "∞")
    rows.append([f"{n}<br><small>{setting}</small>", shown, bound[n]])
table(*rows)

# %% [markdown]
# The last column is the upper bound for that number of servers. Each algorithm's page says whether
# it is proved, cited or taken from a preprint. Slack Coverage's 3 comes with
# [a caveat](../reference/corrections.md#slack-coverage). The 11 that the paper cites for EQUIPOISE
# [is not known to cover](../proofs/not-competitive.md#three-servers) the package's version.
#
# **What this shows.** An adversary can repeat its loop for ever, so an algorithm's ratio is at
# least its long-run score. The eight scores from `competitive_ratio` equal their exact long-run
# values; the other four are measured on these laps only. Five algorithms reach
# their guarantee of 2, and HARMONIC comes close to its 3, so those guarantees have little
# or nothing to spare. Greedy goes from the front of the field to an infinite score: on its loop the
# optimum stops paying, and greedy does not.
#
# **What it does not show.** The table is not a ranking, since the spaces and the numbers of servers
# differ. Nor is a score below the guarantee a sign that the guarantee is loose. A larger space may
# hold a worse loop: [BALANCE2](../algorithms/balance2.md) is known to reach at least 6. And a trap
# is made for one victim. Here is BALANCE2's loop, served by others:

# %%
for name in "BALANCE2", "BALANCE SLACK", "RANDOM SLACK", "Greedy":
    other = score(rules[name], *traps["BALANCE2"])
    assert name == "BALANCE2" or other < hurt["BALANCE2"]
    print(f"{name:14} {other:.2f}")

# %% fold="Code for this figure"
where, start, prefix, loop = traps["BALANCE2"]
game = spaces[where], start, prefix + loop * 4
trapped = plot.costs(
    {name: ks.serve(rules[name], *game) for name in ("BALANCE2", "Greedy")}
)
trapped

# %% [markdown]
# <!-- figure trapped
# alt: Cost so far on the loop that is worst for BALANCE2. Its line climbs three times as fast as
# the optimum's, and greedy's lies between them.
# -->
# On the loop made for BALANCE2, even greedy does much better.
#
# A guarantee is insurance. On the ordinary days above it bought little, and for most of the rules
# it cost little too. To try your own places, replace `zones` and `share`, or start from
# [your own distances](../how-to/own-distances.md).
