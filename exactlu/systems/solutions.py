"""The solutions of A x = b."""

from __future__ import annotations

import os
from functools import cached_property
from itertools import count, islice
from typing import Any

from ..core.solver import Forgetful
from ..core.store import Store, others
from ..core.workspace import first_nonzero
from ..domains.field import Field
from ..errors import InconsistentSystemError, InputError, UnderdeterminedSystemError, counted
from ..formats.cells import Cells
from ..formats.objects import is_flat
from ..inference.values import value_text
from ..matrix.building import cells_of
from ..matrix.matrix import Matrix, operand
from ..render.display import Displayed
from ..render.document import (
    SHOWN,
    Block,
    Display,
    Math,
    Paragraph,
    Value,
    commas,
    grid,
    listed,
    named,
    proviso,
    shown,
    size,
)
from ..routing import route
from .reduction import Reduction

_VECTORS_SHOWN = 6
_UNBROKEN = 4


def operands(A: Any, b: Any, field: Any, augmented: bool = False) -> tuple[Matrix, Any]:
    """A and b. Where b is None, it is what follows a bar in A, or the last column if `augmented`."""
    cells = None if isinstance(A, Matrix) else cells_of(A)
    matrix, bar = Matrix(cells or A, field), cells.bar if cells else None
    if b is not None or (bar is None and not augmented):
        return matrix, b
    last = matrix.shape[1] - 1
    if last < 0:
        raise InputError("The matrix has no last column to be B. Give B on its own.")
    k = last if bar is None else bar
    return matrix[:, :k], matrix[:, k:].T[0] if k == last else matrix[:, k:]


def right_side(b: Any, A: Store) -> tuple[Store, bool]:
    """b as a matrix in the field that it shares with A, and whether it is flat."""
    m, field = A.shape[0], A.field._public
    flat = is_flat(b, field)
    try:
        rhs = operand(b, field, flat)
    except InputError as error:
        raise error._at("In b") from None
    typed = isinstance(b, str | os.PathLike | Cells)
    if typed and rhs.shape[0] == 1 and (rhs.shape[1] == 1 or m != 1):
        rhs, flat = rhs.transposed(), True
    if rhs.shape[0] != m:
        has = counted(rhs.shape[0], *(("entry", "entries") if flat else ("row",)))
        raise InputError(f"b has {has}, but A is {size(A)}. Give b one for each row of A.")
    return rhs, flat


def parameter_names(field: Field, number: int) -> list[str]:
    """t1, t2, ..., passing over names that are in use."""
    taken = {x.name for x in field._symbols()} | {f.__name__ for f in field._functions()}
    return list(islice((name for k in count(1) if (name := f"t{k}") not in taken), number))


