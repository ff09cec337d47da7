"""Turn the `kernels` and `bandwidths` options into a list of kernels."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from kerntest.arrays import Array, Rows
from kerntest.errors import InputError
from kerntest.inputs.options import suggestion
from kerntest.kernels.bandwidths import (
    as_bandwidths,
    check_kernel_count,
    median_distance,
    pooled_head,
)
from kerntest.kernels.definitions import Gaussian, Kernel, Laplace, Linear, UserKernel

KernelLike = str | Kernel | Callable[[Array, Array], ArrayLike]

RADIAL: dict[str, Callable[[float], Kernel]] = {"gaussian": Gaussian, "laplace": Laplace}
MEDIAN_MULTIPLES = 2.0 ** np.arange(-2, 3)


class KernelCollection:
    """Checked options, which become kernels once the samples give them a scale."""

    def __init__(
        self,
        kernels: KernelLike | Iterable[KernelLike] | None = None,
        bandwidths: ArrayLike | None = None,
    ) -> None:
        if kernels is None:
            kernels = ["gaussian", "linear"] if bandwidths is None else ["gaussian"]
        if isinstance(kernels, str) or not isinstance(kernels, Iterable):
            kernels = [kernels]
        self._entries = [_checked(entry) for entry in kernels]
        self._bandwidths = None if bandwidths is None else as_bandwidths(bandwidths)
        named = sum(isinstance(entry, str) for entry in self._entries)
        self._needs_scale = named > 0
        scales = len(MEDIAN_MULTIPLES if self._bandwidths is None else self._bandwidths)
        check_kernel_count("kernels", named * scales + len(self._entries) - named)
        if not self._entries:
            raise InputError("`kernels` is empty. Give at least one.")
        if bandwidths is not None and not self._needs_scale:
            raise InputError(
                "`bandwidths` applies to the names 'gaussian' and 'laplace', and `kernels` has "
                "neither. Add one, or leave `bandwidths` out."
            )

    @property
    def has_function(self) -> bool:
        """Whether some kernel is the user's own function."""
        return any(isinstance(entry, UserKernel) for entry in self._entries)

    def for_samples(self, x: Rows, y: Rows, *, jit: bool = False) -> list[Kernel]:
        """Return the kernels, with each radial kernel once per bandwidth."""
        bandwidths = self._bandwidths
        if bandwidths is None:
            scale = median_distance(pooled_head(x, y), jit=jit) if self._needs_scale else 1.0
            bandwidths = scale * MEDIAN_MULTIPLES
        kernels: list[Kernel] = []
        for entry in self._entries:
            if isinstance(entry, str):
                kernels += [RADIAL[entry](float(bandwidth)) for bandwidth in bandwidths]
            else:
                kernels.append(entry)
        return kernels


def _checked(entry: KernelLike) -> str | Kernel:
    """Return a kernel, or the name of one that still needs its bandwidths."""
    if isinstance(entry, Kernel) or (isinstance(entry, str) and entry in RADIAL):
        return entry
    if isinstance(entry, str) and entry == "linear":
        return Linear()
    if callable(entry) and not isinstance(entry, type):
        return UserKernel(entry)
    raise InputError(
        f"Unknown kernel {entry!r} in `kernels`. {suggestion(entry, [*RADIAL, 'linear'])} "
        "Or give an object such as kerntest.Polynomial(3), or a function k(a, b)."
    )
