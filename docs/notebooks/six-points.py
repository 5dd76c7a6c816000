# %% [markdown]
# # The 339 six-point types
#
# The [tight span](../t-theory/tight-span.md) fills the gaps between the points of a metric. Barring
# ties, five points give [one of three shapes](../t-theory/small-spans.md). Six give one of these.
#
# <!-- figure atlas
# alt: A slider through 339 tight spans in three dimensions. Each has six legs, ending at the points
# a to f, joined to a body of flat cells. All but the first twelve also have one solid cell.
# -->
# Flat cells are orange, and the solid cell is blue. Drag to turn a shape: its lengths are
# distorted, and one cell may lie behind another. Under it are the distances ab, ac, …, ef of one
# such metric. The menus narrow the atlas, and show in brackets how many types each choice leaves.
# Try 0 corners for the types with no solid. The polygons include the
# solid's faces, and the [splits](../t-theory/splits.md) include the six legs.
#
# The paper cites the count from Sturmfels and Yu (2004). This notebook computes it afresh.
#
# ## Find your own {#your-own}
#
# The two folds hold the program, which the later sections explain. You can leave them shut.

# %% fold="Set-up, and the search for all types"
import re
from collections import Counter
from fractions import Fraction
from io import StringIO
from itertools import chain, combinations, permutations

import networkx as nx
import numpy as np

import kserver as ks
from _support.python.tables import table
from kserver import plot


# %% fold="Set-up, and the search for all types"
class Graphs:
    """Every graph that can pin down a vertex, for n points.

    A kind is a labelled type: the sorted numbers of its graphs.
    """

    def __init__(self, n):
        pairs = list(combinations(range(n), 2))
        unit = np.eye(len(pairs))
        self.n, self.ends = n, np.eye(n)[pairs].sum(axis=1)
        graphs = np.array(list(combinations(range(len(pairs)), n)))
        graphs = graphs[abs(np.linalg.det(self.ends[graphs])) > 0.5]
        self.has = unit[graphs].sum(axis=1)  # has[graph, pair] is 0 or 1

        # vertex[graph] @ d is f, and rooms[room[graph, pair]] @ d a room.
        self.vertex = np.linalg.solve(self.ends[graphs], unit[graphs])
        rooms = (self.ends @ self.vertex - unit).reshape(-1, len(pairs))
        rooms = np.rint(2 * rooms).astype(int)
        rooms //= np.gcd.reduce(rooms, axis=1, keepdims=True).clip(1)
        rooms, room = np.unique(rooms, axis=0, return_inverse=True)
        self.rooms, self.room = 1.0 * rooms, room.reshape(len(graphs), -1)

        # number[bits] is the graph whose pairs are those bits.
        self.number = np.zeros(2 ** len(pairs), dtype=int)
        self.number[(2**graphs).sum(axis=1)] = range(len(graphs))

        # renamed[i, graph] is that graph once each x is called orders[i][x].
        self.orders = list(permutations(range(n)))
        moved = [
            [pairs.index(tuple(sorted((p[x], p[y])))) for x, y in pairs]
            for p in self.orders
        ]
        bits = 2.0 ** np.array(moved) @ self.has.T
        self.renamed = self.number[bits.astype(int)]

    def type_of(self, d):
        """The graphs that leave no negative room."""
        fits = self.rooms @ d > -1e-9
        return np.flatnonzero(fits[self.room].all(axis=1))

    def cone(self, kind):
        """The rooms that close when an edge of the tight span shrinks."""
        has = self.has[kind]
        adjacent = has @ has.T == self.n - 1  # the graphs differ in one pair
        closing = (adjacent @ has > 0) & (has == 0)
        return self.rooms[np.unique(self.room[kind][closing])]


def standard(graphs, kind):
    """The renaming of a kind that sorts first, and the order that gives it."""
    forms = np.sort(graphs.renamed[:, kind])
    first = np.lexsort(forms.T[::-1])[0]
    return forms[first].tolist(), graphs.orders[first]


def features(T):
    """The solid's corners, then the polygons with 3, 4, 5 and 6 sides."""
    sides = Counter(map(len, T.cells(2)))
    assert len(T.cells(3)) <= 1
    assert max(sides) <= 6
    return sum(map(len, T.cells(3))), *(sides[k] for k in (3, 4, 5, 6))


