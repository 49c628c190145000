import datetime
import gzip
import io
import json
import os
from decimal import Decimal
from fractions import Fraction

import flint
import galois
import gmpy2
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, Dual, matrices
from sympy.polys.matrices import DomainMatrix

import exactlu as xl
from exactlu.formats.writers import write_all

CLEAN = [["3/2", -3], [4, 1250]]
MM = "%%MatrixMarket matrix "


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("files")


def read(folder, content, name="m.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return xl.read(path, **options)


@pytest.mark.parametrize(
    "content",
    [
        "1.5,-3\n4,1250",
        "\ufeff1.5,-3\r\n4,1250\r\n",
        "1.5,-3\r4,1250\r",
        "1.5\t-3\r\n4\t1250".encode("utf-16"),
        "1.5\t-3\r\n4\t1250".encode("utf-16-be"),
        "Matrice à résoudre\n1½,–3\n4,1250".encode("cp1252"),
        "# 行列\n1.5,-3\n4,1250".encode("cp932"),
        "1,5;-3\n4;1250",
        "1,5;-3;\n4;1.250,0;\n",
        "1,5;-3\n4;1\u00a0250",
        "sep=|\n1.5|-3\n4|1250",
        '"1.5","-3"\n"4","1,250"',
        '"1,5",-3\n4,1250',
        " 1.5 , -3 ,\n,,\n\n 4 , 1250 ,\n",
        ",1.5,-3\n,4,1250",
        "# made by hand\n% twice\n1.5,-3\n4,1250 # last",
        "My matrix (2 by 2,\n\n1.5,-3\n4,1250",
        "Exported:,2024-01-02\nUnits:,none\n1.5,-3\n4,1250",
        "A test matrix\n1.5 -3\n4 1250",
        "A =\n1.5 -3\n4 1250",
        "1.5 -3; 4 1250",
        "```csv\n1.5,-3\n4,1250\n```",
        ",0,1\n0,1.5,-3\n1,4,1250",
        ",a,b\nx,1.5,-3\ny,4,1250",
        '"","V1","V2"\n"1",1.5,-3\n"2",4,1250',
        '"V1" "V2"\n"1" 1.5 -3\n"2" 4 1250',
        '"V1","V2"\n1.5,-3\n4,1250',
        'Unit price,"Count,\nin all"\n1.5,-3\n4,1250',
        "[[1.5, -3], [4, 1250]]",
        '{"matrix": [[1.5, -3], [4, "1250"]]}',
        MM + "array real general\n2 2\n1.5\n4\n-3\n1.25D+03",
        MM + "coordinate real general\n%\n\n2 2 5\n1 1 1\n1 1 .5\n1 2 -3\n2 1 4\n2 2 1250",
        "2 2 M\n1 1 3/2\n1 2 -3\n2 1 4\n2 2 1250\n0 0 0\n",
        gzip.compress(b"1.5,-3\n4,1250"),
    ],
    ids=repr,
)
@pytest.mark.parametrize("name", ["m.csv", "m.dat"])
def test_ways_to_save_one_matrix(folder, content, name):
    assert read(folder, content, name) == CLEAN


def test_symbols_and_labels(folder):
    assert read(folder, "a,b\nc,d") == "a b; c d" == read(folder, "a;b\nc;d")
    assert read(folder, "a + b,f(x, y)\n1,2") == [["a+b", "f(x,y)"], [1, 2]]
    assert read(folder, "k,1,1\n1,k,1\n1,1,k").shape == (3, 3)
    assert read(folder, "0,1\n1,0") == "0 1; 1 0"
    assert read(folder, "x,y\n1,2", header=True) == "1 2"
    assert read(folder, "x,y\n1,2", header=False) == "x y; 1 2"
    assert read(folder, "x,1\ny,2", index=True) == "1; 2"
    assert read(folder, "id,a\nx,1\ny,2", header=True, index=True) == "1; 2"
    assert read(folder, "1;2;3") == "1 2 3" and read(folder, "1;2;3", "m.txt") == "1; 2; 3"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n1,2\n3,4", "header=True"),
        ("col1,col2\na,1\n2,b", "header=True"),
        ("0,1,2\n1,2,3\n4,5,6\n7,8,9", "header=True"),
        (",x,y", "header=True"),
        ("x,1\ny,2", "index=True"),
        ("1,2,3\n4,,6", "line 2, column 2: the cell is empty"),
        (",2\n3,4", "line 1, column 1"),
        ("1,2\n3,", "line 2, column 2"),
        ("1,2\n\n3", "line 3 has 1 entry"),
        ("1,NA\n3,4", "missing"),
        ("1,2\n3,n/a", "missing"),
        ("1,2\n#DIV/0!,4", "line 2, column 1"),
        ("1,2-Jan\n3,4", "date"),
        ("1,2024-01-02\n3,4", "date"),
        ("1,(2)\n3,4", "negative"),
        ('1,"1,250"\n3,4', "thousands"),
        ("1,5;1.250\n3;4", "thousands"),
        ('1,"2\n3,4', "never closed"),
        ("", "no entries"),
        (b"\x00\x01\x02\x03\xff", "not text"),
        (gzip.compress(b"1 2")[:-4], "gzip"),
        ('{"version": 2, "matrix": [[1]]}', "Upgrade"),
        ('{"L": [[1]], "U": [[1]]}', "several matrices"),
        ('{"matrix": [[1]', "line 1"),
        (MM + "coordinate real general\n2 2 2\n1 1 1", "ends after 1 of its 2"),
        (MM + "coordinate real general\n2 2 1\n1 1", "line 3"),
        (MM + "coordinate real general\n2 2 1\n3 1 1", "line 3.*no place"),
        (MM + "coordinate real general\n2 2 1\n1 1 1\n2 2 1", "more than"),
        (MM + "coordinate real general\n2 2 1\n1 1 nan", "finite"),
        (MM + "coordinate integer general\n1 1 1\n1 1 .5", "not an integer"),
        (MM + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "mirror"),
        (MM + "coordinate real skew-symmetric\n2 2 1\n1 1 1", "diagonal"),
        (MM + "coordinate complex hermitian\n2 2 1\n1 1 1 1", "diagonal"),
        (MM + "array real symmetric\n2 3", "square"),
        (MM + "array pattern general\n1 1", "pattern"),
        (MM + "dense real general\n1 1", "header"),
        (MM + "array real general\n900000 900000\n1", "ends after 1"),
        (MM + "coordinate real general\n99999999999 9 0", "dimension"),
        ("2 2 M\n1 1 1\n", "cut short"),
    ],
    ids=repr,
)
def test_refusals_name_the_file_and_the_cause(folder, content, message):
    with pytest.raises(xl.InputError, match=f"m.csv.*{message}"):
        read(folder, content)


