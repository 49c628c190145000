import flint
import pytest
import sympy

import exactlu as xl


@pytest.mark.filterwarnings("ignore::exactlu.AmbiguousInputWarning")
def test_a_value_brings_its_field_and_an_invalid_one_is_refused():
    assert xl.Matrix("x+5").subs({"x": flint.nmod(3, 7)}) == xl.Matrix("1", "GF(7)")
    for text, values in [("max(x,1)", {"x": "I"}), ("x", {"x": "1/0"}), ("x", {1: 1})]:
        with pytest.raises(xl.InputError):
            xl.Matrix(text).subs(values)
    with pytest.raises(xl.InputError, match="Write I"):
        xl.solve("i 0; 0 1", "i x")


def test_subs_leaves_bound_variables_alone():
    x, y = sympy.symbols("x y")
    assert xl.Matrix("x*CRootOf(x^5-x-1,0)").subs({"x": 2}) == "2*CRootOf(x^5-x-1,0)"
    assert xl.Matrix("diff(x*y,x)").subs({"y": "x"}) == "x"
    assert xl.Matrix("diff(f(x,y),x)").subs({"x": "y", "y": "x"}) == "diff(f(y,x),y)"
    assert xl.Matrix([[sympy.Sum(x * y, (x, 0, 3))]]).subs({y: x}) == "6*x"
    assert xl.Matrix("diff(q(x),x) q(x)").subs({sympy.Function("q")(x): "x^2", x: 3}) == "6 9"
    with pytest.raises(xl.InputError, match="mix x"):
        xl.Matrix("diff(f(x,y),x)").subs({"y": "x"})


def test_subs_for_functions_is_simultaneous_too():
    t, a = sympy.symbols("t a")
    p, q = sympy.Function("p")(t), sympy.Function("q")(t)
    assert xl.Matrix([[p, q]]).subs({p: p - q, q: p + q}) == [[p - q, p + q]]
    assert xl.Matrix([[p, a]]).subs({p: a * t, a: 2 * a}) == [[a * t, 2 * a]]
    assert xl.Matrix([[p.diff(t)]]).subs({t: 0}).subs({p: t**2 + t}) == [[1]]
    assert xl.Matrix([[sympy.Integral(a * p, (t, 0, 1))]]).subs({a: 2}) == [
        [sympy.Integral(2 * p, (t, 0, 1))]
    ]
    with pytest.raises(xl.InputError, match="undefined"):
        xl.Matrix([[p / q]]).subs({p: 0, q: 0})


def test_subs_modulo_p_does_not_cancel_zeros():
    A = xl.Matrix("(x+1)/(y+1)", "GF(7)")
    assert A.subs({"x": 1, "y": 2}) == [[3]]
    assert A.subs({"x": 0}) == "1/(y+1)"
    with pytest.raises(xl.InputError, match="zero"):
        A.subs({"x": 6, "y": 6})
