"""The one-loop Lagrangian in a helical field with a uniform one along its axis, from the spectrum, with no loops.

It gives the values in validation/cases/gies.ts, in units of m^4. It needs NumPy.
The potential is (b/q)(cos qz, sin qz, 0) + (0, axial x, 0). The helix links Landau level n with momentum p + nq to its
neighbours, and turns the spin.
"""
import numpy as np

b, q, axial, levels, step = 0.6, 1.5, 0.5, 120, 0.3
times, weights = np.polynomial.laguerre.laggauss(7)
n = np.arange(levels)
ladder = np.diag(np.sqrt(2 * axial * n[1:]), 1)


def orbital(p):
    return np.diag((p + n * q) ** 2 + axial * (2 * n + 1) + (b / q) ** 2) - b / q * (ladder + ladder.T)


for matter in ("scalar", "spinor"):
    trace = np.zeros_like(times)
    for p in np.arange(-levels * q - 15, 15, step):
        h, one = orbital(p), np.eye(levels)
        if matter == "spinor":
            h = np.block([[orbital(p - q) - axial * one, b * one], [b * one, h + axial * one]])
        trace += np.exp(-np.outer(times, np.linalg.eigvalsh(h))).sum(axis=1) * levels / len(h)
    excess = trace * step * axial / (2 * np.pi) ** 2 * (4 * np.pi * times) ** 1.5 - 1
    counterterm = (b**2 + axial**2) * times**2
    g = excess + counterterm / 6 if matter == "scalar" else -2 * (excess - counterterm / 3)
    print(matter, (weights * g / times**3).sum() / (16 * np.pi**2))
