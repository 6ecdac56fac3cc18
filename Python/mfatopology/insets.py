"""Finds the places at which two sets of curves differ most, which a picture should enlarge."""
from typing import Any, Sequence

import numpy as np

# A loop that only one side has counts 1. A piece of a curve that merely grazes a window may be on
# one side alone, so a component counts less. So does a length of one window's width.
COMPONENT, LENGTH = 0.4, 0.2


def _roots(edges: np.ndarray, count: int) -> np.ndarray:
    """The lowest vertex of each component of a graph."""
    root = np.arange(count)
    while ((ends := root[edges])[:, 0] != ends[:, 1]).any():
        np.minimum.at(root, ends.max(1), ends.min(1))
        while (root[root] != root).any():
            root = root[root]
    return np.flatnonzero(root == np.arange(count))


def _survey(segments: np.ndarray, shape: Any) -> np.ndarray:
    """The weighted loops, components and length in each window. The windows are unit squares."""
    index = np.floor(segments.mean(1)).astype(int).clip(0, shape - 1)
    window = np.ravel_multi_index(tuple(index.T), shape)
    # Equal ends are one vertex, but each window has its own.
    keys = np.c_[np.repeat(window, 2), np.round(segments.reshape(-1, 2) * 1e5).astype(int)]
    vertices, ends = np.unique(keys, axis=0, return_inverse=True)
    edges = np.unique(np.sort(ends.reshape(-1, 2)), axis=0)
    edges = edges[edges[:, 0] != edges[:, 1]]

    def total(windows: np.ndarray, weights: Any = None) -> np.ndarray:
        return np.bincount(windows, weights, int(np.prod(shape)))

    own = vertices[:, 0]
    components = total(own[_roots(edges, len(own))])
    length = total(window, np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1))
    return np.array([total(own[edges[:, 0]]) - total(own) + components, COMPONENT * components,
                     LENGTH * length])


def find_insets(curves: Sequence[np.ndarray], box: np.ndarray, width: float,
                count: int) -> list[np.ndarray]:
    """The centres of up to `count` square windows in the box, whose rows are its lower and upper
    corner. Each set of curves is an array of segments, with two ends (x, y) for each. The first is
    set beside each of the others."""
    places = []
    for shift in ((0, 0), (0, 0.5), (0.5, 0), (0.5, 0.5)):
        corner = box[0] - width * np.array(shift)
        shape = ((box[1] - corner) / width).astype(int) + 1
        ours, *others = (_survey((each - corner) / width, shape) for each in curves if len(each))
        score = sum((abs(each - ours).sum(0) for each in others), np.zeros(ours.shape[1]))
        centres = corner + width * (np.indices(shape).reshape(2, -1).T + 0.5)
        places.append(np.c_[score, centres.clip(box[0] + width / 2, box[1] - width / 2)])
    left, found = np.concatenate(places), list[np.ndarray]()
    while len(found) < count and len(left) and left[:, 0].max() > 0:
        found.append(left[left[:, 0].argmax(), 1:])
        left = left[abs(left[:, 1:] - found[-1]).max(1) > 2 * width]
    return sorted(found, key=tuple)