def distances(X):
    return [X.distance(x, y) for x, y in combinations(X.labels, 2)]


six = Graphs(6)


# %% fold="Set-up, and the search for all types"
def inside(cone):
    """The distances that make every room at least 1, and their total least."""
    from scipy.optimize import linprog

    return linprog(cone.sum(axis=0), -cone, -np.ones(len(cone))).x


def across_walls(graphs, cone, d):
    """The kind beyond each wall of a cone, starting from d inside it."""
    from scipy.optimize import nnls

    for i, room in enumerate(cone):
        others = np.delete(cone, i, axis=0)
        weights, miss = nnls(others.T, room)
        if miss > 1e-6:
            way = room - weights @ others
            on_wall = d - way * (room @ d) / (room @ way)
            beyond = graphs.type_of(on_wall - 1e-4 * way)
            # The new cone touches the wall: we jumped over none.
            assert (graphs.cone(beyond) @ on_wall > -1e-9).all()
            yield beyond


def walk(graphs):
    """Each type's standard kind and distances; the number of labelled types."""
    seen, found = set(), []
    queue = [graphs.type_of(np.random.default_rng(0).random(len(graphs.ends)))]
    for met in queue:  # the queue grows meanwhile
        if met.tobytes() not in seen:
            seen.update(r.tobytes() for r in np.sort(graphs.renamed[:, met]))
            kind, _ = standard(graphs, met)
            cone = graphs.cone(kind)
            found.append((kind, d := inside(cone)))
            queue.extend(across_walls(graphs, cone, d))
    return found, len(seen)


def span_of(graphs, kind, d):
    """The tight span in which every leg has been given the length 3."""
    d = np.rint(2 * d)
    legs = (graphs.vertex[kind] @ d).min(axis=0)
    d = np.rint(d + graphs.ends @ (3 - legs))
    return ks.tight_span(ks.Metric(d.astype(int), labels="abcdef"))


def in_order(found):
    """The types' distances as text, sorted in a way that owes nothing to luck."""
    entries = [(span_of(six, kind, d), kind) for kind, d in found]
    entries.sort(key=lambda entry: (features(entry[0]), entry[1]))
    return [" ".join(map(str, distances(T.metric))) for T, _ in entries]


# %% fold="Set-up, and the search for all types" skippable=true
found, labelled = walk(six)
tally = len(found), labelled  # kept for the browser
catalogue = in_order(found)  # kept for the browser
listed = [six.type_of(list(map(int, line.split()))) for line in catalogue]
assert sorted(map(list, listed)) == sorted(kind for kind, _ in found)

# %% fold="Looking up a metric, and drawing it"
lengths = [list(map(int, line.split())) for line in catalogue]
spans = [ks.tight_span(ks.Metric(d, labels="abcdef")) for d in lengths]
kinds = [six.type_of(d).tolist() for d in lengths]

camera = plot.Sketch().point((0, 0, 0)).figure().layout.scene.camera.eye
eye = np.array([camera.x, camera.y, camera.z])
right = np.cross([0, 0, 1], eye)
screen = np.column_stack([right, np.cross(eye, right)])
screen /= np.linalg.norm(screen, axis=0)
turns = np.linalg.qr(np.random.default_rng(0).normal(size=(100, 3, 3))).Q


def centred(T):
    f = np.array(T.vertices, dtype=float)
    return f - f.mean(axis=0)


def best_view(T):
    """A linear map from six dimensions to three."""
    f = centred(T)
    apart = f[:, None] - f
    wanted = abs(apart).max(axis=2) + np.eye(len(f))
    pull = np.diag((wanted**-2).sum(axis=1)) - wanted**-2
    fit = np.linalg.pinv(f.T @ pull @ f) @ f.T
    view = np.linalg.svd(f)[2][:3].T
    view *= np.sign(np.sqrt(range(1, 7)) @ view)  # machines differ in signs
    for _ in range(40):  # stress majorisation
        push = 1 / (wanted * np.linalg.norm(apart @ view, axis=2).clip(1e-3))
        np.fill_diagonal(push, 0)
        view = fit @ (np.diag(push.sum(axis=1)) - push) @ f @ view

    seen = f @ view @ turns @ screen @ [1, 1j]  # [turn, vertex]
    i, j = np.triu_indices(len(f), 1)
    crowding = (1 / (0.1 + abs(seen[:, i] - seen[:, j]) ** 2)).sum(axis=1)
    reach = abs(seen[:, f.argmin(axis=0)]).min(axis=1)
    return view @ turns[np.argmin(crowding / reach**0.5)]


