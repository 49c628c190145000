"""Balance KMnO4 + HCl -> KCl + MnCl2 + H2O + Cl2: the coefficients span a null space."""

from math import lcm

import exactlu as xl

reactants = {"KMnO4": {"K": 1, "Mn": 1, "O": 4}, "HCl": {"H": 1, "Cl": 1}}
products = {
    "KCl": {"K": 1, "Cl": 1},
    "MnCl2": {"Mn": 1, "Cl": 2},
    "H2O": {"H": 2, "O": 1},
    "Cl2": {"Cl": 2},
}
balance = [
    [atoms.get(element, 0) for atoms in reactants.values()]
    + [-atoms.get(element, 0) for atoms in products.values()]
    for element in ("K", "Mn", "O", "H", "Cl")
]
(amounts,) = xl.nullspace(balance).T
scale = lcm(*(amount.denominator for amount in amounts))
terms = [f"{amount * scale} {name}" for amount, name in zip(amounts, reactants | products)]
print(" + ".join(terms[: len(reactants)]), "->", " + ".join(terms[len(reactants) :]))
