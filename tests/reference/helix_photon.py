"""The velocity shift of a photon in a helical magnetic field, for scalars, from the spectrum and with no loops.

With hbar = c = m = 1, H = (p - a)^2 and a = a0 (cos qz, sin qz, 0). The photon moves along x and is polarized along y, so
its vertex is V = 2 (p_y - a_y). To second order in it, the trace of exp(-TH) in a unit volume gives

    M = 2T tr exp(-T H(p)) - T^2 int_0^1 du tr[V exp(-uT H(p + k)) V exp(-(1 - u)T H(p))],    k = (w, 0, 0, iw)
    shift / kappa = -(4 pi)^2 / (2 w^2) int dT exp(-T) M / T

which is the mean over z. It gives a value in tests/worldline/physics_test.ts, and needs NumPy.
Usage: python3 helix_photon.py A0 Q W [FINENESS]
"""

import sys

import numpy as np

a0, q, w = map(float, sys.argv[1:4])
fineness = float(sys.argv[4]) if len(sys.argv) > 4 else 1


def bands(px, py, pz):
    """Over waves pz. The phases of p_x + i p_y are taken out, so that the matrices are real."""
    hop = np.eye(len(pz), k=1) + np.eye(len(pz), k=-1)
    across = np.hypot(px, py)[:, None, None]
    energies, states = np.linalg.eigh(np.diag(pz**2 + a0**2) + across**2 * np.eye(len(pz)) - a0 * across * hop)
    return energies, states * np.exp(-1j * np.outer(np.arctan2(py, px), np.arange(len(pz))))[:, :, None]


def trace(T):
    """M. Sums over even steps of momentum converge faster than any power."""
    reach, step = np.sqrt(20 * fineness / T) + a0, 0.65 / np.sqrt(T * fineness)
    line = (np.arange(np.ceil(reach / step)) + 0.5) * step
    px, py = (part.ravel() for part in np.meshgrid(np.concatenate([-line, line]) - w / 2, line))
    count, blochs = int(reach / q) + 3, int(np.ceil(q / step))
    u, du = np.polynomial.legendre.leggauss(int(16 * fineness))
    u, du = (u + 1) / 2, du / 2
    total = 0
    for bloch in range(blochs):
        pz = q * (np.arange(-count, count + 1) + (bloch + 0.5) / blochs - 0.5)
        sine = (np.eye(len(pz), k=-1) - np.eye(len(pz), k=1)) / 2j
        (before, right), (after, left) = bands(px, py, pz), bands(px + w, py, pz)
        vertex = 2 * (py[:, None, None] * np.eye(len(pz)) - a0 * sine)
        squares = np.abs(left.conj().transpose(0, 2, 1) @ vertex @ right) ** 2
        pairs = (np.exp(-T * after[:, :, None] * u) * (squares @ np.exp(-T * before[:, :, None] * (1 - u)))).sum((0, 1))
        # The integral over p_4 is Gaussian.
        total += 2 * T * np.exp(-T * before).sum() - T**2 * (du * np.exp(T * w**2 * u * (1 - u)) * pairs).sum()
    return total * 2 * step**2 * q / blochs / (2 * np.pi) ** 3 / np.sqrt(4 * np.pi * T)


# The integrand over log T falls as T^2 towards 0, and what lies below the first node is added as such.
spacing = 0.6 / fineness
times = np.exp(np.arange(np.log(0.02 / fineness), np.log(14), spacing))
terms = [np.exp(-T) * trace(T) for T in times]
print(-((4 * np.pi) ** 2) / (2 * w**2) * spacing * (sum(terms) + terms[0] / np.expm1(2 * spacing)))
