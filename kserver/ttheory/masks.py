"""Sets of small whole numbers as the bits of an integer."""

from collections.abc import Iterator

import numpy as np

from kserver.spaces.numbers import Array


def masks_of(rows: Array) -> list[int]:
    """A mask for each row of booleans."""
    packed = np.packbits(rows, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def rows_of(masks: list[int], size: int) -> Array:
    """A row of zeros and ones for each mask."""
    width = (size + 7) // 8
    data = np.frombuffer(b"".join([mask.to_bytes(width, "little") for mask in masks]), np.uint8)
    return np.unpackbits(data.reshape(-1, width), axis=1, count=size, bitorder="little")


def members(mask: int) -> Iterator[int]:
    """The numbers in a mask, in increasing order."""
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
