"""Whether a run grows without bound, or leaves the region in which its equations are defined."""

from __future__ import annotations

import numpy as np

from odecheck.meaning.flow.runs import Run

# Growth by this factor, beyond both the start and 1, counts as unbounded.
GROWTH = 1e30


def growing_state(run: Run) -> int | None:
    """The state that grows without bound, if one does."""
    size = max(1.0, np.abs(run.start).max())
    if np.abs(run.x).max() < GROWTH * size:
        return None
    # A predator that is still recovering from a deep trough may yet bring its prey down.
    now, half, quarter = (run.path[np.searchsorted(run.times, run.time / k)] for k in (1, 2, 4))
    is_recovering = run.chart.logs & (now - half > np.maximum(1e-3, 1.5 * (half - quarter))) & (run.x < 1e3 * size)
    is_recovering &= np.array(run.chart.rates(0, run.path[-1])) * run.time > (now - half) / 2
    return None if is_recovering.any() else int(np.abs(run.x).argmax())


def leaving_state(run: Run) -> int | None:
    """The state that a stuck run drives through zero, where the equations are undefined on the other side."""
    for i in np.flatnonzero(~run.chart.logs & (np.abs(run.x) <= 1e-6 * run.sizes)).tolist():
        edge, beyond = run.x.copy(), run.x.copy()
        edge[i], beyond[i] = 0, -1e-6 * run.sizes[i]
        if run.field.rates(edge)[i] < 0 and np.isnan(run.field.rates(beyond)).any():
            return int(i)
    return None
