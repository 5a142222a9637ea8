"""The simplex method in whole numbers, for small linear programs whose answer must be exact."""

from fractions import Fraction

from wgpviz.solver import checkpoint


def maximise(
    gains: list[int], rows: list[list[int]], limits: list[int]
) -> tuple[list[Fraction], list[Fraction]]:
    """The x ≥ 0 with ``rows`` · x ≤ ``limits`` that gains most, and a price for each row.

    The limits must not be negative, and must bound the gain.

    >>> x, prices = maximise([1, 1], [[2, 1], [1, 3]], [1, 1])
    >>> print(*x, "at", *prices)
    2/5 1/5 at 2/5 1/5
    """
    n, m = len(gains), len(rows)
    table = [[*row, *(int(i == j) for j in range(m)), limits[i]] for i, row in enumerate(rows)]
    table.append([-gain for gain in gains] + [0] * (m + 1))
    basis, scale = list(range(n, n + m)), 1  # Each entry stands for itself divided by `scale`.
    # Taking the first column that gains, and the first row among ties, cannot cycle (Bland).
    while (j := next((j for j in range(n + m) if table[m][j] < 0), None)) is not None:
        checkpoint()
        room = [(Fraction(r[-1], r[j]), basis[i], i) for i, r in enumerate(table[:m]) if r[j] > 0]
        i = min(room)[2]
        pivot = table[i]
        table = [
            [(a * pivot[j] - row[j] * b) // scale for a, b in zip(row, pivot, strict=True)]
            for row in table
        ]
        table[i], basis[i], scale = pivot, j, pivot[j]
    x = {j: Fraction(row[-1], scale) for j, row in zip(basis, table, strict=False)}
    return [x.get(j, Fraction(0)) for j in range(n)], [Fraction(p, scale) for p in table[m][n:-1]]
