"""The sums that `fit` needs, for many subsets of one recording's channels and epochs.

Each epoch's lagged products are computed once for all channels, and each subset gathers its own.
"""

from collections.abc import Sequence

import numpy as np

from numit.arrays import Array, cut_into_chunks

# Lagged products held at once, which bounds memory however long the recording is.
_MOST_PRODUCTS = 2**23


def _sum_lagged_products(
    epochs: Sequence[Array], mean: Array, rows: Array, chosen: Array, order: int
) -> Array:
    """Return Σ_t z_t z_{t-lag}ᵀ over each subset's epochs, as (subset, row, row, lag)."""
    size = len(mean) + 1
    width = rows.shape[1]
    weights = np.zeros((len(rows), len(epochs), 1))
    np.put_along_axis(weights, chosen[..., None], 1, axis=1)
    cells = (rows[:, :, None] * size + rows[:, None, :]).reshape(len(rows), -1)
    sums = np.zeros((len(rows), width * width * (order + 1), 1))
    for block in cut_into_chunks(len(epochs), size * size * (order + 1), _MOST_PRODUCTS):
        products = np.empty((block.stop - block.start, order + 1, size, size))
        for product, epoch in zip(products, epochs[block], strict=True):
            z = _centre_and_add_ones(epoch, mean)
            for lag in range(order + 1):
                product[lag] = z[:, lag:] @ z[:, : z.shape[1] - lag].T
        by_cell = np.ascontiguousarray(products.reshape(len(products), order + 1, -1).T)
        for subsets in cut_into_chunks(len(rows), sums.shape[1] * len(products)):
            sums[subsets] += (
                by_cell[cells[subsets]].reshape(-1, sums.shape[1], len(products))
                @ weights[subsets, block]
            )
    return sums.reshape(len(rows), width, width, order + 1)


def _centre_and_add_ones(samples: Array, mean: Array) -> Array:
    """Subtract the mean from the samples, and put a row of ones above them."""
    return np.vstack([np.ones(samples.shape[1]), samples - mean])


def _sum_overhang(edges: Array, lag: int) -> Array:
    """Sum w wᵀ over the windows that stick out of the epochs, padded with zeros.

    `edges` holds the first and the last samples, as (subset, 2, epoch, row, sample).
    """
    first = edges[:, 0, ..., :lag]
    last = edges[:, 1, ..., edges.shape[-1] - lag :]
    gap = np.zeros_like(first)
    line = np.concatenate([last, gap, first], axis=-1)
    windows = np.concatenate(
        [line[..., lag - back : 3 * lag - back] for back in range(lag + 1)], axis=-2
    )
    windows = windows.swapaxes(1, 2).reshape(len(edges), windows.shape[2], -1)
    return windows @ windows.mT


def _build_block_toeplitz(lagged: Array, lag: int) -> Array:
    """Lay out the sums at the lags 0 to `lag`, with their transposes below the diagonal."""
    blocks = []
    for i in range(lag + 1):
        below = [lagged[..., i - j].mT for j in range(i)]
        above = [lagged[..., j - i] for j in range(i, lag + 1)]
        blocks.append(below + above)
    return np.block(blocks)


def compute_subset_moments(
    epochs: Sequence[Array], channels: Array, chosen: Array, order: int
) -> list[Array]:
    """Return the moments of subsets of `channels` (subset, channel) and epochs.

    `chosen` numbers each subset's epochs, as (subset, epoch).
    """
    mean = np.mean([epoch.mean(axis=1, dtype=float) for epoch in epochs], axis=0)[:, None]
    rows = np.pad(channels + 1, ((0, 0), (1, 0)))  # Row 0 is the constant.
    width = rows.shape[1]
    lagged = _sum_lagged_products(epochs, mean, rows, chosen, order)
    heads = [_centre_and_add_ones(epoch[:, :order], mean) for epoch in epochs]
    tails = [_centre_and_add_ones(epoch[:, -order:], mean) for epoch in epochs]
    edges = np.array([heads, tails])
    moments = [lagged[..., 0]]
    for lag in range(1, order + 1):
        # Windows of zero-padded epochs sum to a block Toeplitz matrix.
        sums = _build_block_toeplitz(lagged, lag)
        for subsets in cut_into_chunks(len(rows), 2 * lag * chosen.shape[1] * sums.shape[1]):
            subset_edges = edges[:, chosen[subsets, :, None], rows[subsets, None, :]].swapaxes(0, 1)
            sums[subsets] -= _sum_overhang(subset_edges, lag)
        # Each lag has brought a row of ones, and only the first is kept.
        kept = np.delete(np.arange(sums.shape[1]), np.s_[width::width])
        moments.append(sums[:, kept[:, None], kept])
    return moments
