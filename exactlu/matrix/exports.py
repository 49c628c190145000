"""A matrix as NumPy's, and its part in the operators of libraries that are built on NumPy."""

from __future__ import annotations

import operator
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from ..core.store import Store
from ..errors import InputError, quoted
from ..inference.values import is_expression
from ..kernels.finite.arrays import to_numpy
from ..runtime.limiting import require_cells


def array_of(matrix: Store, dtype: Any = None) -> NDArray[Any]:
    """Exact, or in a floating type correctly rounded."""
    kind = None if dtype is None else np.dtype(dtype)
    if kind is None:
        return to_numpy(matrix)
    if kind.kind not in "iufcbO":
        raise InputError(f"A matrix does not go into an array of {kind}. Use numbers or objects.")
    if kind.kind == "O":
        return to_numpy(matrix).astype(object)
    require_cells(*matrix.shape)
    array, value = np.zeros(matrix.shape, kind), matrix.domain.to_value
    for i, j, a in matrix.entries():
        try:
            array[i, j] = _scalar(value(a), kind)
        except (TypeError, OverflowError):
            raise InputError(
                f"row {i + 1}, column {j + 1}: {quoted(matrix.domain.to_text(a))} does not fit {kind}. "
                "Leave dtype out for exact objects, or give the symbols values with subs."
            ) from None
    return array


def _scalar(value: Any, kind: np.dtype[Any]) -> Any:
    if kind.kind == "b":
        return True
    if isinstance(value, int | Fraction) or (is_expression(value) and value.is_Rational):
        number = mpq(int(value.numerator), int(value.denominator))
        if kind.kind in "fc":
            return _nearest(number, np.finfo(kind))
        if number.denominator == 1:
            return int(number)
    elif is_expression(value) and value.is_number and kind.kind in "fc":
        from ..symbolic.proofs.rounding import rounded_parts

        (real, _), (imag, exact) = rounded_parts(value, lambda x: _nearest(x, np.finfo(kind)))
        if exact == 0 or kind.kind == "c":
            return real if exact == 0 else real + kind.type(1j) * imag
    raise TypeError


def _nearest(value: mpq, facts: Any) -> Any:
    """A whole number of units in the last place, the even one in a tie."""
    exponent = value.numerator.bit_length() - value.denominator.bit_length()
    exponent -= abs(value) < mpq(2) ** exponent
    unit = max(exponent, facts.minexp) - facts.nmant
    units = operator.index(round(value / mpq(2) ** unit))
    if units.bit_length() + unit > facts.maxexp:
        raise OverflowError
    return np.ldexp(facts.dtype.type(units), unit)


def _requester_of_array() -> tuple[str, str]:
    """Return the package and the function that asked NumPy for a matrix as an array.

    This is the only look at a caller's frame. In ``sparse @ M`` and ``frame @ M``, SciPy and pandas
    call `numpy.asarray` on M before they would leave the product to it, and they honour no protocol
    by which M could decline. Nothing else tells their call from a user's.
    """
    frame = sys._getframe(3)  # above this function, `for_caller` and `Matrix.__array__`
    return frame.f_globals.get("__name__", "").partition(".")[0], frame.f_code.co_name


def for_caller(matrix: Store, dtype: Any) -> NDArray[Any]:
    """Return what `numpy.asarray` gives. Only `Matrix.__array__` may call this."""
    caller = _requester_of_array()
    if caller == ("scipy", "_matmul_dispatch"):  # it gives way only to what is one object to NumPy
        return np.empty((), object)
    if caller == ("pandas", "dot") and matrix.domain.characteristic:
        raise InputError(f"pandas would not multiply in {matrix.domain}. Write Matrix(frame) @ M.")
    return array_of(matrix, dtype)