def drawing(T, view, title, digits=0):
    """A sketch without names, and the places of the six points."""
    at = centred(T) @ view
    seen = at @ screen
    at -= screen @ (seen.max(axis=0) + seen.min(axis=0)) / 2
    at = np.round(170 * at / np.ptp(seen, axis=0).max(), digits)
    edges, sketch = set(T.edges), plot.Sketch(title)
    solid = {v for cell in T.cells(3) for v in cell}
    for cell in T.cells(2):
        ring = [cell[0]]
        while len(ring) < len(cell):
            a, rest = ring[-1], set(cell) - set(ring)
            ring.append(min(b for b in rest if {(a, b), (b, a)} & edges))
        sketch.region(at[ring], role="accent2" if solid >= {*cell} else "cell")
    for edge in T.edges:
        sketch.line(at[list(edge)])
    return sketch, at[[T.vertices.index(T.point(x)) for x in T.metric.labels]]


def summary(T):
    corners, *polygons = features(T)
    names = "triangle", "quadrilateral", "pentagon", "hexagon"
    counted = zip(polygons, names, strict=True)
    parts = [f"{k} {name}{'s' * (k > 1)}" for k, name in counted if k]
    solid = f"a solid with {corners} corners" if corners else "no solid"
    return f"{solid}; {', '.join(parts)}"


def from_text(text, **options):
    """A table with names; or the rows above or below the diagonal, or both."""
    lines = [re.findall(r"[^\s,;\[\]()]+", line) for line in text.splitlines()]
    lines, numbers = list(filter(None, lines)), []
    if list(map(len, lines)) == [1, 2, 3, 4, 5]:
        lines = [[line[i] for line in lines[i:]] for i in range(5)]
    for word in chain(*lines):
        try:
            numbers.append(Fraction(word))
        except (ValueError, ZeroDivisionError):
            if len(lines) > 5:
                return ks.read_metric(StringIO(text), **options)
            raise ValueError(f"{word!r} is not a number.") from None
    return np.reshape(numbers, (6, 6)) if len(numbers) == 36 else numbers


def six_points(given, **options):
    """A metric from pasted text, a list, a matrix or a Metric."""
    if isinstance(given, str):
        given = from_text(given, **options)
    if not isinstance(given, ks.Metric):
        if np.shape(given) not in ((15,), (6, 6)):
            count = " by ".join(map(str, np.shape(given))) or 1
            raise ValueError(f"Six points have 15 distances, not {count}.")
        given = ks.Metric(given, labels="abcdef", **options)
    if len(given) != 6:
        raise ValueError(f"This metric has {len(given)} points, not 6.")
    return given


def kind_of(X):
    """The graphs of the inner vertices, read from the tight span itself."""
    T, d = ks.tight_span(X), distances(X)
    if not T.is_generic:
        raise ValueError("This metric is not generic, so it has no type.")
    kind = []
    for f in set(T.vertices) - set(map(T.point, X.labels)):
        rooms = np.array(list(map(sum, combinations(f, 2)))) - d
        kind.append(six.number[(2 ** np.argsort(rooms)[:6]).sum()])
    return kind


def look_up(kind):
    """The atlas number of a kind, and the atlas's name for each point."""
    form, order = standard(six, kind)
    return kinds.index(form) + 1, list(order)


def untied(X):
    """The metric, with each distance lengthened by a speck of its own."""
    d = [*map(Fraction, distances(X))]
    specks = np.random.default_rng(0).integers(2 * 10**6, 3 * 10**6, 15)
    d = [
        x + max(d) * n / 10**11 for x, n in zip(d, specks.tolist(), strict=True)
    ]
    return ks.Metric(d, X.labels)


