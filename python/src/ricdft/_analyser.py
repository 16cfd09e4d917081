"""The harmonics of a known fundamental, and finding one near a nominal frequency."""

import ctypes
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arguments, _header, _types
from ._library import Handle, Owner, c, check
from ._plan import channel_shape, chunk, config_of, fit_of, window_address
from ._types import Array, buffer


@dataclass(frozen=True, eq=False)
class Fit:
    """Arrays with a last axis for the harmonics, and one before it for the channels if the analyser has one."""

    frequency: Array
    amplitude: Array
    phase: Array
    """At the first sample."""
    uncertainty: Array | None
    """None unless the analyser was asked for it."""
    thd: Array
    """Of each channel, as a ratio."""
    levels: Array | None
    """Of each channel, if the analyser was asked for them: "constant", "rms", "residual", "thd_n" and "sinad"."""


class Analyser(Owner):
    """The least-squares fit of a constant and `count` harmonics to `length` samples, which come in chunks.

    It takes the `fundamental` as exact, and makes no choices. `samples`, `channels`, `window` and `zero` are as for
    a `Plan`, and `folded` as for `harmonics`. The `levels` and the `uncertainty` take several times as long.
    `tolerance` is the most that the highest harmonic's phase may drift, in radians, for the sake of speed.

    >>> import numpy as np, ricdft
    >>> analyser = ricdft.Analyser(1000, 1000, 50, count=3)
    >>> analyser.push(2 * np.cos(2 * np.pi * 50 * np.arange(1000) / 1000))
    >>> analyser.read().amplitude.round(6).tolist()
    [2.0, 0.0, 0.0]
    """

    def __init__(
        self,
        length: int,
        rate: float,
        fundamental: float,
        count: int = 10,
        *,
        samples: DTypeLike = np.float64,
        channels: int | None = None,
        window: ArrayLike | None = None,
        folded: bool = False,
        levels: bool = False,
        uncertainty: bool = False,
        tolerance: float | None = None,
        zero: float = 0.0,
    ) -> None:
        types = _types.choose(np.dtype(samples), None)
        self._buffer = types.sample_buffer
        self._channels = channel_shape(channels)
        self._has_levels = bool(levels)
        self._has_uncertainty = bool(uncertainty)
        length = _arguments.size("length", length)
        weights = _types.optional_window(window)
        config = config_of(
            types.samples,
            math.prod(self._channels),
            len=length,
            window=window_address(weights, length),
            zero=_arguments.real("zero", zero),
        )
        fit = fit_of(
            rate,
            fundamental,
            count,
            folded=bool(folded),
            levels=self._has_levels,
            uncertainty=self._has_uncertainty,
            tolerance=_arguments.optional_real("tolerance", tolerance),
        )
        self._handle = Handle(
            c.harmonics_create_with, c.harmonics_free, ctypes.byref(config), ctypes.byref(fit)
        )
        self._info = _header.HarmonicsInfo()
        check(c.harmonics_describe(self._handle, ctypes.byref(self._info)))

    @property
    def count(self) -> int:
        """The harmonics in a fit: those asked for that can be measured."""
        return int(self._info.count)

    @property
    def used_length(self) -> int:
        """The samples that count: all with a window, and else the most whole periods."""
        return int(self._info.used_len)

    def push(self, x: ArrayLike) -> None:
        """Adds the next samples."""
        samples = chunk("x", x, self._channels, self._buffer)
        check(self._call(c.harmonics_push, *buffer(samples)))

    def seek(self, position: int) -> None:
        """Moves forward over lost samples, which the fit leaves out."""
        check(self._call(c.harmonics_seek, _arguments.size("position", position)))

    def read(self) -> Fit:
        """The fit to the samples so far. Pushing may go on."""
        handle = self._handle
        harmonics = np.empty((*self._channels, self.count), np.dtype(_header.Harmonic))
        uncertainty = np.empty(harmonics.shape) if self._has_uncertainty else None
        levels = np.empty(self._channels, np.dtype(_header.Levels)) if self._has_levels else None
        with handle.lock:
            check(c.harmonics_read(handle, *buffer(harmonics)))
            if uncertainty is not None:
                check(c.harmonics_uncertainties(handle, *buffer(uncertainty)))
            if levels is not None:
                check(c.harmonics_levels(handle, *buffer(levels)))
        thd = [c.thd(row.ctypes.data, self.count) for row in harmonics.reshape(-1, self.count)]
        return Fit(
            frequency=harmonics["frequency"],
            amplitude=harmonics["amplitude"],
            phase=harmonics["phase"],
            uncertainty=uncertainty,
            thd=np.reshape(thd, self._channels),
            levels=levels,
        )

    def reset(self) -> None:
        """Forgets the record."""
        check(self._call(c.harmonics_reset))


def refine(
    x: ArrayLike,
    rate: float,
    nominal: float,
    count: int = 10,
    *,
    range: float | None = None,
    zero: float = 0.0,
) -> float:
    """The fundamental of a record, within `range` Hz of the nominal one, or within a tenth of it.

    Time is the first axis of `x`. Any second one has channels, which share the fundamental. `count` harmonics are
    fitted with it.

    >>> import numpy as np, ricdft
    >>> round(ricdft.refine(np.cos(2 * np.pi * 49.87 * np.arange(2000) / 1000), 1000, 50), 6)
    49.87
    """
    array = _types.as_array("x", x)
    if array.ndim not in (1, 2) or array.size == 0:
        raise ValueError(
            f"x has the shape {array.shape}; it must have (n,) or (n, channels), and some samples"
        )
    types = _types.choose(array.dtype, None)
    samples = _types.to_buffer("x", array, types.sample_buffer)
    channels = samples.size // len(samples)
    config = config_of(types.samples, channels, len=len(samples), zero=_arguments.real("zero", zero))
    fit = fit_of(rate, nominal, count, range=_arguments.optional_real("range", range))
    found = ctypes.c_double()
    check(
        c.refine_fundamental_with(
            ctypes.byref(config), ctypes.byref(fit), *buffer(samples), ctypes.byref(found)
        )
    )
    return found.value
