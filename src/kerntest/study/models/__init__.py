"""Models that the pipeline fits to a data set, one file each.

A file defines one subclass of `Model`. Its constructor takes the shape of one row, and then the
options of the config. All that it learns must be in its state_dict.
"""

import importlib
import inspect
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from kerntest.arrays import Array
from kerntest.study import store
from kerntest.study.plugins import module_of

BATCH = 500


class Model(torch.nn.Module, ABC):
    """Rows are points, or images (height, width, colours) with values from 0 to 255."""

    def __init__(self, shape: Sequence[int]) -> None:
        super().__init__()
        self.shape = tuple(shape)

    @abstractmethod
    def fit(self, rows: Tensor) -> None:
        """Learn from `rows`, with PyTorch's global generator as the only source of randomness."""

    @abstractmethod
    def sample(self, count: int) -> Tensor: ...

    def images(self, count: int) -> np.typing.NDArray[np.uint8]:
        with torch.no_grad():
            parts = [self.sample(min(BATCH, count - done)) for done in range(0, count, BATCH)]
        return torch.cat(parts).clamp(0, 255).round().byte().numpy()


class Density(Model):
    @abstractmethod
    def log_density(self, rows: Tensor) -> Tensor: ...

    def evaluate(self, rows: Array) -> tuple[Array, Array]:
        """Return the log density and its gradient, the score, at each of `rows`."""
        self.double()
        values, scores = [], []
        for batch in torch.split(torch.tensor(rows, dtype=torch.float64), BATCH):
            value = self.log_density(batch.requires_grad_())
            values.append(value.detach())
            scores.append(torch.autograd.grad(value.sum(), batch)[0])
        return torch.cat(values).numpy(), torch.cat(scores).numpy()


def create(kind: str, shape: Sequence[int], options: Mapping[str, Any]) -> Model:
    module = importlib.import_module(module_of("kind", "models", kind))
    defined = [
        member
        for _, member in inspect.getmembers(module, inspect.isclass)
        if issubclass(member, Model) and member.__module__ == module.__name__
    ]
    if len(defined) != 1 or inspect.isabstract(defined[0]):
        raise ValueError(f"{module.__file__} must define one Model, with all its abstract methods.")
    return defined[0](shape, **options)


def load(path: Path) -> Model:
    """Return the model that the fitting stage stored."""
    [(point, arrays)] = store.read_cells(path)
    job = store.read_job(path)
    model = create(job["kind"], point["shape"], job["options"])
    model.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
    return model.eval()
