"""What users of SymPy, NumPy, SciPy, MATLAB, Sage and galois type first, and what to type here."""

from __future__ import annotations

import functools
from abc import ABCMeta
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, NoReturn, ParamSpec, TypeVar

from .errors import UsageError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_EIGENVALUES = (
    "exactlu.det(Matrix.identity(len(A)) * 's' - A) for the characteristic polynomial, and "
    "exactlu.nullspace for the eigenvectors of a root. Over GF(p), give the identity that field= "
    "too. There is no function for eigenvalues"
)
# Our way, by the names that others have for it. Case and underscores do not count in a name.
_WAYS = {
    "det determinant slogdet": "exactlu.det(A)",
    "inv inverse invert": "exactlu.inverse(A)",
    "inversemod invmod": "exactlu.inverse(A, field=exactlu.Zmod(n))",
    "i": "exactlu.inverse(A) for an inverse, and I in text for the imaginary unit",
    "rank matrixrank": "exactlu.rank(A)",
    "nullity rightnullity": "A.shape[1] - exactlu.rank(A)",
    "isinvertible issingular": "exactlu.rank(A), and compare it with A.shape",
    "rref rowreduce echelonize reducedrowechelonform": "exactlu.rref(A)",
    "echelon echelonform extendedechelonform": "exactlu.echelon(A), which unpacks as R, T, pivots",
    "ref gauss gaussianelimination": "exactlu.plu(A).U",
    "pivots pivotcolumns": "exactlu.echelon(A).pivots",
    "dimension": "A.shape. The dimension of a basis is its number of vectors",
    "null nullspace ker rightkernel rightkernelmatrix": (
        "exactlu.nullspace(A), whose columns solve A x = 0"
    ),
    "kernel": "exactlu.nullspace(A) for A x = 0. Sage's kernel, y A = 0, is left_nullspace(A)",
    "leftkernel leftnullspace cokernel": "exactlu.left_nullspace(A)",
    "columnspace colspace orth range": "exactlu.columnspace(A)",
    "image": "exactlu.columnspace(A). Sage's image, the row space, is columnspace(A.T).T",
    "rowspace": "exactlu.columnspace(A.T).T",
    "pinv pseudoinverse": "exactlu.pinv(A)",
    "minor minors": "exactlu.minor(A, rows, cols), with lists of the rows and columns to keep",
    "solve solveright mldivide backslash lusolve ldlsolve qrsolve choleskysolve chosolve "
    "solvetriangular spsolve": "exactlu.solve(A, b)",
    "solvemod": "exactlu.solution_set(equations, field=exactlu.Zmod(n))",
    "solveleft mrdivide": "exactlu.solve(A.T, b) for a list b, or solve(A.T, B.T).T for a matrix B",
    "linsolve gaussjordansolve solvelinearsystem": "exactlu.solution_set(A, b)",
    "lstsq solveleastsquares pinvsolve lsqminnorm": "exactlu.lstsq(A, b)",
    "lineareqtomatrix equationstomatrix": "exactlu.linear_system(equations)",
    "lu plu factor ludecomposition ludecompositionsimple lufactor pludecompose splu "
    "decomposition": ("exactlu.plu(A), which unpacks as P, L, U"),
    "ludecompose doolittle": "exactlu.lu(A), which unpacks as L, U",
    "crout": "exactlu.lu(A, form='crout')",
    "ludecompositionff bareiss": "exactlu.plu(A).fraction_free()",
    "ldl ldlt ldldecomposition indefinitefactorization": "exactlu.ldl(A)",
    "blockldlt": "exactlu.pldl(A)",
    "cholesky chol chofactor": "exactlu.cholesky(A), which is lower triangular",
    "ispositivedefinite ispositivesemidefinite": "exactlu.pldl(A).inertia",
    "explain steps": "exactlu.explain(A)",
    "eig eigs eigh eigen eigvals eigenvals eigenvalues eigenvects eigenvectors eigenvectorsright "
    "righteigenvectors eigenspacesright charpoly characteristicpolynomial poly": _EIGENVALUES,
    "matrix array asarray mat sym matrixspace": "exactlu.Matrix(rows)",
    "vector": "a plain list, or exactlu.Matrix([values]).T for a column",
    "eye identity identitymatrix": "exactlu.Matrix.identity(n)",
    "zeros zeromatrix": "exactlu.Matrix.zeros(m, n)",
    "ones": "exactlu.Matrix([[1] * n] * m)",
    "diag diagonalmatrix sparse sparsematrix": "exactlu.Matrix.from_entries(shape, {(i, j): value})",
    "rand randi random randmatrix randommatrix": "exactlu.exercise(n), or a NumPy array of integers",
    "hstack rowjoin augment horzcat concatenate": "exactlu.Matrix.hstack(A, B)",
    "vstack coljoin stack vertcat": "exactlu.Matrix.vstack(A, B)",
    "block bmat blockmatrix": "exactlu.Matrix.hstack(A, B) for each row of blocks, and then vstack",
    "eq": "text such as '2x + 3y = 5', or SymPy's own Eq",
    "nsimplify rat rats": "exactlu.Matrix(rows, floats='nearest')",
    "symbols symbol syms var rational fraction sqrt pi polynomialring": (
        "text such as '1/2 x; sqrt(2) pi', or SymPy's own objects, as entries"
    ),
    "ff finitefield gf gf2": "exactlu.GF(q)",
    "zz": "exactlu.QQ, and integer=True for solutions in integers",
    "rr cc rdf sr qqbar": "no field: the entries decide it",
    "integers integermodring": "exactlu.Zmod(n)",
    "changering convertto mod": "exactlu.Matrix(A, field=exactlu.GF(p))",
    "basering parent dtype domain": "A.field",
    "load loadtxt readcsv readmatrix mmread": "exactlu.read(path)",
    "save savetxt tocsv writematrix mmwrite": "exactlu.write(path, A)",
    "transpose t": "A.T",
    "adjoint conjugatetranspose ctranspose": "A.H",
    "c conj conjugate": "A.H.T",
    "shape size rows cols nrows ncols dimensions numel issquare": "A.shape",
    "row": "A[i]",
    "col column": "A[:, j]",
    "submatrix extract matrixfromrowsandcolumns rowdel coldel deleterows deletecolumns permute": (
        "A[rows, cols], with lists of the rows and columns to keep, in their new order"
    ),
    "diagonal": "[A[i, i] for i in range(min(A.shape))]",
    "evalf n astype double toarray todense numpy": "A.to_numpy(float) or format(A, '.3f')",
    "list": "A.tolist()",
    "flatten ravel": "[entry for row in A.tolist() for entry in row]",
    "copy": "A itself, since a Matrix never changes",
    "dot matmul multiply mtimes": "A @ B",
    "matrixpower mpower": "A ** k",
    "equals allclose arrayequal isequal": "A == B",
    "issymmetric": "A == A.T",
    "ishermitian": "A == A.H",
    "iszero iszeromatrix": "A.nnz == 0",
    "latex tolatex": "A.latex()",
    "pprint pretty show disp": "print(A)",
    "subs substitute": "A.subs({'k': 2})",
    "rowop rowswap swaprows withswappedrows addmultipleofrow rescalerow elementaryrowop": (
        "exactlu.Worksheet(A, goal='rref').apply('R2 <- R2 - 2R1')"
    ),
    "ismatrix replace simplify expand applyfunc applymap trace norm adjugate cofactor diff exp "
    "expm kron reshape qr qrdecomposition gramschmidt svd jordanform diagonalize smithform "
    "hermiteform freesymbols tomatrix doit isupper islower triu tril cond minpoly sum "
    "multiplyelementwise": "A.to_sympy(), and go on in SymPy. That drops the modulus of a finite field",
    "linalg": "exactlu itself, as in exactlu.solve(A, b)",
}
_WAY_BY_NAME = {name: way for names, way in _WAYS.items() for name in names.split()}
_WAY_BY_NAME |= {
    # These are the calls and operators that cannot work.
    "Matrix()": "Matrix(rows, field=GF(5)), with a list of rows or text such as '1 2; 3 4'",
    "zeros()": "Matrix.zeros(m, n), with both sizes",
    "subs()": "A.subs({'k': 2}), with one dict",
    "solve()": "one list for the unknowns, as in solve(equations, [x, y]), or solve(A, b)",
    "function()": "the arguments that help() lists, and name each option, as in field=GF(5)",
    "GF()": "GF(2**8) for the field with 2^8 elements",
    "field()": "Matrix(rows, field=GF(7)). An element is a plain integer or fraction",
    "mod=": "field=GF(p), or field=Zmod(n)",
    "tol=": "no tolerance, since nothing is rounded. For rounded input, there is floats='nearest'",
    "permute_l=": "P, L, U = plu(A, pivot='largest'), and then P @ L",
    "pivot=": "plu(A, pivot='largest') for partial pivoting",
    "pivots=": "echelon(A), which unpacks as R, T, pivots. rref(A) returns only R",
    "irreducible_poly=": "modulus=, as in GF(16, modulus='x^4 + x + 1')",
    "name=": "no name: the generator is always called a",
    "sparse=": "no option: sparse storage is chosen from the share of nonzeros",
    "lower=": "cholesky(A), which is lower triangular, or its H",
    "dict=": "solve(equations, [x, y]), which returns a dict",
    "dtype=": "no dtype, since entries are exact. A.to_numpy(float) gives floats",
    "method=": "explain(A, method=...) for the steps of a method. The answer is the same by any",
    "^": "** for a power, as in A ** -1",
    "~": "exactlu.inverse(A)",
    "%": "Matrix(A, field=Zmod(n))",
    "factors[]": "a factor's name, as in plu(A).L, or unpack them, as in P, L, U = plu(A)",
    "[]=": "rows = A.tolist(), change those, and build Matrix(rows): a Matrix never changes",
}
_WAY_BY_NAME |= {
    "modulus=": _WAY_BY_NAME["mod="],
    "rcond=": _WAY_BY_NAME["tol="],
    "upper=": _WAY_BY_NAME["lower="],
}