def test_missing_files_and_bombs(folder):
    for path in (folder / "absent.csv", folder):
        with pytest.raises(xl.InputError, match="file"):
            xl.read(path)
    with xl.limits(bytes=10**5), pytest.raises(xl.LimitError):
        read(folder, gzip.compress(b"0 " * 10**6))


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("kind", [int, float, complex])
@pytest.mark.parametrize("wrap", [np.array, scipy.sparse.coo_array])
def test_matrix_market_as_scipy_writes_and_reads_it(folder, symmetry, kind, wrap):
    B = np.arange(9).reshape(3, 3) ** 2 * {int: 1, float: 0.25, complex: 1 + 0.5j}[kind]
    B = {
        "general": B,
        "symmetric": B + B.T,
        "skew-symmetric": B - B.T,
        "hermitian": B + B.conj().T,
    }[symmetry]
    scipy.io.mmwrite(folder / "s.mtx", wrap(B), symmetry=symmetry)
    A = xl.read(folder / "s.mtx")
    assert B.tolist() == A
    xl.write(folder / "s.mtx", A)
    assert (scipy.io.mmread(folder / "s.mtx", spmatrix=False).toarray() == B).all()


def test_pattern(folder):
    assert read(folder, MM + "coordinate pattern symmetric\n2 2 1\n2 1") == "0 1; 1 0"


@given(
    matrices(most=4), st.sampled_from([".txt", ".csv", ".tsv", ".json", ".mtx", ".sms", ".csv.gz"])
)
def test_round_trips(folder, A, suffix):
    path = folder / f"round{suffix}"
    if suffix in (".mtx", ".sms") and A.field is xl.QQ:
        A = 6**12 * A if suffix == ".sms" else 3**12 * A
    xl.write(path, A)
    back = xl.read(path, A.field if suffix == ".sms" else None)
    assert back == A and back.field == A.field


