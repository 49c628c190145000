"""Every dense route beside the one that is chosen, over sizes, shapes and kinds of entries.

    python tests/benchmarks/sweep.py [--all | --fit] [words in the name of a row]

It prints the rows where the choice takes over 1.5 times the best route, or with --all every row.
With --fit it prints the weights for `routing/weights.py` that fit the times best.
"""

import random
import sys
import textwrap
import time
from collections import defaultdict
from fractions import Fraction

from timing import heading, line, shown

# isort: split
import numpy as np
import scipy.optimize

import exactlu as xl
from exactlu.core.pivoting import FIRST, PROFILE
from exactlu.core.running import plain
from exactlu.domains.field import field_of
from exactlu.kernels import cutoffs
from exactlu.kernels.finite import array_elimination
from exactlu.kernels.modular import dense_lifting, multimodular
from exactlu.kernels.rational import cleared, small
from exactlu.routing import costs, dense, route
from exactlu.routing.jobs import Goal, Job, Task
from exactlu.routing.weights import SECONDS

draw = random.Random(0)
FIELDS = ("GF(2)", "GF(65521)", "GF(2^61-1)", "GF(2^127-1)", "GF(2^8)", "GF(3^5)")
ENTRIES = {
    "digits": lambda i, j: draw.randint(-99, 99),
    "fractions": lambda i, j: Fraction(draw.randint(-99, 99), draw.randint(1, 99)),
    "64-bit": lambda i, j: draw.getrandbits(64) - 2**63,
    "1000-bit": lambda i, j: draw.getrandbits(1000) - 2**999,
    "Hilbert": lambda i, j: Fraction(1, i + j + 1),
    "Vandermonde": lambda i, j: (i + 1) ** j,
} | {name: lambda i, j, q=xl.Matrix("1", name).field.order: draw.randrange(q) for name in FIELDS}  # noqa: B008
SHAPES = {"square": (1, 1), "tall": (4, 1), "wide": (1, 4), "half rank": (1, 1)}
SIZES = (3, 5, 8, 12, 16, 24, 32, 48, 64, 96, 144)


def matrix(kind, shape, n):
    (m, width), field = (n * k for k in SHAPES[shape]), kind if kind in FIELDS else None
    rows = [[ENTRIES[kind](i, j) for j in range(width)] for i in range(m)]
    if shape == "half rank":
        rows = (
            xl.Matrix([[draw.randint(-9, 9) for _ in range(n // 2)] for _ in range(m)], field)
            @ rows[: n // 2]
        )
        rows = [[x.numerator if x.denominator == 1 else x for x in row] for row in rows]
    return xl.Matrix(rows, field)._store


def routes_for(A, task):
    rule = FIRST if task.factors else PROFILE
    routes = {
        "chosen": lambda: (
            route.eliminate(A, rule)
            if task.factors
            else route.solver(A, task.columns, minor=task.minor)
        )
    }
    if kind := costs.kind_of(A.domain):
        return routes | {
            f"{kind} core": lambda: plain(A, rule),
            kind: lambda: array_elimination.eliminate(A, task.factors),
        }
    routes["fractions"] = lambda: dense.fractions(Job(A, task._replace(rule=rule), route.choose))
    routes["bareiss"] = lambda: cleared.bareiss(A, rule)
    routes["modular"] = lambda: multimodular.eliminate(A, rule)
    if isinstance(A, small.ListStore) and small.eliminate(A, 5000):
        routes["small"] = lambda: small.eliminate(A, 5000)
    return routes if task.factors else routes | {"lifting": lambda: dense_lifting.solver(A, False)}


def measure(A, task, dropped):
    """The shortest time of each route. They take turns, so that noise falls on all alike."""
    routes = {name: make for name, make in routes_for(A, task).items() if name not in dropped}
    rhs = xl.Matrix(
        [[draw.randint(0, 1) for _ in range(task.columns)] for _ in range(A.shape[0])],
        field_of(A.domain),
    )
    times = defaultdict(list)
    for turn in range(9):
        for name, make in routes.items():
            # One run can be noise, so a quick route is given up only after three.
            lost = turn > 2 and min(times[name]) > 4 * min(map(min, times.values()))
            if lost or sum(times[name]) > 0.15:
                continue
            start = time.perf_counter()
            found = make()
            if task.factors:
                found.columns.values(), found.rows.values()
            if task.columns:
                found.solve(rhs._store.take(found.pivot_rows))
            if task.minor:
                found.minor()
            times[name].append(time.perf_counter() - start)
    return {name: min(runs) for name, runs in times.items()}, found.rank


def amounts(A, task, rank):
    if kind := costs.kind_of(A.domain):
        return costs.finite_amounts(kind, *A.shape, task) if rank > 0.9 * min(A.shape) else {}
    model = costs.RationalCosts(A, task, rank=rank)
    if rank >= 8:
        model.probe(min(cutoffs.PROBE, rank // 2))
    return model.amounts()


def sweep(kind, shape, work, samples):
    dropped = set()
    for n in SIZES:
        A = matrix(kind, shape, n)
        goal, columns = (
            Goal.FACTORS if work == "factors" else Goal.ANSWERS,
            {"solve": 1, "inverse": n},
        )
        task = Task(goal, columns=columns.get(work, 0), minor=work == "det")
        times, rank = measure(A, task, dropped)
        chosen = times.pop("chosen")
        for name, amount in amounts(A, task, rank).items():
            route_name = "fractions" if name in costs.PLAIN else name
            if route_name in times:
                samples[name].append(
                    np.array([amount[key] for key in SECONDS[name]]) / times[route_name]
                )
        yield n, chosen, times
        fastest = min(times.values())
        dropped |= {name for name, t in times.items() if t > max(5 * fastest, 0.05)}
        if fastest > 0.1:
            return


def fit(samples):
    """Positive weights with the least error in the logarithm of the time."""
    for name, rows in samples.items():
        scale = np.maximum(np.max(rows, axis=0), 1e-300)

        def errors(logarithms, shares=rows / scale):
            return np.log(shares @ np.exp(logarithms))

        start = np.full(len(scale), -1.0)
        found = scipy.optimize.least_squares(
            errors, start, bounds=(-4, 9), loss="cauchy", f_scale=0.3
        )
        weights = ", ".join(
            f'"{key}": {w:.1e}' for key, w in zip(SECONDS[name], np.exp(found.x) / scale)
        )
        print(textwrap.fill(f'    "{name}": {{{weights}}},', 100, subsequent_indent=" " * 8))


def main(words):
    heading("Work", "n", "Chosen", "Over the best", "Routes")
    jobs = [(shape, work) for shape in SHAPES for work in ("factors", "rank")]
    jobs += [("square", work) for work in ("det", "solve", "inverse")]
    samples, ratios = defaultdict(list), []
    for kind, (shape, work) in ((kind, job) for kind in ENTRIES for job in jobs):
        name = f"{work}, {kind}, {shape}"
        if all(word in name or word.startswith("--") for word in words):
            for n, chosen, times in sweep(kind, shape, work, samples):
                ratios.append(chosen / min(times.values()))
                if "--all" in words or ratios[-1] > 1.5:
                    others = ", ".join(f"{key} {shown(t)}" for key, t in times.items())
                    line(name, n, shown(chosen), f"{ratios[-1]:.2f}", others)
    over = sum(ratio > 1.5 for ratio in ratios)
    print(
        f"\n{over} of {len(ratios)} choices took over 1.5 times the best. The worst took {max(ratios):.2f}."
    )
    if "--fit" in words:
        fit(samples)


if __name__ == "__main__":
    main(sys.argv[1:])
