"""The equations of the wind and the plume, stated plainly and solved by SciPy.

The tests hold the kernels to these, and the benchmark times the two side by side.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu, spsolve

from olfactory_pursuit.model.airflow import transport
from olfactory_pursuit.model.airflow.mesh import Mesh
from olfactory_pursuit.model.airflow.wind import Wind, WindEstimate

Floats = NDArray[np.float64]


class PlainAir:
    def __init__(self, mesh: Mesh) -> None:
        self._mesh, nodes = mesh, sparse.identity(mesh.size, format="csr")
        # Each of these takes values at the nodes to values on the links.
        self._tail, self._head = nodes[mesh.tails], nodes[mesh.heads]
        self._step, self._mean = self._head - self._tail, (self._head + self._tail) / 2
        by_axis = [sparse.diags(mesh.widths * (mesh.axes == axis)) @ self._mean for axis in (0, 1)]
        self._flow = sparse.hstack(by_axis).tocsr()
        self._outflow = -self._step.T @ self._flow

    def wind(self, estimate: WindEstimate) -> Floats:
        """The field at [axis, node] that the estimate's next fit aims at."""
        weights, pulls = estimate.terms()
        roughness = self._step.T @ sparse.diags(estimate.smoothness()) @ self._step
        each_axis = sparse.diags(weights) + roughness
        leaks = self._outflow.T @ sparse.diags(estimate.tightness) @ self._outflow
        matrix = sparse.block_diag([each_axis, each_axis]) + leaks
        return np.asarray(spsolve(matrix.tocsc(), pulls.ravel())).reshape(2, -1)

    def transport(self, wind: Wind) -> sparse.csc_matrix:
        """Times the concentrations, it gives the sources that keep them up."""
        mesh = self._mesh
        diffusivity = (
            transport.STILL_DIFFUSIVITY
            + transport.EDDY_LENGTH * np.hypot(*wind.velocity)
            + transport.DOUBT_LENGTH * wind.usual_speed * wind.doubt
        )
        flow = mesh.spacing * (self._flow @ wind.velocity.ravel())
        mixing = np.maximum(mesh.widths * (self._mean @ diffusivity), abs(flow) / 2)
        # What goes to the node of the row, from that of the column.
        moves = self._head.T @ sparse.diags(mixing + flow / 2) @ self._tail
        moves += self._tail.T @ sparse.diags(mixing - flow / 2) @ self._head
        leaving = np.maximum(np.ravel(moves.sum(axis=0)), np.ravel(moves.sum(axis=1)))
        decay = mesh.cells / mesh.cells.max() * mesh.spacing**2
        decay *= 1 / transport.LIFETIME + transport.DOUBT_LOSS * wind.doubt
        return (sparse.diags(leaving + decay) - moves).tocsc()

    def footprints(self, wind: Wind, sensors: Floats) -> Floats:
        """Both are at [sensor, node]."""
        return np.asarray(splu(self.transport(wind)).solve(sensors.T, "T").T)
