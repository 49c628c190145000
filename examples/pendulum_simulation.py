"""A chain of four pendulums: from Kane's method, through formulas, to NumPy and its motion.

Multiplied out, the accelerations would not fit in memory. As formulas they are a short program.
"""

import numpy as np
import sympy
from sympy.physics import mechanics as me

import exactlu as xl

LINKS = 4
angles, rates = me.dynamicsymbols(f"q:{LINKS}"), me.dynamicsymbols(f"u:{LINKS}")
masses, lengths, g = sympy.symbols(f"m:{LINKS}"), sympy.symbols(f"l:{LINKS}"), sympy.Symbol("g")

ground, origin = me.ReferenceFrame("N"), me.Point("O")
origin.set_vel(ground, 0)
point, bobs = origin, []
for k in range(LINKS):
    link = ground.orientnew(f"B{k}", "Axis", (angles[k], ground.z))
    link.set_ang_vel(ground, rates[k] * ground.z)
    hinge, point = point, point.locatenew(f"P{k}", -lengths[k] * link.y)
    point.v2pt_theory(hinge, ground, link)
    bobs.append(me.Particle(f"bob{k}", point, masses[k]))
kane = me.KanesMethod(ground, angles, rates, [q.diff() - u for q, u in zip(angles, rates)])
kane.kanes_equations(bobs, [(bob.point, -bob.mass * g * ground.y) for bob in bobs])

# Every pivot is proved nonzero where the chain hangs at rest.
accelerations = xl.solve(kane.mass_matrix, kane.forcing, at=dict.fromkeys(angles, 0))
steps, result = accelerations.cse()
print(f"{len(steps)} assignments give the {LINKS} accelerations.")

# NumPy's function has the assignments as its lines. It needs symbols in place of q(t) and u(t).
state = sympy.symbols(f"y:{2 * LINKS}")
to_state = dict(zip([*angles, *rates], state))
parameters = [*masses, *lengths, g]
assignments = [(name, value.xreplace(to_state)) for name, value in steps]
slopes = [*state[LINKS:], *result.xreplace(to_state)]
slope = sympy.lambdify(
    [state, parameters], slopes, "numpy", cse=lambda outputs: (assignments, outputs)
)
potential_energies = [bob.mass * g * bob.point.pos_from(origin).dot(ground.y) for bob in bobs]
total_energy = me.kinetic_energy(ground, *bobs) + sum(potential_energies)
energy = sympy.lambdify([state, parameters], total_energy.xreplace(to_state), "numpy")

values = [1.0] * LINKS + [0.5] * LINKS + [9.81]
y = np.array([0.4] * LINKS + [0.0] * LINKS)
h = 0.002  # the time step, in seconds
initial_energy = energy(y, values)
for _ in range(1000):  # the classical Runge-Kutta method
    k1 = np.array(slope(y, values))
    k2 = np.array(slope(y + h / 2 * k1, values))
    k3 = np.array(slope(y + h / 2 * k2, values))
    k4 = np.array(slope(y + h * k3, values))
    y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
print("The angles after two seconds:", y[:LINKS].round(3))
assert abs(energy(y, values) - initial_energy) < 1e-6, "the energy is conserved"
