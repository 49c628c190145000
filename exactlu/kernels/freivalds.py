"""Quick tests of an identity between matrices, by applying both sides to random vectors.

This is Freivalds' test. Over a finite field it works in that field. Any other matrix is first mapped
to a finite field. A failure proves the identity false. A pass proves nothing, and a false identity
passes about once in 2^16 tries, or more rarely.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from math import ceil, log2
from operator import attrgetter, mul
from random import Random
from typing import Any

from gmpy2 import invert, mpq, next_prime

from ..core.store import Store
from ..domains.domain import Domain
from ..domains.prime import PrimeField
from ..domains.rationals import QQ, ZZ
from ..errors import LimitError
from .lists import ListStore

_CERTAINTY_BITS = 16  # a false identity passes about once in 2 to this power tries
_ATTEMPTS = 5  # how many maps to a finite field are tried, if denominators vanish in them
# The kernels count their primes down from 2^21 or more, and do not come this far.
_LOWEST_PRIME = 2**18


class FreivaldsTester:
    """A finite `field`, and a ring homomorphism `image` into it from the domain of some matrices.

    Its methods raise `ZeroDivisionError` where the image of a denominator is zero.
    """

    def __init__(self, field: Domain[Any], image: Callable[[Any], Any], rng: Random) -> None:
        self.field, self.image, self.rng = field, image, rng

    def vectors(self, length: int) -> Store[Any]:
        """Return random vectors as the columns of a matrix: more of them if the field is small."""
        field = self.field
        # Modulo a composite number, an error may show only modulo 2.
        count = ceil(_CERTAINTY_BITS / log2(field.order if field.is_field else 2))
        if length <= count:
            return Store.identity(field, length)
        entries = self.rng.choices(range(min(field.order, 2**32)), k=length * count)
        return self._from_numbers(entries, count)

    def _from_numbers(self, entries: list[int], width: int) -> Store[Any]:
        """Return the matrix with `width` columns whose entries, row by row, have these codes."""
        rows = (
            map(self.field.from_picklable, entries[k : k + width])
            for k in range(0, len(entries), width)
        )
        return Store.from_lists(self.field, (len(entries) // width, width), rows)

    def matrix_image(self, matrix: Store[Any]) -> Store[Any]:
        """Return the image of a matrix in the field."""
        distinct = {id(a): a for a in matrix.elements()}  # equal entries are often one object
        images = {key: self.image(a) for key, a in distinct.items()}
        return matrix.mapped_into(self.field, lambda a: images[id(a)])

    def times(self, matrix: Store[Any], vectors: Store[Any]) -> Store[Any]:
        """Return the image of `matrix`, times `vectors`."""
        return self.matrix_image(matrix).times(vectors)

    def is_product(self, left: Store[Any], right: Store[Any], product: Store[Any]) -> bool:
        """Test that `left` times `right` is `product`."""
        vectors = self.vectors(right.shape[1])
        return self.times(left, self.times(right, vectors)).equals(self.times(product, vectors))


class FiniteFieldTester(FreivaldsTester):
    """A tester for matrices over a finite field, which needs no map."""

    def __init__(self, field: Domain[Any], rng: Random) -> None:
        super().__init__(field, lambda element: element, rng)

    def _from_numbers(self, entries: list[int], width: int) -> Store[Any]:
        import numpy as np

        from .finite.arrays import ArrayStore, code_type

        return ArrayStore(self.field, np.array(entries, code_type(self.field)).reshape(-1, width))

    def times(self, matrix: Store[Any], vectors: Store[Any]) -> Store[Any]:
        from .finite.thin_products import thin_product

        return thin_product(matrix, vectors)


class RationalTester(FreivaldsTester):
    """A tester for matrices of rationals or integers, with one vector modulo a prime."""

    def __init__(self, rng: Random) -> None:
        self.prime = prime = int(next_prime(rng.randrange(_LOWEST_PRIME, 2 * _LOWEST_PRIME)))
        # Many entries share a denominator.
        self._inverse = cache(lambda denominator: invert(denominator, prime))
        super().__init__(PrimeField(prime), self._residue, rng)

    def _residue(self, number: mpq) -> int:
        return int(number.numerator * self._inverse(number.denominator) % self.prime)

    def vectors(self, length: int) -> Store[int]:
        return self._column(self.rng.choices(range(1, self.prime), k=length))

    def _column(self, entries: list[Any]) -> Store[int]:
        """Return the column vector of these integers modulo the prime."""
        residues = (int(entry % self.prime) for entry in entries)
        rows = {i: {0: residue} for i, residue in enumerate(residues) if residue}
        return Store(self.field, (len(entries), 1), rows)

    def matrix_image(self, matrix: Store[Any]) -> Store[int]:
        if matrix.array is not None:
            return matrix.over(self.field)
        if isinstance(matrix, ListStore) and matrix.is_integer:
            return ListStore(
                self.field, [[a % self.prime for a in row] for row in matrix.numbers()]
            )
        return super().matrix_image(matrix)

    def times(self, matrix: Store[Any], vectors: Store[int]) -> Store[int]:
        vector = [0] * vectors.shape[0]
        for i, row in vectors.rows.items():
            vector[i] = row[0]
        if matrix.array is not None:
            return self._column(self._array_times(matrix.array, vector))
        if isinstance(matrix, ListStore) and matrix.is_integer:
            return self._column([sum(map(mul, row, vector)) for row in matrix.numbers()])
        sums: list[Any] = [0] * matrix.shape[0]
        for i, row in matrix.rows.items():
            weights: Iterable[Any] = map(vector.__getitem__, row)
            numerators: Iterable[Any] = row.values()
            if matrix.domain is not ZZ:
                denominators = map(attrgetter("denominator"), row.values())
                weights = map(mul, weights, map(self._inverse, denominators))
                numerators = map(attrgetter("numerator"), row.values())
            sums[i] = sum(map(mul, numerators, weights))
        return self._column(sums)

    def _array_times(self, array: Any, vector: list[int]) -> list[int]:
        """Return an array of 64-bit integers times a vector, exactly or modulo the prime."""
        import numpy as np

        from .finite.arrays import row_bands
        from .rational.integers import height

        column = np.array(vector, np.int64)
        if height(array) * self.prime * len(vector) < 2**63:
            return (array @ column).tolist()
        sums = np.empty(len(array), np.int64)
        for band in row_bands(*array.shape):
            sums[band] = (array[band] % self.prime * column % self.prime).sum(axis=1)
        return sums.tolist()


def _tester_for(domain: Domain[Any], rng: Random) -> FreivaldsTester | None:
    """Return a random tester for matrices over `domain`, or None if it has none."""
    if domain.order:
        return FiniteFieldTester(domain, rng)
    if domain is QQ:
        return RationalTester(rng)
    from .polynomial.homomorphisms import random_homomorphism

    homomorphism = random_homomorphism(domain, rng)
    return None if homomorphism is None else FreivaldsTester(*homomorphism, rng)


def passes(domain: Domain[Any], test: Callable[[FreivaldsTester], bool]) -> bool:
    """Return the verdict of `test` with a tester for `domain`, or True if no tester can tell."""
    rng = Random(0)
    for _ in range(_ATTEMPTS):
        tester = _tester_for(domain, rng)
        if tester is None:
            break
        try:
            return test(tester)
        except ZeroDivisionError:
            continue
        except (LimitError, MemoryError):  # The answer fitted, so its test must not refuse it.
            break
    return True
