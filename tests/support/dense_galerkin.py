"""Stochastic Galerkin problems on small squares as dense matrices, without the project's code."""

from functools import reduce

import numpy as np
from numpy.polynomial import Polynomial, legendre


def kron(*factors):
    return reduce(np.kron, factors)


def line_tables(n_cells, degree, n_gauss, low, high):
    """Nodes, quadrature points and weights, and Lagrange values and slopes as (point, node)."""
    h = (high - low) / n_cells
    gauss, weights = legendre.leggauss(n_gauss)
    own = np.linspace(-1, 1, degree + 1)
    values, slopes = np.zeros((2, n_cells * n_gauss, n_cells * degree + 1))
    for i in range(degree + 1):
        shape = Polynomial.fromroots(np.delete(own, i))
        shape /= shape(own[i])
        for cell in range(n_cells):
            place = slice(cell * n_gauss, (cell + 1) * n_gauss), cell * degree + i
            values[place], slopes[place] = shape(gauss), shape.deriv()(gauss) * 2 / h
    points = (low + h * (np.arange(n_cells)[:, None] + (gauss + 1) / 2)).ravel()
    nodes = np.linspace(low, high, n_cells * degree + 1)
    return nodes, points, np.tile(weights * h / 2, n_cells), values, slopes


class Square:
    """Elements of one degree on [low, high]^2, with x running fastest."""

    def __init__(self, n_cells, degree, n_gauss, low, high):
        nodes, points, weights, values, slopes = line_tables(n_cells, degree, n_gauss, low, high)
        self.x, self.y = (grid.ravel() for grid in np.meshgrid(nodes, nodes))
        self.places = [grid.ravel() for grid in np.meshgrid(points, points)]
        self.weights = kron(weights, weights)
        self.values = kron(values, values)
        self.gradients = kron(values, slopes), kron(slopes, values)

    def product(self, left, right, coefficient=1):
        return left.T @ ((self.weights * coefficient)[:, None] * right)

    def mass(self, coefficient=1):
        return self.product(self.values, self.values, coefficient)

    def stiffness(self, coefficient=1):
        return sum(self.product(gradient, gradient, coefficient) for gradient in self.gradients)

    def order_of(self, points):
        """For each of another code's points, the number of that node here."""
        return np.hypot(points[:, :1] - self.x, points[:, 1:] - self.y).argmin(axis=1)


def chaos_matrix(degree):
    """E[xi psi_j psi_k] in one variable, by quadrature."""
    points, weights = legendre.leggauss(degree + 2)
    psi = legendre.legvander(points, degree) * np.sqrt(2 * np.arange(degree + 1) + 1)
    return psi.T @ ((weights * points / 2)[:, None] * psi)


def solve_control(state, source, mass, control_mass, right_hand_side, target, n_chaos, keys):
    """Minimize the cost under state y = source u + right_hand_side, by the whole optimality system.
    All are in the order (time, chaos, space). Returns y, u and the cost."""
    n_steps, alpha, beta = (keys[key] for key in ("Time/Steps", "Control/Alpha", "Control/Beta"))
    weights = np.diag([0.5] + [1] * (n_steps - 2) + [0.5]) / n_steps
    deviations = np.diag([0] + [1] * (n_chaos - 1))
    w, w_std = kron(weights, np.eye(n_chaos), mass), kron(weights, deviations, mass)
    w_u = beta * kron(weights, np.eye(n_chaos), control_mass)
    n, m = len(w), len(w_u)
    system = np.block(
        [
            [w + alpha * w_std, np.zeros((n, m)), -state.T],
            [np.zeros((m, n)), w_u, source.T],
            [-state, source, np.zeros((n, n))],
        ]
    )
    x = np.linalg.solve(system, np.concatenate([w @ target, np.zeros(m), -right_hand_side]))
    y, u = x[:n], x[n : n + m]
    cost = ((y - target) @ w @ (y - target) + alpha * y @ w_std @ y + u @ w_u @ u) / 2
    return y.reshape(n_steps, n_chaos, -1), u.reshape(n_steps, n_chaos, -1), cost


def solve_brinkman_control(keys, inverse_permeability):
    """On the unit square with nu = 1 + 0.1 xi and T = 1. Returns the velocity's Square, velocity
    and control as (time, chaos, node, component), and the cost."""
    n_cells, n_steps = keys["Mesh/Cells per side"], keys["Time/Steps"]
    square, pressures = Square(n_cells, 2, 3, 0, 1), Square(n_cells, 1, 3, 0, 1)
    n, n_p = len(square.x), len(pressures.x)
    b = np.hstack([-square.product(pressures.values, gradient) for gradient in square.gradients])

    def on_velocity(matrix):
        return np.pad(kron(np.eye(2), matrix), (0, n_p))

    mass, laplace = on_velocity(square.mass()), on_velocity(square.stiffness())
    stokes = laplace + on_velocity(square.mass(inverse_permeability(*square.places)))
    stokes[2 * n :, : 2 * n], stokes[: 2 * n, 2 * n :] = b, b.T
    is_inner = np.tile((square.x > 0) & (square.y > 0) & (square.y < 1), 2)
    free, inner = np.flatnonzero(np.append(is_inner, [True] * n_p)), np.flatnonzero(is_inner)
    given = np.pad((square.x == 0) * square.y * (1 - square.y), (0, n + n_p))

    g = chaos_matrix(keys["Random field/Chaos degree"])
    times, chaos, first = np.eye(n_steps), np.eye(len(g)), np.eye(len(g))[0]
    ff = np.ix_(free, free)
    state = kron(times, kron(chaos, stokes[ff]) + 0.1 * kron(g, laplace[ff]))
    state += n_steps * kron(times - np.eye(n_steps, k=-1), chaos, mass[ff])
    lifting = kron(first, (stokes @ given)[free]) + 0.1 * kron(g[0], (laplace @ given)[free])
    stationary = np.linalg.solve(stokes[ff], -(stokes @ given)[free])
    y, u, cost = solve_control(
        state,
        kron(times, chaos, mass[np.ix_(free, inner)]),
        mass[ff],
        mass[np.ix_(inner, inner)],
        -np.tile(lifting, n_steps),
        np.tile(kron(first, stationary), n_steps),
        len(g),
        keys,
    )
    both = np.zeros((2, n_steps, len(g), 2 * n))
    both[0][..., inner], both[1][..., inner] = y[..., : len(inner)], u
    both[0][:, 0] += given[: 2 * n]
    return square, *both.reshape(2, n_steps, len(g), 2, n).swapaxes(-1, -2), cost
