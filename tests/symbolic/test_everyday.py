"""Entries that people really use are decided, and related ones are never taken as independent."""

import pickle

import pytest
import sympy
from sympy.physics import units

import exactlu as xl

UNITS = "km meter newton kg second joule ohm volt ampere hour inch degree".split()
NAMES = {
    **{name: getattr(units, name) for name in UNITS},
    **dict(zip("ijkn", sympy.symbols("i j k n", integer=True))),
    "N": sympy.Symbol("N", integer=True, positive=True),
    "p": sympy.Symbol("p", positive=True),
    "r": sympy.Symbol("r", real=True),
    "X": sympy.IndexedBase("X"),
    "Y": sympy.IndexedBase("Y"),
    "M": sympy.MatrixSymbol("M", 3, 3),
    "f": sympy.Function("f"),
    "g": sympy.Function("g"),
}  # fmt: skip
NONZERO = """newton; km - meter; kg*meter/second - newton; 3*inch + x*meter; sin(30*degree)
    X[n]; X[n] - X[n+1]; X[i,j] - X[j,i]; X[-1] - X[1]; X[n] - X[k]; M[i,j]; M[0,1] - M[1,0]
    Sum(X[k],(k,1,n)); Sum(X[k]**2,(k,1,N))*N - Sum(X[k],(k,1,N))**2; Sum(f(k),(k,0,oo))
    Sum(X[k]*x**k,(k,0,oo)); Sum(X[k]*Y[n-k],(k,-oo,oo)); Sum(1/k,(k,1,N)); Sum(x**k,(k,0,N))
    Sum(X[i,j],(i,1,N),(j,1,N)); Sum(X[k],(k,1,1000)); Product(X[k],(k,1,n)); Product(1-f(k),(k,1,N))
    Integral(f(x),(x,0,1)); Integral(f(x),x); Integral(f(x)*g(t-x),(x,0,t)); Integral(f(x)*exp(-s*x),(x,0,oo))
    Integral(f(x,y),(x,0,1),(y,0,1)); Integral(exp(-x**2),(x,0,1)); Integral(f(x).diff(x)**2,(x,0,p))
    Derivative(f(x),(x,n)); f(x).diff(x).subs(x,0); f(g(x)).diff(x); f(x)-f(y); f(0); f(x+1)-f(x)
    Max(p-100,0); Max(r,10**6)-10**6; Min(r+1000,0); Max(x,y,z)-x; Heaviside(t-30); Heaviside(-t-30)
    Heaviside(t-30)-Heaviside(t-31); Heaviside(t-x)*Heaviside(x-50); Piecewise((1,x>1000),(0,True))
    Piecewise((x,(x>5)&(x<6)),(0,True)); Piecewise((1,Eq(n,7)),(0,True)); KroneckerDelta(i,j)
    KroneckerDelta(n,12); 1-KroneckerDelta(i,j); SingularityFunction(x,40,2); floor(p/1000); Mod(n,2)
    sign(r)+1; Abs(r)-r; frac(x); Ei(x); Si(x); Ci(x); li(x); expint(n,x); erf(x); erfi(x); erfinv(x)
    fresnels(x); airyai(1); airybi(x); airyaiprime(x); hankel1(0,x); hankel2(n,x); jn(n,x); yn(1,x)
    besselk(n,x); legendre(n,x); assoc_legendre(n,k,x); chebyshevt(n,x); chebyshevu(n,x); hermite(n,x)
    laguerre(n,x); assoc_laguerre(n,a,x); gegenbauer(n,a,x); jacobi(n,a,b,x); Ynm(n,k,x,y)
    elliptic_k(x); elliptic_e(x); elliptic_f(x,y); elliptic_pi(x,y); polygamma(1,x); digamma(x); zeta(3)
    zeta(x,y); polylog(2,x); dirichlet_eta(x); loggamma(x); uppergamma(a,x); lowergamma(a,x); beta(x,y)
    harmonic(n); fibonacci(n); factorial(n); binomial(n,k); rf(x,n); hyper([a],[b],x); LambertW(x,-1)
    EulerGamma; Catalan - 1; GoldenRatio - 1; tan(pi/17); exp(10001/10000); (-1)**n + 1; x**n; 2**x - x"""
ZERO = """km - 1000*meter; newton - kg*meter/second**2; joule - newton*meter; volt - ohm*ampere
    hour - 3600*second; M[-1,0] - M[2,0]; X[2*(n+1)] - X[2*n+2]; X[(n+1)**2] - X[n**2+2*n+1]
    Sum(X[k],(k,1,2)) - X[1] - X[2]; Sum(X[k],(k,1,N)) - Sum(X[j],(j,1,N)); Sum(k,(k,1,N)) - N*(N+1)/2
    Sum(X[k]+2*Y[k],(k,1,N)) - Sum(X[k],(k,1,N)) - 2*Sum(Y[k],(k,1,N))
    Sum(X[k],(k,1,N+1)) - Sum(X[k],(k,1,N)) - X[N+1]; Product(X[k],(k,1,2)) - X[1]*X[2]
    Integral(a*f(x),(x,0,1)) - a*Integral(f(y),(y,0,1)); Integral(x,(x,0,1)) - 1/2
    Max(x,y) + Min(x,y) - x - y; Heaviside(r) + Heaviside(-r) - 1; Max(r,0) - (r + Abs(r))/2
    Piecewise((r,r>0),(-r,True)) - Abs(r); KroneckerDelta(i,j)*(i-j); KroneckerDelta(i,j)*(X[i]-X[j])
    factorial(N+1) - (N+1)*factorial(N); hankel1(n,x) + hankel2(n,x) - 2*besselj(n,x)
    erf(x) + erfc(x) - 1; GoldenRatio**2 - GoldenRatio - 1; tan(pi/17)*cos(pi/17) - sin(pi/17)
    exp(10001/10000)*exp(x) - exp(x + 10001/10000); fibonacci(n+2) - fibonacci(n+1) - fibonacci(n)"""


def split_entries(text):
    """Return the entries of a text that separates them by semicolons and line breaks."""
    return [entry.strip() for line in text.splitlines() for entry in line.split(";")]


@pytest.mark.parametrize(
    ("text", "rank"),
    [(text, 1) for text in split_entries(NONZERO)] + [(text, 0) for text in split_entries(ZERO)],
)
def test_an_everyday_entry_is_decided_pickled_and_printed(text, rank):
    A = xl.Matrix([[sympy.parse_expr(text, dict(NAMES))]])
    assert xl.rank(A) == rank
    assert pickle.loads(pickle.dumps(A)) == A
    assert str(A)
    assert A.latex()


def test_an_opaque_function_gets_no_identity_and_the_error_names_it():
    u = sympy.mathieuc(1, 2, sympy.Symbol("x"))
    assert xl.det([[u, u**2], [1, u]]) == 0
    with pytest.raises(xl.UndecidableError, match=r"Nothing is known here of .mathieuc"):
        xl.rank([[u]])