x = sympy.Symbol("x", positive=True)
AWKWARD = [
    xl.Matrix("a b; 1 2"),
    xl.Matrix("0 1 2; 1 0 0; 0 1 0; 0 0 1"),
    xl.Matrix("-a; -1/2; 3"),
    xl.Matrix("2 2 M; 1 1 1; 0 0 0"),
    xl.Matrix("x 1/(x+1)", "GF(7)"),
    xl.Matrix("1 a", "GF(2^8, modulus=283)"),
    xl.Matrix("exp(1) E I pi diff(q(t),t,2) f(s,t) cos(pi/7)"),
    xl.Matrix([[10**5000, Fraction(1, 10**5000)]]),
    xl.Matrix([[x, sympy.Function("g", real=True)(x)]]),
    xl.Matrix([[sympy.Symbol("i")]]),
    xl.Matrix([[sympy.Symbol("I") + sympy.I, sympy.Symbol("pi") * sympy.pi, sympy.Symbol("nan")]]),
    xl.Matrix(
        [[sympy.Symbol(name) for name in ("=1+1", "a b", 'c,"d', "e;@f", "<script>", "a_%&#", "`")]]
    ),
]


@pytest.mark.parametrize("A", AWKWARD, ids=range(len(AWKWARD)))
@pytest.mark.parametrize("suffix", [".txt", ".csv", ".tsv", ".json"])
def test_awkward_round_trips(folder, A, suffix):
    xl.write(folder / f"a{suffix}", A)
    assert xl.read(folder / f"a{suffix}").tolist() == A.tolist()
    if suffix == ".csv":
        cells = pd.read_csv(folder / "a.csv", header=None, dtype=str, comment=None, skiprows=lambda k: False,
                            names=range(9)).to_numpy().ravel()  # fmt: skip
        assert not [
            c for c in cells if isinstance(c, str) and c[0] in "=+-@" and not c[1:].isdigit()
        ]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda path: path.name
)
def test_files_of_version_1_still_open(path):
    if path.stem == "factors":
        document = json.loads(path.read_text())
        P, L, U = (xl.Matrix({**document, "matrix": document[name]}) for name in "PLU")
        assert P @ L @ U == xl.Matrix("0 x; 3 1", "GF(7)")
        return
    expected = {
        "own": xl.Matrix("1/2 r", Dual()),
        "functions": xl.Matrix("`sin`(t) diff(q(t),t) sin(t)"),
        "rational": xl.Matrix("1/2 -3; 0 5/4"),
        "integer": xl.Matrix("1 -3; 0 5"),
        "finite": xl.Matrix("1 200; 0 5", "GF(2^8, modulus=283)"),
        "symbolic": xl.Matrix([[x, sympy.Symbol("i")], [sympy.E, -sympy.sqrt(2)]]),
        "empty": xl.Matrix.zeros(0, 4),
    }[path.stem]
    assert xl.read(path, Dual() if path.stem == "own" else None) == expected


def test_writing_is_whole_or_nothing(tmp_path, monkeypatch):
    path = tmp_path / "a.mtx"
    xl.write(path, "1 2")
    for A in ("1 1/3", "1 x"):
        with pytest.raises(xl.InputError, match=r"row 1, column 2.*plain text"):
            xl.write(path, A)
    with pytest.raises(xl.InputError, match="read back"):
        xl.write(tmp_path / "a.txt", [[sympy.Dummy("x")]])
    with pytest.raises(xl.InputError, match="extension"):
        xl.write(tmp_path / "a.doc", "1")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(xl.InputError, match="No space"):
        xl.write(path, "3 4")
    assert list(tmp_path.iterdir()) == [path] and xl.read(path) == "1 2"


