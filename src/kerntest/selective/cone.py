"""The quadratic programme behind OST: project a point on the cone that some vectors span.

Each solver takes a batch of unit `generators` (trials, d, d), as columns, and `points`
(trials, d). It returns the weights β that minimise ‖generators·β − point‖ over β ≥ 0, with
exact zeros outside the active set.
"""

from collections.abc import Callable

import numpy as np

from kerntest.arrays import Array

Solver = Callable[[Array, Array], Array]


def solve_by_active_set(generators: Array, points: Array) -> Array:
    """Use Lawson and Hanson's active-set method for non-negative least squares."""
    from scipy.optimize import nnls

    size = points.shape[-1]
    if size == 1:
        return np.maximum(generators[:, 0] * points, 0)
    # Nearly parallel generators take more exchanges than SciPy's default allows.
    solved = (nnls(a, b, maxiter=100 * size)[0] for a, b in zip(generators, points, strict=True))
    return np.array(list(solved))


def solve_by_cvxpy(generators: Array, points: Array) -> Array:
    """Use an interior-point method, then solve exactly on the active set that it finds."""
    import cvxpy

    weights = np.zeros_like(points)
    for trial, (matrix, point) in enumerate(zip(generators, points, strict=True)):
        length = np.linalg.norm(point)
        if length == 0:
            continue
        unknown = cvxpy.Variable(len(point))
        non_negative = unknown >= 0
        distance = cvxpy.sum_squares(matrix @ unknown - point / length)
        problem = cvxpy.Problem(cvxpy.Minimize(distance), [non_negative])
        problem.solve(solver=cvxpy.CLARABEL, tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12)
        if unknown.value is None:
            raise RuntimeError(f"cvxpy ended with status {problem.status!r}. Use solver='nnls'.")
        # Of a weight and its multiplier one is zero at the optimum; the solver leaves it tiny.
        active = (unknown.value > non_negative.dual_value) & matrix.any(axis=0)
        weights[trial, active] = np.linalg.lstsq(matrix[:, active], point, rcond=1e-9)[0]
    return weights


SOLVERS: dict[str, Solver] = {"nnls": solve_by_active_set, "cvxpy": solve_by_cvxpy}
