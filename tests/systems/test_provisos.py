"""What an answer with symbols assumes is stated, and covers every denominator that it shows."""

import pytest
import sympy

import exactlu as xl

p, x = sympy.symbols("p x")
SOLVABLE_AT_ZERO = "p*x = 0, x = 1"


@pytest.mark.parametrize("expand", [True, False])
def test_the_error_states_what_it_assumes(expand):
    with pytest.raises(xl.InconsistentSystemError, match="no solution, provided p ≠ 0"):
        xl.solve(SOLVABLE_AT_ZERO, unknowns="x", expand=expand)


def test_the_error_states_both_the_exception_and_the_proviso():
    with pytest.raises(xl.InconsistentSystemError, match="unless q = 0, provided p ≠ 0"):
        xl.solve("p*x = 0, x = q", unknowns="x")


def test_the_error_has_no_proviso_if_nothing_is_assumed():
    with pytest.raises(xl.InconsistentSystemError, match="no solution: "):
        xl.solve("x + p*y = 0, x + p*y = 1", unknowns="x y")


@pytest.mark.parametrize("function", [xl.solution_set, xl.explain])
def test_the_printed_result_states_what_it_assumes(function):
    text = str(function(SOLVABLE_AT_ZERO, unknowns="x"))
    assert "p ≠ 0" in text.partition("has no solution")[2]


def test_the_command_states_what_it_assumes(run):
    assert "p ≠ 0" in run("solve", SOLVABLE_AT_ZERO, "--unknowns", "x", status=1)


def test_the_conditions_of_an_inconsistent_system_cover_its_null_space():
    assert x in xl.solution_set("x 2 2; x 2 2", [0, 1], expand=False).conditions


@pytest.mark.parametrize("A", ["x 1 1; p 0 1; 1 2 3", "0 x 1; x 1 1; 1 2 3", "x p 1; 1 0 1; 1 2 3"])
def test_the_conditions_of_a_block_factorization_cover_its_formulas(A):
    factors = xl.block_ldu(A, 2, expand=False)
    for point in ({x: 0, p: 1}, {x: 1, p: 0}):
        if all(condition.subs(point) != 0 for condition in factors.conditions):
            assert not any(M.to_sympy().subs(point).has(sympy.nan, sympy.zoo) for M in factors)