def workbook(folder, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(folder / "w.xlsx")
    return folder / "w.xlsx"


def test_workbooks(folder):
    data = [[None, 1.5, -3], [None, "4", 1250]]
    assert (
        xl.read(
            workbook(folder, [["Some notes"]], [["# Exported: today"], ["My matrix"], [], *data])
        )
        == CLEAN
    )
    pd.DataFrame([[1.5, -3], [4, 1250]]).to_excel(folder / "p.xlsx")
    assert xl.read(folder / "p.xlsx") == CLEAN
    for value, message in (
        (datetime.date(2024, 1, 2), "date"),
        ("=1/2", "formula"),
        (1 / 3, "rounded"),
        (None, "empty"),
    ):
        with pytest.raises(xl.InputError, match=f"cell B2.*{message}"):
            xl.read(workbook(folder, [[1, 2], [3, value]]))
    with pytest.raises(xl.InputError, match="several sheets"):
        xl.read(workbook(folder, [[1]], [[2]]))


def test_npy(folder):
    for array in (
        np.array([[1.5, -3], [4, 1250]], order="F"),
        np.array([[1.5, -3], [4, 1250]], ">f4"),
    ):
        np.save(folder / "a.npy", array)
        assert xl.read(folder / "a.npy") == CLEAN
    with pytest.raises(xl.InputError, match="cut short"):
        read(folder, (folder / "a.npy").read_bytes()[:-1])
    np.save(folder / "a.npy", np.array([[Fraction(1, 2)]]))
    with pytest.raises(xl.InputError, match="pickled"):
        xl.read(folder / "a.npy")


@pytest.mark.parametrize(
    "data",
    [
        sympy.Matrix([[sympy.Rational(3, 2), -3], [4, 1250]]),
        sympy.SparseMatrix([[1.5, -3], [4, 1250]]),
        DomainMatrix.from_Matrix(sympy.Matrix([[sympy.Rational(3, 2), -3], [4, 1250]])),
        np.array([[1.5, -3], [4, 1250]], np.float32),
        np.array([[1.5, -3], [4, 1250]], np.complex64),
        np.array([["3/2", -3], [4, 1250]], object),
        np.array([["3/2", "-3"], ["4", "1250"]]),
        [np.array([1.5, -3]), (4, np.int16(1250))],
        scipy.sparse.csr_matrix([[1.5, -3], [4, 1250]]),
        scipy.sparse.dok_array(np.array([[1.5, -3], [4, 1250]], np.float32)),
        pd.DataFrame({"a": [1.5, 4], "b": pd.array([-3, 1250], "Int64")}),
        flint.fmpq_mat([[flint.fmpq(3, 2), -3], [4, 1250]]),
        [[Decimal("1.5"), gmpy2.mpz(-3)], [gmpy2.mpq(4), flint.fmpz(1250)]],
        [[gmpy2.mpfr(1.5), sympy.ZZ(-3)], [sympy.QQ(4), sympy.Integer(1250)]],
        (iter(row) for row in CLEAN),
    ],
    ids=lambda data: type(data).__name__,
)
def test_other_libraries(data):
    A = xl.Matrix(data)
    assert A == CLEAN and A.field is xl.QQ


def test_other_libraries_keep_their_fields_and_their_digits():
    aes = galois.GF(2**8, irreducible_poly=283, compile="python-calculate")
    for data in (aes([[2, 3]]), [[aes(2), aes(3)]]):
        assert xl.Matrix(data).field == xl.GF(2**8, 283)
    sevens = (
        flint.nmod_mat([[2, 10]], 7),
        flint.fmpz_mod_mat([[2, 10]], flint.fmpz_mod_ctx(7)),
        [[flint.nmod(2, 7), 3]],
        [[flint.fmpz_mod_ctx(7)(2), 3]],
        DomainMatrix.from_list([[2, 3]], sympy.GF(7)),
    )
    assert all(xl.Matrix(data) == xl.Matrix("2 3", "GF(7)") for data in sevens)
    for data, field in (
        (aes([[1]]), "GF(2^8)"),
        (flint.nmod_mat([[1]], 9), None),
        (sevens[0], "QQ"),
    ):
        with pytest.raises(xl.InputError):
            xl.Matrix(data, field)
    for n in (2, 40):
        for value in (np.int64(2**63 - 1), np.int64(-(2**63)), np.uint64(2**64 - 1)):
            array = np.diag([value] * n)
            assert (
                xl.det(array) == int(value) ** n
                and (xl.Matrix(array) @ array)[0, 0] == int(value) ** 2
            )
            assert xl.det(array, field="GF(101)") == int(value) ** n % 101
        assert xl.Matrix(np.eye(n, dtype=bool)) == xl.Matrix.identity(n)
    assert xl.Matrix(pd.DataFrame({"a": [2**62 + 1], "b": [0.5]}))[0, 0] == 2**62 + 1
    for data in (np.array([[1, np.nan]]), scipy.sparse.coo_array([[0, np.inf]]), pd.DataFrame([[1, pd.NA]]),
                 np.ma.array([[1, 2]], mask=[[0, 1]])):  # fmt: skip
        with pytest.raises(xl.InputError, match="row 1, column 2"):
            xl.Matrix(data)


def _npy():
    stream = io.BytesIO()
    np.save(stream, np.eye(2))
    return stream.getvalue()


SEEDS = [path.read_bytes() for path in sorted((ROOT / "tests" / "stored").iterdir())]
SEEDS += [_npy(), gzip.compress(b"1,2"), b'Title\n,a,b\nx,"1,5",2\ny,3,4', b"PK\x03\x04"]
SEEDS += [json.dumps({"shape": [1, 1], "entries": [[0, 0, "1"]]}).encode()]
PIECES = st.binary(max_size=3) | st.sampled_from([bytes([k]) for k in b'019,;\t\n "[]{}-x|'])


@settings(max_examples=max(500, settings().max_examples))
@given(st.sampled_from([b"", *SEEDS]), st.lists(st.tuples(st.integers(0, 200), st.integers(0, 9), PIECES)),
       st.sampled_from([None, True, False]), st.sampled_from([None, True, False]))  # fmt: skip
def test_any_bytes_are_a_matrix_or_an_input_error(folder, data, edits, header, index):
    for at, length, piece in edits:
        at %= len(data) + 1
        data = data[:at] + piece + data[at + length :]
    try:
        assert isinstance(read(folder, data, header=header, index=index), xl.Matrix)
    except xl.InputError as error:
        assert str(error)


def test_a_solution_is_written_as_a_column(tmp_path):
    xl.write(tmp_path / "x.csv", xl.solve("1 2; 3 4", [1, 1]))
    assert xl.read(tmp_path / "x.csv") == "-1; 1"


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.txt", "a.mtx"])
def test_a_file_over_a_users_field_needs_that_field(tmp_path, name):
    A = xl.Matrix("1 2; 3 4", Dual())
    xl.write(tmp_path / name, A)
    assert xl.read(tmp_path / name, Dual()) == A
    with pytest.raises(xl.InputError, match="Dual.*field="):
        xl.read(tmp_path / name)


def test_text_that_a_users_field_cannot_read_is_not_written(tmp_path):
    class Mute(Dual):
        to_text = xl.Field.to_text

    with pytest.raises(xl.InputError, match="to_text"):
        xl.write(tmp_path / "a.csv", xl.Matrix("1 r", Mute()))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (["Ann", "Bob"], "set_index"),
        (["1/15/2020", "1"], "row 1, column 1: .* date"),
        (["1", "2020-01"], "row 2, column 1: .* date"),
        (["1", "N/A"], "missing"),
    ],
)
def test_the_text_in_a_frame_is_guarded_as_in_a_table(column, message):
    with pytest.raises(xl.InputError, match=message):
        xl.Matrix(pd.DataFrame({"u": column, "v": [1, 2]}))
    assert xl.Matrix(pd.DataFrame({"u": ["a", "1/2"], "v": [1, 2]})) == "a 1; 1/2 2"