def find_type(given, **options):
    """Print the type of a metric, and draw it. The options go to Metric."""
    X = six_points(given, **options)
    if not ks.tight_span(X).is_generic:
        print("Some sums of distances tie, so this")
        print("metric lies between types. A tiny")
        print("random change gives this neighbour.")
        X = untied(X)
    number, order = look_up(kind_of(X))
    model, letters = spans[number - 1], ["abcdef"[i] for i in order]
    print(f"Type {number}: {summary(model)}".replace("; ", ";\n"))
    print("Your points, and the atlas's names:")
    for own, letter in zip(X.labels, letters, strict=True):
        print(f"  {own} → {letter}")

    # Mix the two metrics, at one scale. Every mixture has the same type.
    ends = [distances(Y) for Y in (model.metric.subset(letters), X)]
    even, own = (np.array([*map(Fraction, d)]) / Fraction(max(d)) for d in ends)
    titles = ["The atlas's lengths", *["A mixture"] * 3, "Your lengths"]
    view, sketches = best_view(model)[order], []
    for step, title in enumerate(titles):
        T = ks.tight_span(ks.Metric((4 - step) * even + step * own))
        sketch, tips = drawing(T, view, f"Type {number}. {title}", digits=2)
        for tip, name in zip(tips, X.labels, strict=True):
            sketch.point(tip, name)
        sketches.append(sketch)
    return plot.steps(sketches)


# %% [markdown]
# Press Edit, and paste fifteen distances in the order ab, ac, …, ef. Any numbers between 10 and 20
# make a metric. A lower triangle will do too, or a whole table with names. Whole numbers usually
# tie, and then you get a neighbouring type.

# %%
mine = find_type("""
    12.1  17.3  19.6  15.2  10.7
          11.4  16.9  19.1  14.8
                10.2  18.5  19.9
                      13.6  16.3
                            12.9
""")
mine

# %% [markdown]
# <!-- figure mine
# alt: The tight span of the fifteen distances above. From step to step its edges change length,
# but the same cells meet in the same way.
# -->
# The atlas's shape, with your names on it. This one is the shape that the page opens on. Slide
# right to give it your lengths. Cells stretch and shrink, but none appears or vanishes: that is
# what it means to have the same type.
#
# The types are in `spans`, in order, so you can ask what the menus cannot. Which are
# [sums of splits](../t-theory/splits.md), with no residue?

# %% skippable=true
for number, T in enumerate(spans, 1):
    if ks.split_decomposition(T.metric).is_total:
        print(f"Type {number}: {summary(T)}")

# %% [markdown]
# ## What a type is {#what-a-type-is}
#
# The rest of the page explains how the types are found. Each idea shows already on four points.
#
# A point of the tight span is a function $f$ that gives its distance to each point of the metric.
# Write $ab$ for $d(a, b)$. Then $f$ leaves some *room* in every pair:
#
# $$
# f(a) + f(b) - ab \ge 0.
# $$
#
# The pairs with no room form the
# [equality graph](../t-theory/tight-span.md#how-the-package-finds-them) of $f$, or just its
# *graph*. It joins two points if $f$ lies on a shortest path between them.

# %% fold="Code for this figure"
sketch = plot.Sketch()
square = ks.tight_span(ks.Metric([6, 4, 4, 4, 4, 6], labels="abcd"))
compass = {"a": (-1, 1), "b": (1, -1), "c": (-1, -1), "d": (1, 1)}
ring = np.array([compass[x] for x in "acbd"])
sketch.region(ring).line([*ring, ring[0]])
for x, corner in zip("acbd", ring, strict=True):
    f = min(
        set(square.vertices) - {square.point(x)},
        key=lambda f: f["abcd".index(x)],
    )
    f = dict(zip("abcd", f, strict=True))
    sketch.line([corner, 1.7 * corner]).point(1.7 * corner, x)
    middle = corner * (3.3, 1.05)
    sketch.line([corner, corner * (2.55, 1)], role="guide", dashed=True)
    small = {y: middle + 0.45 * np.array(compass[y]) for y in "abcd"}
    for y, z in combinations("abcd", 2):
        if f[y] + f[z] == square.metric.distance(y, z):
            sketch.line([small[y], small[z]], role="server")
    for y in "abcd":
        sketch.point(small[y], role="vertex")
        sketch.text(middle + 0.68 * np.array(compass[y]), y)
corners = sketch.figure()
corners

