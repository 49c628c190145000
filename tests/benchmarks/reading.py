"""Time and memory of reading, against the size of the input."""

import tempfile
from pathlib import Path

from timing import format_seconds, measure_in_new_process, print_heading, print_row

# isort: split
import numpy as np

import exactlu as xl


def main():
    print_heading("Reading", "100,000 entries", "1,000,000 entries")
    rng = np.random.default_rng(0)
    matrices = [xl.Matrix(rng.integers(-(10**6), 10**6, (m, 500))) * "1/1000" for m in (200, 2000)]
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".mtx", ".csv", ".json", ".txt"):
            path, cells = Path(folder) / f"matrix{suffix}", []
            for A in matrices:
                xl.write(path, A)
                seconds, peak, count = measure_in_new_process(
                    "", f"xl.read({str(path)!r})", "result.nnz"
                )
                if count != A.nnz:
                    raise SystemExit(f"{suffix}: entries were lost")
                cells.append(f"{format_seconds(seconds)}, {peak / 2**20:.0f} MB")
            print_row(f"`{suffix}`", *cells)
        print_heading("A plain `.csv`", "1,000,000 entries", "10,000,000 entries")
        for name, scale, style in (("integers", 1, "%d"), ("decimals", 1000, "%.3f")):
            path, cells = Path(folder) / "plain.csv", []
            for m in (1000, 10_000):
                np.savetxt(path, rng.integers(1, 10**6, (m, 1000)) / scale, style, ",")
                seconds, peak, count = measure_in_new_process(
                    "", f"xl.read({str(path)!r})", "result.nnz"
                )
                if count != 1000 * m:
                    raise SystemExit(f"{name}: entries were lost")
                cells.append(f"{format_seconds(seconds)}, {peak / 2**20:.0f} MB")
            print_row(name, *cells)


if __name__ == "__main__":
    main()
