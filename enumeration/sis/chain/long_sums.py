"""The product that lifting spends its time in. It is as quick as the matrix can be read from memory."""

import numpy as np

from enumeration.compiled import kernel
from enumeration.sis.stage.kernel import Counts, Floats


@kernel
def long_sums(matrix: Counts, vector: Counts, p: int) -> Floats:
    """The product of a matrix and a vector, modulo p. A 64-bit sum has room for 2^18 products of residues."""
    out = np.empty(len(matrix))
    for i in range(len(matrix)):
        row, total = matrix[i], np.int64(0)
        for j in range(len(vector)):
            total += np.int64(row[j]) * np.int64(vector[j])
        out[i] = total % p
    return out