# %% [markdown]
# <!-- figure corners
# alt: A square with legs to a, c, b and d. Beside each corner is a graph on the four points. It has
# both diagonals, and the two sides that meet at that corner's own point.
# -->
# The graph of each corner, in blue. The top left corner lies on a shortest path from a to any other
# point, and on one from c to d. Neighbouring corners differ in one pair.
#
# Call a vertex *inner* unless it is one of the $n$ points. A metric is *generic* if every leg has
# positive length and every inner vertex has exactly $n$ pairs in its graph, the fewest that can pin
# down $n$ values. Distances picked at random are generic almost surely.
#
# - The *labelled type* of a generic metric is the set of the graphs of its inner vertices. It fixes
#   which cells there are and how they meet, but not their sizes.
# - A *type* is a labelled type up to renaming the points. So `find_type` tries all 720 renamings,
#   and looks up the one that sorts first.
#
# ## Cones and walls {#cones-and-walls}
#
# Which metrics share a labelled type? Take the top left corner. Its graph gives four equations:
#
# $$
# \begin{aligned}
# f(a) + f(b) &= ab, & f(a) + f(c) &= ac, \\
# f(a) + f(d) &= ad, & f(c) + f(d) &= cd.
# \end{aligned}
# $$
#
# They fix $f$, and so the room in the two other pairs. In $bc$ it is $(ab + cd) - (ad + bc)$, and
# in $bd$ it is $(ab + cd) - (ac + bd)$. The corner exists for as long as both are positive: while
# $ab + cd$ is the largest of the three sums.

# %% fold="Code for this figure"
sketch = plot.Sketch()
headings = np.array([[0, 2], [-(3**0.5), -1], [3**0.5, -1]]) / 2
for i, name in enumerate(["ab + cd", "ac + bd", "ad + bc"]):
    sketch.line([(0, 0), -5.5 * headings[i]], role="accent3", dashed=True)
    p, q, r = 4 + 2 * np.eye(3, dtype=int)[i]
    T = ks.tight_span(ks.Metric([p, q, r, r, q, p], labels="abcd"))
    at = plot.coordinates(T)
    at = 0.7 * (at - at.mean(axis=0)) + 3.6 * headings[i]
    sketch.region(at[list(T.cells(2)[0])][[0, 1, 3, 2]])
    for edge in T.edges:
        sketch.line(at[list(edge)])
    for x in "abcd":
        sketch.point(at[T.vertices.index(T.point(x))], x)
    below = 2.3 * np.sign(headings[i, 1])
    sketch.text(at.mean(axis=0) + np.array([0, below]), f"{name} largest")
fan = sketch.figure()
fan

# %% [markdown]
# <!-- figure fan
# alt: Three dotted rays cut the plane into three sectors. Each holds a square with four legs. In
# the top one a is opposite b, in the left one a is opposite c, and in the right one a is opposite
# d.
# -->
# All metrics on four points, apart from their legs: three labelled types, but one type. The largest
# sum decides which points lie opposite each other. On a dotted wall two sums tie, and the rectangle
# collapses to a segment.
#
# For any $n$, every room is linear in the distances. So the metrics of one labelled type form a
# *cone*: a wedge with flat *walls*. On a wall some room is zero, and an edge has shrunk to nothing.
# The cones fit together like the segments of an orange, in what is called the *secondary fan*.
#
# ## Walking the fan {#walking}
#
# Any two cones are joined by a chain of walls, so this walk misses no type.
#
# 1. **Start** in the cone of some random distances.
# 2. **Go well inside.** A linear program makes every room at least 1 and their total least. That
#    gives cells of similar sizes, which are good to draw.
# 3. **Find the walls.** For each room, look for a way to change the distances that shrinks this
#    room and no other; non-negative least squares finds one if it exists. For four points,
#    lengthening $bc$ closes one room and spares the other. A room that is the sum of two others has
#    no such way, and makes no wall.
# 4. **Step through** each wall in that direction. Wherever the type is new, go back to step 2.
#
# Here is one round of it. Change the number to start from another type of the atlas.

# %% skippable=true
number = 136
assert 1 <= number <= len(kinds), f"Choose 1 to {len(kinds)}."
cone = six.cone(kinds[number - 1])
beyond = across_walls(six, cone, inside(cone))
print("Its walls lead to", sorted(look_up(kind)[0] for kind in beyond))

