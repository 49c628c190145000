"""Which of the 512 matrices of size 3×3 over GF(2) have an LU, and which only one?"""

from collections import Counter
from itertools import product

import exactlu as xl

existing, unique = Counter(), Counter()
for rows in product(product((0, 1), repeat=3), repeat=3):
    analysis = xl.analyze(rows, field=xl.GF(2))
    for form in ("general", "doolittle", "crout", "ldu"):
        verdict = getattr(analysis, form)
        if verdict.exists:
            existing[form] += 1
        if verdict.unique:
            unique[form] += 1

for form, count in existing.items():
    print(f"{form}: {count} have it, {unique[form]} exactly once")
print()
print(xl.analyze("0 0 0; 0 0 1; 0 1 0"))
