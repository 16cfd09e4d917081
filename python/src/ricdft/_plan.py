"""Plans."""

import ctypes
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arguments, _header, _options, _types
from ._library import Handle, Owner, c, check
from ._options import Options
from ._types import Array, Type, Types, buffer

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Settings(NamedTuple):
    """All of a plan but its window, checked and in C's terms."""

    length: int
    bins: int
    channels: int
    types: Types
    direction: int
    # The other fields of the config, by name.
    fields: tuple[tuple[str, float], ...]

    @classmethod
    def of(
        cls,
        length: int,
        bins: int,
        channels: int,
        types: Types,
        options: Mapping[str, Any],
        *,
        inverse: bool = False,
        known: _options.Table = _options.ALL,
    ) -> "Settings":
        direction = _header.INVERSE if inverse else _header.FORWARD
        fields = _options.fields(options, known, types)
        return cls(length, _arguments.size("bins", bins), channels, types, direction, fields)

    @property
    def compressed_buffer(self) -> np.dtype[Any]:
        """An offset makes the sums of real samples complex."""
        is_complex = self.types.samples.is_complex or "offset" in dict(self.fields)
        return Type(self.types.output, is_complex).buffer


def config_of(samples: Type, channels: int, **fields: Any) -> _header.Config:
    domain = _header.COMPLEX if samples.is_complex else _header.REAL
    size = ctypes.sizeof(_header.Config)
    return _header.Config(size, input=samples.code, domain=domain, channels=channels, **fields)


def fit_of(rate: float, fundamental: float, count: int, **fields: Any) -> _header.Fit:
    return _header.Fit(
        struct_size=ctypes.sizeof(_header.Fit),
        sample_rate=_arguments.real("rate", rate),
        fundamental=_arguments.real("fundamental", fundamental),
        count=_arguments.size("count", count),
        **fields,
    )


def window_address(window: Array | None, length: int) -> int | None:
    """The window has come through `_types.weights`."""
    if window is None:
        return None
    # The library cannot know its length, and would read beyond it.
    if window.size != length:
        raise ValueError(f"the window has {window.size} weights; it must have exactly {length}")
    return window.ctypes.data


def create(settings: Settings, window: Array | None) -> Handle:
    config = config_of(
        settings.types.samples,
        settings.channels,
        len=settings.length,
        bins=settings.bins,
        output=Type(settings.types.output, False).code,
        direction=settings.direction,
        window=window_address(window, settings.length),
        **dict(settings.fields),
    )
    return Handle(c.plan_create, c.plan_free, ctypes.byref(config))


def channel_shape(channels: int | None) -> tuple[int, ...]:
    """The last axis of an object's arrays, if they have one for the channels."""
    return () if channels is None else (_arguments.size("channels", channels, least=1),)


def chunk(name: str, values: ArrayLike, inner: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Any number of items of the shape `inner`, ready for the library."""
    array = _types.as_array(name, values)
    if array.ndim == 0 or array.shape[1:] != inner:
        expected = ", ".join(["n", *map(str, inner)]) if inner else "n,"
        raise ValueError(f"{name} has the shape {array.shape}; it must have ({expected})")
    return _types.to_buffer(name, array, dtype)


class Plan(Owner):
    """A transform of `length` samples into `bins` bins, prepared once. Several threads may share it.

    `samples` is the type of the samples, to which others are converted. With a real one, the plan gives only the
    first ``bins // 2 + 1`` values, unless it has an offset or a step. With `channels`, every array has them as its
    last axis. The other options are those of `fft`. A plan can be pickled, as for a process pool.

    >>> import numpy as np, ricdft
    >>> plan = ricdft.Plan(8, 4, samples=np.float32)
    >>> plan.execute([1, 2, 3, 4, 5, 6, 7, 8]).tolist()
    [(36+0j), (-4+4j), (-4+0j)]
    >>> plan.frequencies(rate=400).tolist()
    [0.0, 100.0, 200.0]
    """

    @_options.listed(_options.ALL)
    def __init__(
        self,
        length: int,
        bins: int,
        *,
        samples: DTypeLike = np.complex128,
        channels: int | None = None,
        inverse: bool = False,
        **options: "Unpack[Options]",
    ) -> None:
        """Checks the options, and prepares all that calls will need."""
        self._channels = channel_shape(channels)
        self._settings = Settings.of(
            _arguments.size("length", length),
            bins,
            math.prod(self._channels),
            _types.choose(np.dtype(samples), options.get("dtype")),
            options,
            inverse=inverse,
        )
        window = _types.optional_window(options.get("window"))
        self._handle = create(self._settings, window)
        self._given: dict[str, Any] = {
            "length": self.length,
            "bins": self.bins,
            "samples": samples,
            "channels": channels,
            "inverse": inverse,
            **options,
            "window": None if window is None else window.copy(),
        }

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        return object.__reduce_ex__(self, protocol)

    def __getstate__(self) -> dict[str, Any]:
        """The arguments that make the plan again, which every later release takes. A subclass may have added more."""
        derived = ("_channels", "_settings", "_handle")
        return {name: value for name, value in vars(self).items() if name not in derived}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Plan.__init__(self, **self._given)

    @property
    def length(self) -> int:
        """N: the samples in each channel."""
        return self._settings.length

    @property
    def bins(self) -> int:
        """C: the length of a row, and of the transform."""
        return self._settings.bins

    @property
    def output_shape(self) -> tuple[int, ...]:
        """Of one spectrum."""
        return (c.output_len(self._handle), *self._channels)

    def frequencies(self, rate: float = 1.0) -> Array:
        """Of each output, from 0 upward. Those above half the `rate` stand for the negative ones."""
        rate = _arguments.real("rate", rate)
        return np.array(
            [c.output_frequency(self._handle, index, rate) for index in range(self.output_shape[0])]
        )

    def execute(self, x: ArrayLike) -> Array:
        """The spectrum of one record."""
        return self._run(c.execute, x, np.empty(self.output_shape, self._settings.types.spectrum_buffer))

    def compress(self, x: ArrayLike) -> Array:
        """The sums of one record's rows, whose transform is its spectrum."""
        return self._run(
            c.compress, x, np.empty((self.bins, *self._channels), self._settings.compressed_buffer)
        )

    def _samples(self, x: ArrayLike) -> Array:
        return chunk("x", x, self._channels, self._settings.types.sample_buffer)

    def _run(self, function: Any, x: ArrayLike, output: Array) -> Array:
        samples = self._samples(x)
        if len(samples) != self.length:
            raise ValueError(f"x has {len(samples)} samples; it must have exactly {self.length}")
        check(function(self._handle, *buffer(samples), *buffer(output)))
        return _types.from_buffer(output)

    def __repr__(self) -> str:
        return f"<ricdft.Plan of {self.length} samples into {self.bins} bins>"


# Pickles name the class by its module, so that must be one that stays.
Plan.__module__ = "ricdft"