def test_vectors_of_other_libraries():
    A = "1 0; 0 2"
    for b in (scipy.sparse.coo_array(np.array([1, 2])), np.array([1, 2]), pd.Series([1, 2])):
        assert xl.solve(A, b) == [1, 1]


def test_what_is_no_matrix_is_named():
    with pytest.raises(xl.InputError, match="several matrices"):
        xl.Matrix(xl.plu("1 2; 3 4"))
    with pytest.raises(xl.InputError, match="from_entries"):
        xl.Matrix({(0, 0): 1})


def test_sms_holds_integers_only(tmp_path):
    xl.write(tmp_path / "a.sms", "0 -3; 10^30 0")
    assert xl.read(tmp_path / "a.sms") == "0 -3; 10^30 0"
    with pytest.raises(xl.InputError, match="row 1, column 2"):
        xl.write(tmp_path / "a.sms", "1 1/2")


def test_several_files_are_all_put_back_when_the_last_fails(tmp_path, monkeypatch):
    old, new, last = (tmp_path / name for name in "abc")
    old.write_text("before")
    replace = type(old).replace

    def failing(source, target):
        if target == last:
            raise OSError(28, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(type(old), "replace", failing)
    with pytest.raises(xl.InputError, match="No space"):
        write_all(dict.fromkeys((old, new, last), "after"))
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "before"


def test_galois_scalars_keep_their_field_in_a_large_list():
    three = galois.GF(7)(3)
    rows = [[0 if i == j else three for j in range(36)] for i in range(36)]
    assert xl.Matrix(rows).field == xl.GF(7) and xl.rank(rows) == 35
