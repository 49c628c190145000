"""The immutable `Matrix`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex, cast, overload

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.field import Field, field_of
from ..domains.rationals import RATIONALS
from ..errors import ExactLUError, InputError, PositionError
from ..formats.cells import Cells
from ..formats.objects import is_entry, is_flat, is_matrix_object, read_vector
from ..inference.entries import common_field
from ..inference.field_names import resolve
from ..render.display import Displayed
from ..render.document import SHOWN, Block, Display, Math, grid, size
from ..render.text import aligned, cell_texts, for_terminal
from ..routing import route
from ..syntax.numerals import bits
from . import building
from .aliases import FieldLike, MatrixLike, RightSide, S, Vector
from .indexing import checked_places, checked_shape, indices, is_single, selected

if TYPE_CHECKING:
    import sympy
    from numpy.typing import NDArray

    from ..symbolic.proofs.facts import Given

Key = SupportsIndex | slice | Iterable[SupportsIndex]
_HASHED_BITS = 128


class Matrix(Displayed):
    """An exact, immutable and hashable matrix over a field.

    `data` is nested sequences, text such as ``"2 -3; 4 1/2"``, a `pathlib.Path`, or a matrix of
    SymPy, NumPy, SciPy, pandas, python-flint or galois. Without `field`, the entries decide it.
    A float is read as the short decimal that it prints as. A longer one is refused, unless
    `floats` is ``"decimal"`` or ``"binary"``.

    >>> A = xl.Matrix("2 -3; 4 1/2")
    >>> A @ A.T
    Matrix([[  13, 13/2],
            [13/2, 65/4]])
    >>> A[1, 1], A.shape
    (Fraction(1, 2), (2, 2))
    """

    _store: Store
    _given: Given | None = None  # its symbols that count as real, in a factor of `ldl`
    __array_ufunc__ = None  # so that NumPy leaves its operators to ours
    _op_priority = 100.0  # and SymPy too

    def __init__(self, data: MatrixLike, field: FieldLike = None, *, floats: str = "short") -> None:
        vars(self)["_store"] = _stored(data, resolve(field), floats)
        if isinstance(data, Matrix):
            vars(self)["_given"] = data._given

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Matrix is immutable. Build another, from tolist() for example.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    @classmethod
    def identity(cls, n: int, field: FieldLike = None) -> Matrix:
        """The n×n identity.

        >>> xl.Matrix.identity(2) == [[1, 0], [0, 1]]
        True
        """
        return matrix_of(Store.identity(resolve(field) or RATIONALS, checked_shape((n, n))[0]))

    @classmethod
    def zeros(cls, m: int, n: int, field: FieldLike = None) -> Matrix:
        """The m×n zero matrix.

        >>> xl.Matrix.zeros(10**6, 10**6).nnz
        0
        """
        return matrix_of(Store(resolve(field) or RATIONALS, checked_shape((m, n)), {}))

    @classmethod
    def from_entries(
        cls,
        shape: tuple[int, int],
        entries: Mapping[tuple[int, int], object],
        field: FieldLike = None,
    ) -> Matrix:
        """The matrix that has ``entries[i, j]`` in row i and column j, and 0 elsewhere.

        >>> xl.Matrix.from_entries((1, 3), {(0, 2): "1/2"})
        Matrix([[0, 0, 1/2]])
        """
        shape = checked_shape(shape)
        places = checked_places(entries, shape)
        return matrix_of(store_of(Cells(shape, list(entries.values()), places), field))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._store.shape

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return field_of(self._store.domain)

    @property
    def nnz(self) -> int:
        """The number of nonzero entries."""
        return self._store.nnz

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return matrix_of(self._store.transposed(), self._given)

    @property
    def H(self) -> Matrix:
        """The conjugate transpose. Over a finite field it is the transpose."""
        return matrix_of(building.conjugated(self._store, self._given).transposed(), self._given)

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[list[Any]]:
        return (self[i] for i in range(len(self)))

    @overload
    def __getitem__(self, key: SupportsIndex) -> list[Any]: ...
    @overload
    def __getitem__(self, key: tuple[SupportsIndex, SupportsIndex]) -> Any: ...
    @overload
    def __getitem__(self, key: slice | list[int] | tuple[Key, Key]) -> Matrix: ...
    def __getitem__(self, key: Any) -> Any:
        """``A[i, j]`` is an entry and ``A[i]`` a list. With a slice or a list, it is a matrix."""
        both = isinstance(key, tuple)
        if both and len(key) != 2:
            raise PositionError("A matrix takes a row and a column, as in A[0, 1].")
        row_key, col_key = key if both else (key, slice(None))
        rows, cols = indices(row_key, col_key, self.shape)
        if is_single(row_key) and is_single(col_key):
            return self._store.domain.to_value(self._store.get(rows[0], cols[0]))
        store = selected(self._store, rows, cols)
        return (
            store.values()[0] if is_single(row_key) and not both else matrix_of(store, self._given)
        )

    def tolist(self) -> list[list[Any]]:
        """The rows, as lists of the field's values.

        >>> xl.Matrix("8 -1", field="GF(7)").tolist()
        [[1, 6]]
        """
        return self._store.values()

    def to_sympy(self) -> sympy.Matrix:
        """A SymPy matrix. The elements of a finite field become their integers.

        >>> xl.Matrix("1/2 x").to_sympy()
        Matrix([[1/2, x]])
        """
        import sympy

        value = self._store.domain.to_value
        try:
            entries = {
                (i, j): sympy.sympify(value(a), strict=True) for i, j, a in self._store.entries()
            }
        except sympy.SympifyError:
            raise InputError(
                f"SymPy does not know the elements of {self._store.domain}. Use tolist()."
            ) from None
        return sympy.Matrix.from_dok(*self.shape, entries)

    def to_numpy(self) -> NDArray[Any]:
        """A new NumPy array: int64 for a finite field of order below 2^63, and otherwise objects.

        >>> xl.Matrix("1/2 3").to_numpy()
        array([[Fraction(1, 2), Fraction(3, 1)]], dtype=object)
        """
        from ..kernels.finite.arrays import to_numpy

        return to_numpy(self._store)

    def subs(self, values: Mapping[Any, object]) -> Matrix:
        """The matrix with values put in, all at once, for symbols given by name or as such.

        >>> xl.Matrix("a b; c d").subs({"a": 1, "d": "1/2"})
        Matrix([[1,   b],
                [c, 1/2]])
        """
        if not isinstance(values, Mapping):
            raise InputError("subs takes a dict, such as {'a': 1}.")
        if not self._store.domain.has_parameters:
            return self
        from ..inference.subs import Substitution
        from .realness import after_subs

        put = Substitution(self._store.domain, values)
        given = self._given and after_subs(self._given, put.images, put.into)
        return matrix_of(building.from_values(self._store, put, put.base), given)

    def _beside(self, other: object, flat: bool = False) -> tuple[Store, Store]:
        """This matrix and another operand, in one field."""
        theirs = operand(other, self._store.domain, flat)
        domain = common_field(self._store.domain, theirs.domain)
        return building.converted(self._store, domain, beside=True), theirs.over(domain)

    def _result(self, store: Store, other: object, theirs: Store) -> Matrix:
        """Of an operation with another operand, whose entries are `theirs`."""
        if not (self._given or _given_of(other)):
            return matrix_of(store)
        from .realness import shared

        return matrix_of(store, shared((self._store, self._given), (theirs, _given_of(other))))

    def __eq__(self, other: object) -> bool:
        try:
            if isinstance(other, list | tuple) and not other:
                return not len(self)
            if not isinstance(other, list | tuple | str):
                if not is_matrix_object(other):
                    return NotImplemented
                other = Matrix(cast(MatrixLike, other))
                same = other._store.domain.characteristic == self._store.domain.characteristic
                if other.shape != self.shape or not same:
                    return False
            mine, theirs = self._beside(other)
            if self._given or _given_of(other):
                from .realness import counting_real, either

                mine = counting_real(mine, either(self._given, _given_of(other)))
            return mine.shape == theirs.shape and mine.equals(theirs)
        except ExactLUError:
            return False

    def __hash__(self) -> int:
        """Of the entries that are short rational numbers, which any field can recognise as such."""
        if "_hash" not in vars(self):
            domain = self._store.domain.for_hashing()
            most = math.inf if domain.characteristic else _HASHED_BITS
            numbers = ((i, j, domain.as_rational(a)) for i, j, a in self._store.entries())
            keys = tuple(key for key in numbers if key[2] and bits(key[2]) <= most)
            vars(self)["_hash"] = hash((self.shape, domain.characteristic, keys))
        return vars(self)["_hash"]

    def __reduce__(self) -> tuple[object, ...]:
        return matrix_of, (self._store, self._given)

    @overload
    def __matmul__(self, other: Matrix | str) -> Matrix: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> list[Any]: ...
    @overload
    def __matmul__(self, other: RightSide) -> Any: ...
    def __matmul__(self, other: RightSide) -> Any:
        """With a flat list, the product is a flat list."""
        flat = is_flat(other, self._store.domain)
        mine, theirs = self._beside(other, flat)
        product = _product(mine, theirs)
        return product.column_values() if flat else self._result(product, other, theirs)

    def __rmatmul__(self, other: RightSide) -> Any:
        flat = is_flat(other, self._store.domain)
        mine, theirs = self._beside(other, flat)
        product = _product(theirs.transposed() if flat else theirs, mine)
        return (
            product.transposed().column_values() if flat else self._result(product, other, theirs)
        )

    def _same_shape(self, other: MatrixLike) -> tuple[Store, Store]:
        mine, theirs = self._beside(other)
        if mine.shape != theirs.shape:
            raise InputError(
                f"A {size(mine)} and a {size(theirs)} matrix cannot be added or subtracted. Give "
                "both one shape."
            )
        return mine, theirs

    def __add__(self, other: MatrixLike) -> Matrix:
        mine, theirs = self._same_shape(other)
        return self._result(mine.plus(theirs), other, theirs)

    __radd__ = __add__

    def __sub__(self, other: MatrixLike) -> Matrix:
        mine, theirs = self._same_shape(other)
        return self._result(mine.minus(theirs), other, theirs)

    def __rsub__(self, other: MatrixLike) -> Matrix:
        return -(self - other)

    def __neg__(self) -> Matrix:
        return matrix_of(self._store.negated(), self._given)

    def __mul__(self, scalar: object) -> Matrix:
        if not is_entry(scalar, self._store.domain) or getattr(scalar, "is_Matrix", False):
            raise InputError("* multiplies by a scalar. For the product of matrices, use @.")
        factor = building.scalar(scalar, self._store.domain, lone=False)
        domain, c = factor.domain, factor.get(0, 0)
        scaled = self._store.over(domain).mapped(lambda a: domain.mul(c, a))
        return self._result(scaled, scalar, factor)

    __rmul__ = __mul__

    def _blocks(self, most: int | None = SHOWN) -> list[Block]:
        return [Display(Math(grid(self._store, most)))]

    def __repr__(self) -> str:
        shown, (m, n) = grid(self._store), self.shape
        rows = [[f"{x}," for x in row[:-1]] + row[-1:] for row in cell_texts(shown)]
        text = "Matrix([" + ",\n        ".join(aligned(rows, gap=" ")) + "]"
        text += "" if shown.is_whole else f", shape=({m}, {n})"
        domain = self._store.domain
        text += f", field={domain}" if domain.characteristic or not domain.is_built_in else ""
        return for_terminal(text + ")")


def _given_of(data: object) -> Given | None:
    return data._given if isinstance(data, Matrix) else None


def matrix_of(store: Store, given: Given | None = None) -> Matrix:
    """A result, with its entries in the form in which they are shown."""
    matrix = object.__new__(Matrix)
    vars(matrix)["_store"] = store.simplified()
    if given and any(given):
        vars(matrix)["_given"] = given
    return matrix


def store_of(A: MatrixLike | Cells, field: FieldLike = None) -> Store:
    """The entries of a `Matrix`, or of whatever a public function takes as A."""
    if field is None and isinstance(A, Matrix):
        return A._store
    return _stored(A, resolve(field), "short")


def _stored(data: object, domain: Domain | None, floats: str) -> Store:
    if isinstance(data, Matrix):
        return data._store if domain is None else building.converted(data._store, domain)
    return building.build(building.cells_of(data), domain, floats)


def operand(data: object, domain: Domain, flat: bool = False) -> Store:
    """What stands beside a matrix over `field`, in a field that holds both. A `flat` one is a column."""
    if isinstance(data, Matrix):
        return building.converted(data._store, domain, beside=True)
    cells = read_vector(data) if flat else building.cells_of(data)
    return building.build(cells, domain, beside=True)


def _product(left: Store, right: Store) -> Store:
    if left.shape[1] != right.shape[0]:
        raise InputError(
            f"A {size(left)} matrix cannot be multiplied by a {size(right)} one. The first needs as "
            "many columns as the second has rows."
        )
    return route.multiply(left, right)
