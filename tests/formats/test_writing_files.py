"""Writing matrices to files, and reading them back."""

import json
import os
from fractions import Fraction

import pandas as pd
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support.places import ROOT
from support.samples import Sqrt5Field, matrices

import exactlu as xl
from exactlu.formats.writers import write_files_atomically


@given(
    matrices(most=4), st.sampled_from([".txt", ".csv", ".tsv", ".json", ".mtx", ".sms", ".csv.gz"])
)
def test_a_written_matrix_reads_back_with_its_field(folder, A, suffix):
    path = folder / f"round{suffix}"
    if suffix in (".mtx", ".sms") and A.field is xl.QQ:
        A = 6**12 * A if suffix == ".sms" else 3**12 * A
    xl.write(path, A)
    read_back = xl.read(path, A.field if suffix == ".sms" else None)
    assert read_back == A
    assert read_back.field == A.field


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
def test_awkward_entries_read_back_and_are_no_spreadsheet_formulas(folder, A, suffix):
    xl.write(folder / f"a{suffix}", A)
    assert xl.read(folder / f"a{suffix}").tolist() == A.tolist()
    if suffix == ".csv":
        cells = pd.read_csv(folder / "a.csv", header=None, dtype=str, comment=None, skiprows=lambda k: False,
                            names=range(9)).to_numpy().ravel()  # fmt: skip
        assert not [
            cell
            for cell in cells
            if isinstance(cell, str) and cell[0] in "=+-@" and not cell[1:].isdigit()
        ]


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "stored").iterdir()), ids=lambda path: path.name
)
def test_stored_files_still_open(path):
    if path.stem == "steps":
        A = [[f"a{i}{j}" if i != j else f"sin(q{i}(t))" for j in range(4)] for i in range(4)]
        assert xl.Matrix(A) @ xl.read(path) == "1; 0; p^2; 1/3"
        return
    if path.stem == "factors":
        document = json.loads(path.read_text())
        P, L, U = (xl.Matrix({**document, "matrix": document[name]}) for name in "PLU")
        assert P @ L @ U == xl.Matrix("0 x; 3 1", "GF(7)")
        return
    expected = {
        "own": xl.Matrix("1/2 r", Sqrt5Field()),
        "functions": xl.Matrix("`sin`(t) diff(q(t),t) sin(t)"),
        "rational": xl.Matrix("1/2 -3; 0 5/4"),
        "integer": xl.Matrix("1 -3; 0 5"),
        "finite": xl.Matrix("1 200; 0 5", "GF(2^8, modulus=283)"),
        "symbolic": xl.Matrix([[x, sympy.Symbol("i")], [sympy.E, -sympy.sqrt(2)]]),
        "empty": xl.Matrix.zeros(0, 4),
    }[path.stem]
    assert xl.read(path, Sqrt5Field() if path.stem == "own" else None) == expected


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    path = tmp_path / "a.mtx"
    xl.write(path, "1 2")
    for A in ("1 1/3", "1 x"):
        with pytest.raises(xl.InputError, match=r"row 1, column 2.*plain text"):
            xl.write(path, A)
    with pytest.raises(xl.InputError, match="read back"):
        xl.write(tmp_path / "a.txt", [[sympy.Dummy("x")]])
    with pytest.raises(xl.InputError, match="extension"):
        xl.write(tmp_path / "a.doc", "1")

    def fail_with_full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail_with_full_disk)
    with pytest.raises(xl.InputError, match="No space"):
        xl.write(path, "3 4")
    assert list(tmp_path.iterdir()) == [path]
    assert xl.read(path) == "1 2"


def test_a_solution_is_written_as_a_column(tmp_path):
    xl.write(tmp_path / "x.csv", xl.solve("1 2; 3 4", [1, 1]))
    assert xl.read(tmp_path / "x.csv") == "-1; 1"


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.txt", "a.mtx"])
def test_a_file_over_a_users_field_needs_that_field(tmp_path, name):
    A = xl.Matrix("1 2; 3 4", Sqrt5Field())
    xl.write(tmp_path / name, A)
    assert xl.read(tmp_path / name, Sqrt5Field()) == A
    with pytest.raises(xl.InputError, match="Sqrt5Field.*field="):
        xl.read(tmp_path / name)


def test_text_that_a_users_field_cannot_read_is_not_written(tmp_path):
    class FieldWithoutText(Sqrt5Field):
        to_text = xl.Field.to_text

    with pytest.raises(xl.InputError, match="to_text"):
        xl.write(tmp_path / "a.csv", xl.Matrix("1 r", FieldWithoutText()))
    assert not list(tmp_path.iterdir())


def test_sms_holds_integers_only(tmp_path):
    xl.write(tmp_path / "a.sms", "0 -3; 10^30 0")
    assert xl.read(tmp_path / "a.sms") == "0 -3; 10^30 0"
    with pytest.raises(xl.InputError, match="row 1, column 2"):
        xl.write(tmp_path / "a.sms", "1 1/2")


def test_several_files_are_all_restored_when_the_last_fails(tmp_path, monkeypatch):
    old, new, last = (tmp_path / name for name in "abc")
    old.write_text("before")
    replace = type(old).replace

    def replace_all_but_last(source, target):
        if target == last:
            raise OSError(28, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(type(old), "replace", replace_all_but_last)
    with pytest.raises(xl.InputError, match="No space"):
        write_files_atomically(dict.fromkeys((old, new, last), "after"))
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "before"
