"""Reading matrices from files."""

import datetime
import gzip
import io
import json
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from support.places import ROOT

import exactlu as xl

EXPECTED = [["3/2", -3], [4, 1250]]


BANNER = "%%MatrixMarket matrix "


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
        BANNER + "array real general\n2 2\n1.5\n4\n-3\n1.25D+03",
        BANNER + "coordinate real general\n%\n\n2 2 5\n1 1 1\n1 1 .5\n1 2 -3\n2 1 4\n2 2 1250",
        "2 2 M\n1 1 3/2\n1 2 -3\n2 1 4\n2 2 1250\n0 0 0\n",
        gzip.compress(b"1.5,-3\n4,1250", mtime=0),
    ],
    ids=repr,
)
@pytest.mark.parametrize("name", ["m.csv", "m.dat"])
def test_every_file_format_gives_the_same_matrix(folder, content, name):
    assert read(folder, content, name) == EXPECTED


def test_a_first_row_of_symbols_or_numbers_is_data(folder):
    assert read(folder, "a,b\nc,d") == "a b; c d"
    assert read(folder, "a;b\nc;d") == "a b; c d"
    assert read(folder, "a + b,f(x, y)\n1,2") == [["a+b", "f(x,y)"], [1, 2]]
    assert read(folder, "k,1,1\n1,k,1\n1,1,k").shape == (3, 3)
    assert read(folder, "0,1\n1,0") == "0 1; 1 0"


def test_header_and_index_say_which_cells_are_labels(folder):
    assert read(folder, "x,y\n1,2", header=True) == "1 2"
    assert read(folder, "x,y\n1,2", header=False) == "x y; 1 2"
    assert read(folder, "x,1\ny,2", index=True) == "1; 2"
    assert read(folder, "id,a\nx,1\ny,2", header=True, index=True) == "1; 2"


def test_the_extension_decides_whether_semicolons_end_rows(folder):
    assert read(folder, "1;2;3") == "1 2 3"
    assert read(folder, "1;2;3", "m.txt") == "1; 2; 3"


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
        (gzip.compress(b"1 2", mtime=0)[:-4], "gzip"),
        ('{"version": 3, "matrix": [[1]]}', "Upgrade"),
        ('{"L": [[1]], "U": [[1]]}', "several matrices"),
        ('{"matrix": [[1]', "line 1"),
        (BANNER + "coordinate real general\n2 2 2\n1 1 1", "ends after 1 of its 2"),
        (BANNER + "coordinate real general\n2 2 1\n1 1", "line 3"),
        (BANNER + "coordinate real general\n2 2 1\n3 1 1", "line 3.*no place"),
        (BANNER + "coordinate real general\n2 2 1\n1 1 1\n2 2 1", "more than"),
        (BANNER + "coordinate real general\n2 2 1\n1 1 nan", "finite"),
        (BANNER + "coordinate integer general\n1 1 1\n1 1 .5", "not an integer"),
        (BANNER + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "mirror"),
        (BANNER + "coordinate real skew-symmetric\n2 2 1\n1 1 1", "diagonal"),
        (BANNER + "coordinate complex hermitian\n2 2 1\n1 1 1 1", "diagonal"),
        (BANNER + "array real symmetric\n2 3", "square"),
        (BANNER + "array pattern general\n1 1", "pattern"),
        (BANNER + "dense real general\n1 1", "header"),
        (BANNER + "array real general\n900000 900000\n1", "ends after 1"),
        (BANNER + "coordinate real general\n99999999999 9 0", "dimension"),
        ("2 2 M\n1 1 1\n", "cut short"),
    ],
    ids=repr,
)
def test_refusals_name_the_file_and_the_cause(folder, content, message):
    with pytest.raises(xl.InputError, match=f"m.csv.*{message}"):
        read(folder, content)


def test_a_missing_file_or_a_folder_is_refused(folder):
    for path in (folder / "absent.csv", folder):
        with pytest.raises(xl.InputError, match="file"):
            xl.read(path)


