"""The arguments of `k_sample`: samples by name, and what goes with each."""

from collections.abc import Iterable, Mapping
from typing import Any

from kerntest.errors import InputError
from kerntest.inputs.argument import Argument
from kerntest.inputs.labels import is_frame, unique_texts
from kerntest.inputs.notices import listed
from kerntest.questions import k_sample
from kerntest.questions.call import Settings
from kerntest.results.designs import KSampleResult
from kerntest.tables.library import answer_samples


def answer_k_sample(settings: Settings, samples: Any, **arguments: Any) -> KSampleResult:
    by_key = samples_by_key(samples)
    k_sample.check_count(len(by_key))
    for name in ("given", "groups", "counts"):
        if isinstance(own := arguments[name], Mapping):
            if set(own) != set(by_key):
                raise InputError(
                    f"`{name}` must have the keys of `samples`: {listed(map(str, by_key))}."
                )
            arguments[name] = [own[key] for key in by_key]
    tested = [Argument.of(f"samples[{key!r}]", each) for key, each in by_key.items()]
    names = unique_texts(tuple(map(_name, by_key)))
    result = answer_samples(k_sample, settings, tested, names=names, **arguments)
    assert isinstance(result, KSampleResult)
    return result


def samples_by_key(samples: Any) -> Mapping[Any, Any]:
    if isinstance(samples, Mapping):
        return samples
    is_one = (
        is_frame(samples)
        or isinstance(samples, str)
        or getattr(samples, "shape", (0,) * 3)[2:] == ()
    )
    if is_one or not isinstance(samples, Iterable):
        raise InputError(
            "`samples` must be a mapping from names to tables or arrays, or a list of those. To "
            "split one table by a column, give its `groupby` or `group_by`."
        )
    parts = list(samples)
    # A frame's groups are pairs of a key and a frame.
    if all(isinstance(each, tuple) and len(each) == 2 and is_frame(each[1]) for each in parts):
        return dict(parts)
    return dict(enumerate(parts))


def _name(key: Any) -> str:
    text = ", ".join(map(str, key)) if isinstance(key, tuple) else str(key)
    # A bare number could not be told from the others in a sentence.
    return text if any(map(str.isalpha, text)) else f"sample {text}"
