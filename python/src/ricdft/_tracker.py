"""Following a fundamental that wanders."""

import ctypes
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arguments, _header, _types
from ._library import Handle, Owner, c, check
from ._plan import channel_shape, chunk, config_of, fit_of
from ._types import Array, buffer


@dataclass(frozen=True, eq=False)
class Readings:
    """Arrays with a row for each block, and then an axis for the channels if the tracker has one.

    Where no fundamental stood out, or a channel had an outage, all but `time` and `rms` is NaN.
    """

    time: Array
    """The block's middle, in seconds. It has no axis for the channels, and nor has `frequency`."""
    frequency: Array
    thd: Array
    sinad: Array
    rms: Array
    amplitude: Array
    """Of each harmonic, along a last axis. So are `phase` and `uncertainty`."""
    phase: Array
    """At the block's first sample."""
    uncertainty: Array | None
    """None unless the tracker was asked for it."""


class Tracker(Owner):
    """Cuts an endless signal into blocks, and fits each block's own fundamental and harmonics.

    A block has so many `periods` of the nominal `fundamental`, which may wander by `range` Hz, or by a tenth.
    With `frequency_channel`, only that one gives the frequency. `samples`, `channels` and `zero` are as for a `Plan`.

    >>> import numpy as np, ricdft
    >>> tracker = ricdft.Tracker(1000, 50, count=3)
    >>> readings = tracker.push(2 * np.cos(2 * np.pi * 49.5 * np.arange(450) / 1000))
    >>> readings.frequency.round(6).tolist(), readings.amplitude[:, 0].round(6).tolist()
    ([49.5, 49.5], [2.0, 2.0])
    """

    def __init__(
        self,
        rate: float,
        fundamental: float,
        count: int = 10,
        *,
        samples: DTypeLike = np.float64,
        channels: int | None = None,
        periods: int = 10,
        range: float | None = None,
        uncertainty: bool = False,
        frequency_channel: int | None = None,
        zero: float = 0.0,
    ) -> None:
        types = _types.choose(np.dtype(samples), None)
        self._buffer = types.sample_buffer
        self._channels = channel_shape(channels)
        self._has_uncertainty = bool(uncertainty)
        channel_count = math.prod(self._channels)
        config = config_of(types.samples, channel_count, zero=_arguments.real("zero", zero))
        fit = fit_of(
            rate,
            fundamental,
            count,
            range=_arguments.optional_real("range", range),
            periods=_arguments.size("periods", periods, least=1),
            uncertainty=self._has_uncertainty,
        )
        if frequency_channel is not None:
            channel = _arguments.size("frequency_channel", frequency_channel)
            # C counts it from 1, and so would its message.
            if channel >= channel_count:
                raise ValueError(f"frequency_channel is {channel}; it must be from 0 to {channel_count - 1}")
            fit.frequency_channel = channel + 1
        self._handle = Handle(c.tracker_create, c.tracker_free, ctypes.byref(config), ctypes.byref(fit))

    @property
    def count(self) -> int:
        """The harmonics in a reading: those asked for that the rate allows."""
        return int(self._call(c.tracker_count))

    @property
    def block_length(self) -> int:
        """The samples of each channel in a block."""
        return int(self._call(c.tracker_block_len))

    def push(self, x: ArrayLike) -> Readings:
        """Takes the next samples, and gives the readings of the blocks that they complete."""
        handle = self._handle
        samples = chunk("x", x, self._channels, self._buffer)
        with handle.lock:
            shape = (c.tracker_due(handle, len(samples)), *self._channels)
            readings = np.empty(shape, np.dtype(_header.Reading))
            harmonics = np.empty((*shape, c.tracker_count(handle)), np.dtype(_header.Harmonic))
            uncertainty = np.empty(harmonics.shape) if self._has_uncertainty else None
            rooms = (
                *buffer(readings),
                *buffer(harmonics),
                *((None, 0) if uncertainty is None else buffer(uncertainty)),
            )
            check(c.tracker_push_with(handle, *buffer(samples), *rooms, ctypes.byref(ctypes.c_size_t())))
        shared = readings[:, 0] if self._channels else readings
        return Readings(
            time=shared["time"],
            frequency=shared["frequency"],
            thd=readings["thd"],
            sinad=readings["levels"]["sinad"],
            rms=readings["levels"]["rms"],
            amplitude=harmonics["amplitude"],
            phase=harmonics["phase"],
            uncertainty=uncertainty,
        )

    def reset(self) -> None:
        """Forgets the signal, and goes back to time 0."""
        check(self._call(c.tracker_reset))
