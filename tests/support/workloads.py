"""Linear systems as engineers bring them. Each takes a size and returns SymPy matrices A and b."""

from random import Random

from sympy import Matrix, Rational, SparseMatrix, Symbol, symbols

s = Symbol("s")


def _unit(n, k=0):
    return Matrix(n, 1, lambda i, _: int(i == k))


# Multibody mechanics: solve M x = f


def pendulum_kane(n, relative=False, **options):
    """The KanesMethod of n point masses hinged in a row on a cart; `options` go to it.

    With `relative`, each angle is measured from the link before, which gives sines of sums.
    """
    from sympy.physics import mechanics as me

    q, u = me.dynamicsymbols(f"q:{n + 1}"), me.dynamicsymbols(f"u:{n + 1}")
    m, length, g = symbols(f"m:{n + 1}"), symbols(f"l:{n + 1}"), Symbol("g")
    ground, origin = me.ReferenceFrame("N"), me.Point("O")
    origin.set_vel(ground, 0)
    point = origin.locatenew("P0", q[0] * ground.x)
    point.set_vel(ground, u[0] * ground.x)
    bodies = [me.Particle("cart", point, m[0])]
    loads = [(point, me.dynamicsymbols("F") * ground.x)]
    for k in range(1, n + 1):
        joints = slice(1 if relative else k, k + 1)
        frame = ground.orientnew(f"B{k}", "Axis", (sum(q[joints]), ground.z))
        frame.set_ang_vel(ground, sum(u[joints]) * ground.z)
        hinge, point = point, point.locatenew(f"P{k}", length[k] * frame.y)
        point.v2pt_theory(hinge, ground, frame)
        bodies.append(me.Particle(f"bob{k}", point, m[k]))
        loads.append((point, -m[k] * g * ground.y))
    kane = me.KanesMethod(ground, q, u, [a.diff() - b for a, b in zip(q, u)], **options)
    kane.kanes_equations(bodies, loads)
    return kane


def pendulum(n, relative=False):
    """Mass matrix and forcing of the n-link pendulum on a cart: n + 1 unknowns."""
    kane = pendulum_kane(n, relative)
    return Matrix(kane.mass_matrix), Matrix(kane.forcing)


def chain_3d(n):
    """Point masses on n rods with universal joints: 2 n unknowns."""
    from sympy.physics import mechanics as me

    q, u = me.dynamicsymbols(f"q:{2 * n}"), me.dynamicsymbols(f"u:{2 * n}")
    ground, point = me.ReferenceFrame("N"), me.Point("O")
    point.set_vel(ground, 0)
    frame, bodies, loads = ground, [], []
    for k in range(n):
        cross = frame.orientnew(f"C{k}", "Axis", (q[2 * k], frame.x))
        cross.set_ang_vel(frame, u[2 * k] * frame.x)
        frame = cross.orientnew(f"B{k}", "Axis", (q[2 * k + 1], cross.y))
        frame.set_ang_vel(cross, u[2 * k + 1] * cross.y)
        hinge, point = point, point.locatenew(f"P{k}", -Symbol(f"l{k}") * frame.z)
        point.v2pt_theory(hinge, ground, frame)
        bodies.append(me.Particle(f"bob{k}", point, Symbol(f"m{k}")))
        loads.append((point, -Symbol(f"m{k}") * Symbol("g") * ground.z))
    kane = me.KanesMethod(ground, q, u, [a.diff() - b for a, b in zip(q, u)])
    kane.kanes_equations(bodies, loads)
    return Matrix(kane.mass_matrix), Matrix(kane.forcing)


# Circuits by modified nodal analysis. The transfer function is the last unknown.


def _circuit(nodes, branches):
    """Branches are (kind, node, node or None for ground, value). A unit source drives node 0.

    The unknowns are the source's current, the inductors' currents, and the node voltages.
    """
    first = 1 + sum(kind == "L" for kind, *_ in branches)
    A = SparseMatrix(first + nodes, first + nodes, {(0, first): 1, (first, 0): 1})
    current = 0
    for kind, a, b, value in branches:
        ends = [(first + node, sign) for node, sign in ((a, 1), (b, -1)) if node is not None]
        if kind == "L":
            current += 1
            A[current, current] = -s * value
            for i, sign in ends:
                A[i, current] = A[current, i] = sign
        else:
            admittance = 1 / value if kind == "R" else s * value
            for i, x in ends:
                for j, y in ends:
                    A[i, j] += x * y * admittance
    return A, _unit(first + nodes)


def _parts(numeric):
    """A maker of branches: each has its own symbol, or a value from the E12 series."""
    draw, counts = Random(1), dict.fromkeys("RLC", 0)
    scale = {"R": Rational(100), "L": Rational(1, 10**4), "C": Rational(1, 10**9)}

    def part(kind, a, b):
        counts[kind] += 1
        value = draw.choice([10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82]) * scale[kind]
        return kind, a, b, value if numeric else Symbol(f"{kind}{counts[kind]}")

    return part


def rc_ladder(n, numeric=False):
    """n sections of a series resistor and a shunt capacitor: n + 2 unknowns."""
    part = _parts(numeric)
    sections = [(part("R", k, k + 1), part("C", k + 1, None)) for k in range(n)]
    return _circuit(n + 1, [branch for section in sections for branch in section])


def rlc_grid(rows, cols=None, numeric=False):
    """A grid of nodes with resistors across, inductors down and capacitors to ground."""
    cols, part, branches = cols or rows, _parts(numeric), []
    for k in range(rows * cols):
        branches.append(part("C", k, None))
        if (k + 1) % cols:
            branches.append(part("R", k, k + 1))
        if k + cols < rows * cols:
            branches.append(part("L", k, k + cols))
    return _circuit(rows * cols, branches)


def generic(n):
    return Matrix(n, n, lambda i, j: Symbol(f"a{i}_{j}")), _unit(n)


def symmetric(n):
    return Matrix(n, n, lambda i, j: Symbol(f"a{min(i, j)}_{max(i, j)}")), _unit(n)