# %% [markdown]
# The whole walk ends with these counts.

# %% fold="Code for this table" skippable=true
counts = {}
for n in 4, 5:
    few, renamings = walk(Graphs(n))
    counts[n] = len(few), renamings
counts[6] = tally
assert counts == {4: (1, 3), 5: (3, 102), 6: (339, 194_160)}
table(
    ["Points", "Types", "Labelled types"],
    *([n, types, f"{named:,}"] for n, (types, named) in counts.items()),
)

# %% [markdown]
# ## Checking the result {#checking}
#
# **Are they metrics?** The walk used floating point and ignored the triangle inequality. But adding
# a constant to all the distances from one point changes only that point's leg. Legs of length 3
# make each find a true metric in whole numbers.
# [`tight_span`](../reference/api/spaces.md#kserver.tight_span), which works in exact arithmetic and
# by another method, confirms that each is generic and has the graphs that the walk expects.

# %% fold="Code for this check and table" skippable=true
for T, kind in zip(spans, kinds, strict=True):
    assert sorted(kind_of(T.metric)) == kind
sizes = Counter((len(T.vertices), T.dimension) for T in spans)
assert sizes == {(32, 3): 327, (31, 2): 12}

rows = [["Numbers", "Types", "Solid's corners", "Vertices, edges, polygons"]]
shapes = [(features(T)[0], T.f_vector[:3]) for T in spans]
for (solid, cells), count in Counter(shapes).items():
    first = shapes.index((solid, cells)) + 1
    listed = ", ".join(map(str, cells))
    rows.append([f"{first}–{first + count - 1}", count, solid, listed])
table(*rows)

# %% [markdown]
# **Are they all different?** Section 2.4 of the paper asks only that two tight spans be isomorphic
# as complexes of cells, which could merge some of our types. But no two have even the same pattern
# of edges, so the count is 339 by the paper's definition too.

# %% fold="Code for this check" skippable=true
groups = {}  # only those with the same quick summary need a full test
for T in spans:
    network = nx.Graph(T.edges)
    nx.set_node_attributes(network, dict(network.degree), "degree")
    quick = nx.weisfeiler_lehman_graph_hash(network, node_attr="degree")
    groups.setdefault((features(T), quick), []).append(network)
for group in groups.values():
    for one, other in combinations(group, 2):
        assert not nx.vf2pp_is_isomorphic(one, other)
print(len(set(map(features, spans))), "told apart by corners and polygons")
print(sum(map(len, groups.values())), "told apart by their edges")

# %% [markdown]
# ## Drawing them {#drawing}
#
# A tight span on six points lies in six dimensions. The atlas shows its image under a linear map to
# three, which keeps cells flat and parallel edges parallel. The map is fitted to preserve the
# distances between nearby vertices, and then turned so that few vertices hide each other.

# %% fold="Code for the atlas"
sketches = []
for place, T in enumerate(spans, 1):
    title = f"Type {place}: {summary(T)}\n{distances(T.metric)}"
    sketch, tips = drawing(T, best_view(T), title)
    for tip in tips:
        outward = screen @ (tip @ screen) / np.linalg.norm(tip @ screen)
        sketch.point(tip).point(np.rint(tip + 9 * outward), role="guide")
    sketches.append(sketch)
atlas = plot.steps(sketches, shown=135)

# Placing 2,034 labels one by one is slow, so the guide points carry the names.
names = {"mode": "text", "text": [*"abcdef"], "textposition": "middle center"}
atlas.update_traces(names, selector={"name": "guide"})
menus = "Solid's corners", "Triangles", "Quadrilaterals", "Pentagons"
menus += "Hexagons", "Splits"
for frame, T in zip(atlas.frames, spans, strict=True):
    next(trace for trace in frame.data if trace.name == "guide").mode = "text"
    values = *features(T), len(ks.split_decomposition(T.metric).splits)
    frame.layout.meta = {"facets": list(zip(menus, values, strict=True))}
atlas

# %% [markdown]
# Six points matter to servers as well. A step of HARMONIC with three servers involves at most six
# points, so a proof by cases for $k = 3$ could run through these types.
# [Experiments on open problems](open-problems.py#lazy-potential) tries the claim that such a proof
# would need.
