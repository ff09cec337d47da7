"""What the summaries of fitted models share."""

from kerntest.study import datasets
from kerntest.study.runtime import store
from kerntest.study.summaries import TableInputs


def training_data(inputs: TableInputs) -> store.Arrays:
    """Return the data set that the figure's models were fitted to."""
    if not inputs.models or inputs.dataset is None:
        raise ValueError("This summary shows fitted models. List them in the figure's `models`.")
    return datasets.load(store.read_job(inputs.models[0])["dataset"], inputs.dataset)
