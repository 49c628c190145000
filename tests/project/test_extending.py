"""The recipes of docs/architecture.md: a domain and a route are each one class or two and a row."""

import pickle
import re

import pytest

import exactlu as xl
from exactlu.core.elimination import StoredElimination
from exactlu.core.store import Store
from exactlu.domains.domain import Domain
from exactlu.inference import field_names
from exactlu.routing import dispatch, table
from exactlu.routing.jobs import Goal, Route


class Thirds(Domain):
    """The integers modulo 3, as -1, 0 and 1."""

    characteristic = 3

    def __repr__(self):
        return "Thirds()"

    def convert(self, value):
        return (int(value) + 1) % 3 - 1

    def add(self, a, b):
        return self.convert(a + b)

    def sub(self, a, b):
        return self.convert(a - b)

    def mul(self, a, b):
        return a * b

    div = mul

    def is_zero(self, a):
        return not a


@pytest.mark.parametrize("name", ["a.json", "a.csv"])
def test_a_new_domain(monkeypatch, tmp_path, name):
    row = (re.compile(r"Thirds\(\)"), lambda match: Thirds())
    monkeypatch.setattr(
        field_names, "DOMAIN_BUILDERS_BY_PATTERN", [*field_names.DOMAIN_BUILDERS_BY_PATTERN, row]
    )
    A = xl.Matrix("2 1/2; 3 4", "Thirds()")
    assert A.tolist() == [[-1, -1], [0, 1]] and xl.det(A) == -1 and A.field.check() is None
    assert xl.plu(A).verify() and A @ xl.solve(A, [1, 1]) == [1, 1]
    assert "Thirds" in str(xl.explain(A)) and pickle.loads(pickle.dumps(A)) == A
    xl.write(tmp_path / name, A)
    assert xl.read(tmp_path / name).field == A.field


def test_a_new_route(monkeypatch):
    taken = []

    def is_diagonal(job):
        rows, (m, n) = job.matrix.rows, job.matrix.shape
        return m == n == len(rows) and all(row.keys() == {i} for i, row in rows.items())

    def run(job):
        taken.append(A := job.matrix)
        factors = Store.identity(A.domain, A.shape[0]), A
        return StoredElimination(A, (range(A.shape[0]),) * 2, factors, leftmost=True)

    row = Route("diagonal", Goal.ANSWERS, (), is_diagonal, run)
    monkeypatch.setattr(table, "ROUTES", [row, *table.ROUTES])
    monkeypatch.setattr(dispatch, "_routes_for", dispatch._routes_for.__wrapped__)
    assert (xl.det("2 0; 0 3"), xl.det("2 1; 0 3"), xl.solve("4", [2])) == (6, 6, [0.5])
    assert len(taken) == 2