def test_a_file_that_unpacks_beyond_the_limit_is_refused(folder):
    with xl.limits(bytes=10**5), pytest.raises(xl.LimitError):
        read(folder, gzip.compress(b"0 " * 10**6))


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
@pytest.mark.parametrize("kind", [int, float, complex])
@pytest.mark.parametrize("wrap", [np.array, scipy.sparse.coo_array])
def test_matrix_market_files_are_exchanged_with_scipy(folder, symmetry, kind, wrap):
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


def test_a_matrix_market_pattern_has_entries_of_one(folder):
    assert read(folder, BANNER + "coordinate pattern symmetric\n2 2 1\n2 1") == "0 1; 1 0"


def save_workbook(folder, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(folder / "w.xlsx")
    return folder / "w.xlsx"


def test_a_workbook_is_read_without_its_titles_and_labels(folder):
    data = [[None, 1.5, -3], [None, "4", 1250]]
    assert (
        xl.read(
            save_workbook(
                folder, [["Some notes"]], [["# Exported: today"], ["My matrix"], [], *data]
            )
        )
        == EXPECTED
    )
    pd.DataFrame([[1.5, -3], [4, 1250]]).to_excel(folder / "p.xlsx")
    assert xl.read(folder / "p.xlsx") == EXPECTED


def test_an_unusable_workbook_cell_is_refused_by_name(folder):
    for value, message in (
        (datetime.date(2024, 1, 2), "date"),
        ("=1/2", "formula"),
        (1 / 3, "rounded"),
        (None, "empty"),
    ):
        with pytest.raises(xl.InputError, match=f"cell B2.*{message}"):
            xl.read(save_workbook(folder, [[1, 2], [3, value]]))


def test_a_workbook_with_several_tables_is_refused(folder):
    with pytest.raises(xl.InputError, match="several sheets"):
        xl.read(save_workbook(folder, [[1]], [[2]]))


def test_npy_files_are_read_unless_truncated_or_pickled(folder):
    for array in (
        np.array([[1.5, -3], [4, 1250]], order="F"),
        np.array([[1.5, -3], [4, 1250]], ">f4"),
    ):
        np.save(folder / "a.npy", array)
        assert xl.read(folder / "a.npy") == EXPECTED
    with pytest.raises(xl.InputError, match="cut short"):
        read(folder, (folder / "a.npy").read_bytes()[:-1])
    np.save(folder / "a.npy", np.array([[Fraction(1, 2)]]))
    with pytest.raises(xl.InputError, match="pickled"):
        xl.read(folder / "a.npy")


def npy_bytes():
    stream = io.BytesIO()
    np.save(stream, np.eye(2))
    return stream.getvalue()


SAMPLE_FILES = [path.read_bytes() for path in sorted((ROOT / "tests" / "stored").iterdir())]


SAMPLE_FILES += [
    npy_bytes(),
    gzip.compress(b"1,2", mtime=0),
    b'Title\n,a,b\nx,"1,5",2\ny,3,4',
    b"PK\x03\x04",
]


SAMPLE_FILES += [json.dumps({"shape": [1, 1], "entries": [[0, 0, "1"]]}).encode()]


INSERTIONS = st.binary(max_size=3) | st.sampled_from([bytes([k]) for k in b'019,;\t\n "[]{}-x|'])


@settings(max_examples=max(500, settings().max_examples))
@given(
    st.sampled_from([b"", *SAMPLE_FILES]),
    st.lists(st.tuples(st.integers(0, 200), st.integers(0, 9), INSERTIONS)),
    st.sampled_from([None, True, False]),
    st.sampled_from([None, True, False]),
)
@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
def test_any_bytes_are_a_matrix_or_an_input_error(folder, data, edits, header, index):
    for offset, length, insertion in edits:
        offset %= len(data) + 1
        data = data[:offset] + insertion + data[offset + length :]
    try:
        assert isinstance(read(folder, data, header=header, index=index), xl.Matrix)
    except xl.InputError as error:
        assert str(error)