def our_way(habit: str) -> str | None:
    """Return what to use for a name, a call or an operator of another library, if that is known."""
    return _WAY_BY_NAME.get(habit) or _WAY_BY_NAME.get(
        habit.lower().replace("_", "").replace("-", "")
    )


def missing_attribute_error(owner: str, name: str) -> AttributeError:
    """Return the error for a name that `owner` lacks, with our way if another library has it."""
    way = None if name.startswith("_") else our_way(name)
    advice = f". Use {way}." if way else ""
    return AttributeError(f"{owner} has no attribute {name!r}{advice}")


def usage_error(fault: str, habit: str) -> UsageError:
    """Return the error that states a fault, and then our way for a habit in the table."""
    return UsageError(f"{fault}. Use {_WAY_BY_NAME[habit]}.")


def advising(habit: str) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Return a decorator that adds our way to the error of a call whose arguments do not fit."""

    def decorate(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        @functools.wraps(function)
        def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
            try:
                return function(*arguments, **keywords)
            except TypeError as error:
                if error.__traceback__ and error.__traceback__.tb_next:
                    raise  # The function has run, so the arguments did fit.
                known = (f"{name}=" for name in keywords if f"argument {name!r}" in str(error))
                key = next((key for key in known if key in _WAY_BY_NAME), habit)
                raise usage_error(str(error), key) from None

        return call

    return decorate


class AdvisingMetaclass(ABCMeta):
    """The metaclass of a class whose missing attributes, such as ``Matrix.eye``, get our way."""

    if not TYPE_CHECKING:  # a type checker would otherwise accept any attribute

        def __getattr__(cls, name: str) -> NoReturn:
            raise missing_attribute_error(f"type object {cls.__name__!r}", name)


class AdvisingPackage(ModuleType):
    """The class of a package that has the name of another library's function, such as ``matrix``."""

    def __call__(self, *arguments: object, **keywords: object) -> NoReturn:
        raise usage_error(f"{self.__name__} is a package", self.__name__.rpartition(".")[2])