class SolutionSet(Forgetful, Displayed):
    """All x with A x = b: `particular` plus any combination of the columns of `nullspace`.

    If there is none, `certificate` is a list y with yA = 0 and yb ≠ 0.

    >>> solutions = xl.solution_set("1 1; 2 2", [3, 6])
    >>> solutions.consistent, solutions.unique
    (True, False)
    >>> print(solutions)
    A x = b has a family of solutions, with 1 free parameter.
    <BLANKLINE>
    x = [3] + t1·[-1]
        [0]      [ 1]
    """

    def __init__(
        self, reduction: Reduction, rhs: Store, flat: bool, failing: tuple[int, int] | None = None
    ) -> None:
        """`failing` is an entry of the residual that is known not to be zero."""
        solver, A = reduction.solver, reduction.matrix
        self._reduction, self._rhs, self._flat = reduction, rhs, flat
        self._basic = solver.solve(rhs.take(solver.pivot_rows))
        rest = others(solver.pivot_rows, A.shape[0])
        reached = route.multiply(A.take(rest, solver.pivot_cols), self._basic)
        self._residual = rhs.take(rest).minus(reached).place(rhs.shape, rest).tidied()
        self._failing = failing or self._first_nonzero()

    def _first_nonzero(self) -> tuple[int, int] | None:
        """An entry of the residual, proved nonzero at a point where the pivot block is invertible."""
        field, entries = self._reduction.field, list(self._residual.transposed().entries())
        if not entries or not field._untidy:
            return (entries[0][1], entries[0][0]) if entries else None
        minor = self._reduction.solver.minor()
        places = [((i, j), field.mul(a, minor)) for j, i, a in entries]
        return field._attempt(lambda variant: first_nonzero(variant, places, lenient=True))

    @property
    def consistent(self) -> bool:
        """Whether there is a solution."""
        return self._failing is None

    def __bool__(self) -> bool:
        return self.consistent

    @property
    def unique(self) -> bool:
        """Whether there is exactly one."""
        return self.consistent and not self._reduction.solver.free_cols

    @cached_property
    def _particular(self) -> Store:
        reduction = self._reduction
        shape = (reduction.matrix.shape[1], self._rhs.shape[1])
        x = self._basic.place(shape, reduction.solver.pivot_cols)
        if not reduction.is_leftmost:
            x = x.minus(route.multiply(reduction.nullspace, x.take(reduction.echelon.free_cols)))
        return x.tidied()

    @property
    def particular(self) -> Any:
        """The solution whose free variables are zero, or None. A list for a flat b."""
        if not self.consistent:
            return None
        return self._particular.column_values() if self._flat else Matrix._of(self._particular)

    @cached_property
    def nullspace(self) -> Matrix:
        """Its columns are a basis of the solutions of A x = 0."""
        return Matrix._of(self._reduction.nullspace)

    @cached_property
    def _certificate(self) -> Store:
        """The failing row, less the combination of the pivot rows that equals it in A."""
        assert self._failing is not None
        solver, i = self._reduction.solver, self._failing[0]
        weights = solver.transposed().solve(solver.matrix.take([i], solver.pivot_cols).transposed())
        shape = (solver.matrix.shape[0], 1)
        return weights.negated().place(shape, solver.pivot_rows).with_ones([(i, 0)]).tidied()

    @property
    def certificate(self) -> list[Any] | None:
        """A list y with yA = 0 and yb ≠ 0, or None if there is a solution."""
        return None if self.consistent else self._certificate.column_values()

    @property
    def conditions(self) -> list[Any]:
        """Irreducible expressions: wherever none vanishes, all of this holds."""
        if not self._reduction.field._symbolic:
            return []
        found = (
            [self._particular, self.nullspace._store] if self.consistent else [self._certificate]
        )
        return self._reduction.conditions(self._rhs, *found)

    @property
    def consistent_if(self) -> list[Any]:
        """With symbols, the expressions that must all vanish for a solution to appear."""
        field = self._residual.field
        if self.consistent or not field._symbolic:
            return []
        found = list(dict.fromkeys(field._numerator(a) for *_, a in self._residual.entries()))
        return [x for x in found if x == 1] or found

    def _only(self) -> Any:
        """What `solve` returns."""
        if not self.consistent:
            needed = [x for x in self.consistent_if if x != 1]
            unless = " and ".join(f"{value_text(x)} = 0" for x in needed)
            raise InconsistentSystemError(
                f"A x = b has no solution{' unless ' + unless if needed else ''}: a combination of the "
                "equations reads 0 = c, where c is not 0. The error's certificate holds its weights. "
                "Check the equations that it combines.",
                self.certificate,
            )
        if not self.unique:
            free = counted(len(self._reduction.solver.free_cols), "free parameter")
            raise UnderdeterminedSystemError(
                f"A x = b has many solutions, with {free}. Use solution_set, or the error's "
                "solutions, for all of them.",
                self,
            )
        return self.particular

    def _parameters(self, most: int | None) -> list[tuple[str, Store]]:
        """The name and the null vector of each parameter that is shown."""
        basis = self.nullspace._store.transposed()
        number = basis.shape[0] if most is None else min(basis.shape[0], _VECTORS_SHOWN)
        names = parameter_names(basis.field, number)
        return [(f"t_{name[1:]}", basis.take([k]).transposed()) for k, name in enumerate(names)]

    def _family(self, most: int | None) -> list[Math]:
        """The terms of x = particular + t1·v1 + …"""
        several, parameters = self._rhs.shape[1] != 1, self._parameters(most)
        terms = [Math("X = " if several else "x = ", grid(self._particular, most))]
        for t, v in parameters:
            terms.append(
                Math("+ ", grid(v, most), f"·{t}") if several else Math(f"+ {t}·", grid(v, most))
            )
        return terms if len(parameters) == self.nullspace.shape[1] else [*terms, Math("+ …")]

    def _tuples(self) -> list[Math]:
        """The same in a line of text, which may be broken after a vector or a few of its entries."""
        terms = [(f"+ {t}·", v) for t, v in self._parameters(None)]
        pieces = []
        for lead, vector in [("x = ", self._particular), *terms]:
            values = vector.column_values()
            for k in range(0, len(values), _UNBROKEN):
                end = ")" if k + _UNBROKEN >= len(values) else ","
                pieces.append(
                    Math("" if k else f"{lead}(", *commas(values[k : k + _UNBROKEN]), end)
                )
        return pieces

    def _blocks(self, most: int | None = SHOWN, weights: str = "y") -> list[Block]:
        """`weights` is the letter for the certificate."""
        found = self._shown_family(most) if self.consistent else self._shown_proof(most, weights)
        return [*found, *proviso(self.conditions)]

    def _shown_family(self, most: int | None) -> list[Block]:
        has = " has one solution."
        if free := len(self._reduction.solver.free_cols):
            has = f" has a family of solutions, with {counted(free, 'free parameter')}."
            if self._rhs.shape[1] != 1:
                has += " Each is a row, with an entry for each column of b."
        return [Paragraph(Math("A x = b"), has), Display(*self._family(most), close=True)]

    def _shown_proof(self, most: int | None, letter: str) -> list[Block]:
        y = self._certificate.transposed()
        yb = y.times(self._rhs.over(y.field)).tidied()
        product = Value(shown(yb.field, yb.get(0, 0))) if yb.shape[1] == 1 else grid(yb, most)
        needed = [Math(Value(x), " = 0") for x in self.consistent_if if x != 1]
        unless = [", unless ", *listed(needed)] if needed else []
        ending = ". This combination of the equations shows it:"
        return [
            Paragraph(Math("A x = b"), " has no solution", *unless, ending),
            Display(
                named(letter, y, most), Math(f"{letter} A = 0"), Math(f"{letter} b = ", product)
            ),
        ]
