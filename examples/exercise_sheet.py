"""An exercise whose factors are small integers, with its worked solution, as a LaTeX sheet.

python examples/exercise_sheet.py [ROWS COLUMNS RANK [SEED]] > sheet.tex
"""

import random
import sys

import exactlu as xl


def exercise(rows, columns, rank, seed):
    """Return L U for a random unit L, and a U whose first `rank` diagonal entries are not zero."""
    rng = random.Random(seed)
    L = {(i, j): rng.randint(-3, 3) for j in range(rank) for i in range(j + 1, rows)}
    L |= {(k, k): 1 for k in range(rows)}
    U = {(i, j): rng.randint(-4, 4) for i in range(rank) for j in range(i + 1, columns)}
    U |= {(k, k): rng.choice([-3, -2, -1, 1, 2, 3]) for k in range(rank)}
    return xl.Matrix.from_entries((rows, rows), L) @ xl.Matrix.from_entries((rows, columns), U)


arguments = [int(word) for word in sys.argv[1:]]
defaults = [3, 4, 2, 1]
rows, columns, rank, seed = arguments + defaults[len(arguments) :]
if not 0 <= rank <= min(rows, columns):
    sys.exit("The rank is at most the number of rows, and that of columns.")
A = exercise(rows, columns, rank, seed)
print(rf"""\documentclass{{article}}
\usepackage{{amsmath}}
\usepackage[margin=2.5cm]{{geometry}}
\begin{{document}}
\section*{{Exercise}}
Find the rank of $A$, and a factorization $A = LU$ with ones on the diagonal of $L$.
\[ A = {A.latex()} \]
\newpage
\section*{{Solution}}
{xl.explain(A, method="lu").latex()}
\end{{document}}""")
