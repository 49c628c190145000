"""The immutable `Matrix`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex, overload

from ..core.store import Store
from ..domains.field import Field, field_of
from ..domains.rationals import RATIONALS
from ..errors import InputError, PositionError
from ..formats.cells import Cells
from ..formats.objects import is_entry, is_matrix_object, is_vector_like
from ..habits import AdvisingMetaclass, advising, missing_attribute_error, usage_error
from ..inference.field_names import resolve_field
from ..render.display import Displayable, abbreviated_blocks, with_abbreviations
from ..render.document import (
    MAX_SHOWN_DIMENSION,
    Block,
    DisplayedFormulas,
    Math,
    matrix_grid,
    shape_text,
    short_field_name,
)
from ..render.text import TextRenderer, aligned_rows, encodable_for_terminal, parsable_cell_texts
from . import construction
from .argument_types import FieldLike, MatrixLike, MatrixOrVectorLike, ScalarT, Vector
from .assumptions import with_assumptions_of, with_compatible_assumptions
from .conversion import with_entries_conjugated, with_values_substituted
from .equality import hash_of, matrix_equals
from .intake import StoreHolder, operands_in_common_field, store_of
from .operations import (
    checked_positions,
    checked_shape,
    is_single_index,
    power_of,
    product_of,
    select_submatrix,
    selected_indices,
    stores_to_stack,
)

if TYPE_CHECKING:
    import sympy
    from numpy.typing import DTypeLike, NDArray


AxisIndex = SupportsIndex | slice | Iterable[SupportsIndex]


class Matrix(StoreHolder, Displayable, metaclass=AdvisingMetaclass):
    """An exact, immutable and hashable matrix over a field.

    `data` is nested sequences, text such as ``"2 -3; 4 1/2"``, a `pathlib.Path`, or a matrix of
    SymPy, NumPy, SciPy, pandas, python-flint or galois. Without `field`, the entries decide it.
    A float is read as the short decimal that it prints as. A longer one is refused, unless
    `floats` is ``"nearest"``, ``"decimal"`` or ``"binary"``. With ``expand=False``, entries are taken as
    formulas, and ``expand=True`` multiplies a matrix of formulas out. Whether it is stored dense or
    sparse is an internal matter.

    - ``A[i, j]`` is an entry, and ``A[i]`` a row as a list. With slices, lists of indices or masks
      of booleans, the result is a `Matrix`.
    - ``@``, ``+``, ``-`` and ``==`` also take lists and text. ``A @ x`` is a flat list if x is.
    - ``*`` and ``/`` take a scalar, and ``**`` any integer.
    - ``numpy.asarray(A)`` is as `to_numpy`.
    - ``format(A, ".3f")`` gives correctly rounded decimals, in the styles ``f``, ``e``, ``g`` and
      ``%``.

    >>> A = xl.Matrix("2 -3; 4 1/2")
    >>> A @ A.T
    Matrix([[  13, 13/2],
            [13/2, 65/4]])
    >>> A[1, 1], A.shape
    (Fraction(1, 2), (2, 2))
    """

    # These make NumPy, SymPy and pandas leave their operators to ours.
    __array_ufunc__ = None
    _op_priority = 100.0
    __pandas_priority__ = 5000
    ndim = 2
    """The number of dimensions, which is always 2."""

    @advising("Matrix()")
    def __init__(
        self,
        data: MatrixLike,
        field: FieldLike = None,
        *,
        floats: str = "short",
        expand: bool | None = None,
    ) -> None:
        if isinstance(data, Field | int) and isinstance(field, list | tuple | int):
            raise usage_error("The entries come first", "Matrix()")
        store = store_of(data, field, expand, floats=floats)
        vars(self)["_store"] = (
            with_assumptions_of(store, data._store) if isinstance(data, Matrix) else store
        )

    def _result_keeping_assumptions(self, store: Store) -> Matrix:
        """Return `store` as a `Matrix` that has this matrix's assumptions."""
        return matrix_of(with_assumptions_of(store, self._store))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Matrix is immutable. Build another, from tolist() for example.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    if not TYPE_CHECKING:  # a type checker would otherwise accept any attribute

        def __getattr__(self, name: str) -> NoReturn:
            raise missing_attribute_error("'Matrix' object", name)

        def __setitem__(self, key: object, value: object) -> NoReturn:
            raise usage_error("An entry cannot be assigned", "[]=")

        def __xor__(self, other: object) -> NoReturn:
            raise usage_error("In Python, ^ is no power", "^")

        def __invert__(self) -> NoReturn:
            raise usage_error("A Matrix has no operator ~", "~")

        def __rtruediv__(self, other: object) -> NoReturn:
            raise usage_error("Nothing can be divided by a Matrix", "inverse")

        def __mod__(self, other: object) -> NoReturn:
            raise usage_error("A Matrix has no operator %", "%")

    @classmethod
    def identity(cls, n: int, field: FieldLike = None) -> Matrix:
        """Return the n×n identity matrix.

        >>> xl.Matrix.identity(2) == [[1, 0], [0, 1]]
        True
        """
        return matrix_of(
            Store.identity(resolve_field(field) or RATIONALS, checked_shape((n, n))[0])
        )

    @classmethod
    @advising("zeros()")
    def zeros(cls, m: int, n: int, field: FieldLike = None) -> Matrix:
        """Return the m×n zero matrix.

        >>> xl.Matrix.zeros(10**6, 10**6).nnz
        0
        """
        return matrix_of(Store(resolve_field(field) or RATIONALS, checked_shape((m, n)), {}))

    @classmethod
    def from_entries(
        cls,
        shape: tuple[int, int],
        entries: Mapping[tuple[int, int], object],
        field: FieldLike = None,
    ) -> Matrix:
        """Return the matrix that has ``entries[i, j]`` in row i and column j, and 0 elsewhere.

        >>> xl.Matrix.from_entries((1, 3), {(0, 2): "1/2"})
        Matrix([[0, 0, 1/2]])
        """
        shape = checked_shape(shape)
        positions = checked_positions(entries, shape)
        return matrix_of(store_of(Cells(shape, list(entries.values()), positions), field))

    @classmethod
    def hstack(cls, *parts: MatrixOrVectorLike) -> Matrix:
        """Return the parts joined side by side. A flat list is a column.

        >>> xl.Matrix.hstack("1 2", [3])
        Matrix([[1, 2, 3]])
        """
        stores = stores_to_stack(parts, is_vertical=False)
        return _result_with_operand_assumptions(reduce(Store.hstack, stores), *zip(stores, parts))

    @classmethod
    def vstack(cls, *parts: MatrixOrVectorLike) -> Matrix:
        """Return the parts joined one above another. A flat list is a row.

        >>> xl.Matrix.vstack("1 2", [3, 4]).shape
        (2, 2)
        """
        stores = stores_to_stack(parts, is_vertical=True)
        return _result_with_operand_assumptions(
            reduce(Store.hstack, stores).transposed(), *zip(stores, parts)
        )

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
        return self._result_keeping_assumptions(self._store.transposed())

    @property
    def H(self) -> Matrix:
        """The conjugate transpose. Over a finite field it is the transpose."""
        return self._result_keeping_assumptions(with_entries_conjugated(self._store).transposed())

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[list[Any]]:
        return (self[i] for i in range(len(self)))

    @overload
    def __getitem__(self, key: SupportsIndex) -> list[Any]: ...
    @overload
    def __getitem__(self, key: tuple[SupportsIndex, SupportsIndex]) -> Any: ...
    @overload
    def __getitem__(self, key: slice | list[int] | tuple[AxisIndex, AxisIndex]) -> Matrix: ...
    def __getitem__(self, key: Any) -> Any:
        """Return an entry for ``A[i, j]``, a list for ``A[i]``, and otherwise a matrix."""
        is_pair = isinstance(key, tuple)
        if is_pair and len(key) != 2:
            raise PositionError("A matrix takes a row and a column, as in A[0, 1].")
        row_key, col_key = key if is_pair else (key, slice(None))
        rows, cols = selected_indices(row_key, col_key, self.shape)
        if is_single_index(row_key) and is_single_index(col_key):
            return self._store.domain.to_value(self._store.get(rows[0], cols[0]))
        store = select_submatrix(self._store, rows, cols)
        return (
            store.values()[0]
            if is_single_index(row_key) and not is_pair
            else self._result_keeping_assumptions(store)
        )

    def tolist(self) -> list[list[Any]]:
        """Return the rows, as lists of the field's values.

        >>> xl.Matrix("8 -1", field="GF(7)").tolist()
        [[1, 6]]
        """
        return self._store.values()

    def to_sympy(self) -> sympy.Matrix:
        """Return a SymPy matrix. The elements of a finite field become their integers.

        >>> xl.Matrix("1/2 x").to_sympy()
        Matrix([[1/2, x]])
        """
        return sympy_matrix(self._store)

    def to_numpy(self, dtype: DTypeLike | None = None) -> NDArray[Any]:
        """Return a new NumPy array: int64 for a finite field of order below 2^63, else objects.

        It is exact unless `dtype` is a floating type, and then correctly rounded.

        >>> xl.Matrix("1/2 3").to_numpy(), xl.Matrix("1/3 sqrt(2)").to_numpy(float)
        (array([[Fraction(1, 2), Fraction(3, 1)]], dtype=object), array([[0.33333333, 1.41421356]]))
        """
        from .numpy_arrays import array_of

        return array_of(self._store, dtype)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        from .numpy_arrays import array_for_asarray

        if copy is False:
            raise InputError("A Matrix becomes an array only by a copy. Leave copy=False out.")
        return array_for_asarray(self._store, dtype)

    @advising("subs()")
    def subs(self, values: Mapping[Any, object]) -> Matrix:
        """Return the matrix with values put in for symbols, all at once. Keys are symbols or names.

        >>> xl.Matrix("a b; c d").subs({"a": 1, "d": "1/2"})
        Matrix([[1,   b],
                [c, 1/2]])
        """
        if not isinstance(values, Mapping):
            raise usage_error("subs takes a dict", "subs()")
        if not self._store.domain.has_parameters:
            return self
        return matrix_of(with_values_substituted(self._store, values))

    def cse(self) -> tuple[list[tuple[sympy.Expr, sympy.Expr]], sympy.Matrix]:
        """Return common subexpressions as (symbol, value) in order, and the matrix in terms of them.

        >>> xl.solve("a b; c d", [[1], [0]], expand=False).cse()[0]
        [(x0, c/a), (x1, x0/(-b*x0 + d))]
        """
        if self._store.domain.is_never_enlarged or self._store.domain.family in (
            "rational",
            "finite",
        ):
            return [], self.to_sympy()
        from .formula_stores import common_subexpressions

        return common_subexpressions(self._store)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, list | tuple | str) or is_matrix_object(other):
            return matrix_equals(self, other)
        return NotImplemented

    def __hash__(self) -> int:
        if "_hash" not in vars(self):
            vars(self)["_hash"] = hash_of(self._store)
        return vars(self)["_hash"]

    def __reduce__(self) -> tuple[object, ...]:
        return matrix_of, (self._store,)

    @overload
    def __matmul__(self, other: Matrix | str) -> Matrix: ...
    @overload
    def __matmul__(self, other: Vector[ScalarT]) -> list[Any]: ...
    @overload
    def __matmul__(self, other: MatrixOrVectorLike) -> Any: ...
    def __matmul__(self, other: MatrixOrVectorLike) -> Any:
        """Return the matrix product. With a flat list, the product is a flat list."""
        is_vector = is_vector_like(other, self._store.domain)
        self_store, other_store = operands_in_common_field(self._store, other, is_vector)
        product = product_of(self_store, other_store)
        if is_vector:
            return product.as_flat_value_list()
        return _result_with_operand_assumptions(product, (self._store, self), (other_store, other))

    def __rmatmul__(self, other: MatrixOrVectorLike) -> Any:
        is_vector = is_vector_like(other, self._store.domain)
        self_store, other_store = operands_in_common_field(self._store, other, is_vector)
        if is_vector:
            return (
                product_of(other_store.transposed(), self_store).transposed().as_flat_value_list()
            )
        return _result_with_operand_assumptions(
            product_of(other_store, self_store), (self._store, self), (other_store, other)
        )

    def _stores_for_addition(self, other: MatrixLike) -> tuple[Store, Store]:
        """Return this matrix and `other` as stores over one domain. Their shapes must agree."""
        self_store, other_store = operands_in_common_field(self._store, other)
        if self_store.shape != other_store.shape:
            raise InputError(
                f"A {shape_text(self_store)} and a {shape_text(other_store)} matrix cannot be "
                "added or subtracted. Give both one shape."
            )
        return self_store, other_store

    def __add__(self, other: MatrixLike) -> Matrix:
        self_store, other_store = self._stores_for_addition(other)
        return _result_with_operand_assumptions(
            self_store.plus(other_store), (self._store, self), (other_store, other)
        )

    __radd__ = __add__

    def __sub__(self, other: MatrixLike) -> Matrix:
        self_store, other_store = self._stores_for_addition(other)
        return _result_with_operand_assumptions(
            self_store.minus(other_store), (self._store, self), (other_store, other)
        )

    def __rsub__(self, other: MatrixLike) -> Matrix:
        return -(self - other)

    def __neg__(self) -> Matrix:
        return self._result_keeping_assumptions(self._store.negated())

    def __mul__(self, scalar: object) -> Matrix:
        if not is_entry(scalar, self._store.domain) or getattr(scalar, "is_Matrix", False):
            raise InputError("* multiplies by a scalar. For the product of matrices, use @.")
        factor = construction.scalar_as_1x1_store(scalar, self._store.domain, is_lone_entry=False)
        domain, c = factor.domain, factor.get(0, 0)
        scaled = self._store.over(domain).scaled(c)
        return _result_with_operand_assumptions(scaled, (self._store, self), (factor, scalar))

    __rmul__ = __mul__

    def __truediv__(self, scalar: object) -> Matrix:
        if not is_entry(scalar, self._domain) or getattr(scalar, "is_Matrix", False):
            raise InputError("/ divides by a scalar. To undo a matrix, use solve or inverse.")
        divisor = construction.scalar_as_1x1_store(scalar, self._domain, is_lone_entry=False)
        domain, c = divisor.domain, divisor.get(0, 0)
        if not domain.is_ever_nonzero(c):
            raise InputError(f"The divisor is zero in {short_field_name(domain)}. Give another.")
        scaled = self._store.over(domain).scaled(domain.div(domain.one, c))
        return _result_with_operand_assumptions(scaled, (self._store, self), (divisor, scalar))

    def __pow__(self, exponent: SupportsIndex) -> Matrix:
        return self._result_keeping_assumptions(power_of(self._store, exponent))

    def __format__(self, spec: str) -> str:
        """Return the matrix in correctly rounded decimals, for a `spec` such as ``.3f``."""
        if not spec:
            return str(self)
        from ..render.decimals import with_decimals

        return TextRenderer().render(with_decimals(abbreviated_blocks(self), spec))

    def _blocks(self, most: int | None = MAX_SHOWN_DIMENSION) -> list[Block]:
        return [DisplayedFormulas(Math(matrix_grid(self._store, most)))]

    def __repr__(self) -> str:
        shown, (m, n) = matrix_grid(self._store), self.shape
        if (
            len(with_abbreviations([DisplayedFormulas(Math(shown))], self._domain)) > 1
        ):  # it has assignments
            return str(self)
        rows = [[f"{cell}," for cell in row[:-1]] + row[-1:] for row in parsable_cell_texts(shown)]
        text = "Matrix([" + ",\n        ".join(aligned_rows(rows, gap=" ")) + "]"
        if not shown.is_shape_evident:
            text += f", shape=({m}, {n})"
        domain = self._store.domain
        if domain.characteristic or not domain.is_built_in:
            text += f", field={domain}"
        return encodable_for_terminal(text + ")")


def _result_with_operand_assumptions(store: Store, *operands: tuple[Store, object]) -> Matrix:
    """Return `store` as a `Matrix` with the assumptions that the operands share.

    Each operand is a pair of its entries and the object that was passed.
    """
    sources = [
        with_assumptions_of(entries, passed._store) if isinstance(passed, Matrix) else entries
        for entries, passed in operands
    ]
    return matrix_of(with_compatible_assumptions(store, sources))


def matrix_of(store: Store) -> Matrix:
    """Return a store as a `Matrix`, with its entries in the form in which they are shown."""
    matrix = object.__new__(Matrix)
    vars(matrix)["_store"] = store.simplified()
    return matrix


def sympy_matrix(matrix: Store) -> sympy.Matrix:
    """Return the entries as a SymPy matrix."""
    import sympy

    to_value = matrix.domain.to_value
    try:
        entries = {(i, j): sympy.sympify(to_value(a), strict=True) for i, j, a in matrix.entries()}
    except sympy.SympifyError:
        raise InputError(
            f"SymPy does not know the elements of {matrix.domain}. Use tolist()."
        ) from None
    return sympy.Matrix.from_dok(*matrix.shape, entries)
