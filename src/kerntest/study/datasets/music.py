"""Two recordings, each as the amplitude-modulated signal that a radio would send."""

from pathlib import Path

import numpy as np

from kerntest.arrays import Array
from kerntest.study.datasets import Source
from kerntest.study.store import Arrays

SOURCES = [
    Source(
        ("music/Awakening.ogg", "music/Coherence.ogg"),
        "by Max McCracken, in the soundtrack of the game Endgame: Singularity",
        note=(
            "STAND-IN: two tracks by Max McCracken (CC BY-SA 3.0) replace the paper's commercial "
            "songs, so power falls at another noise level."
        ),
    ),
    Source(
        ("Awakening_8khz.ogg", "Coherence_8khz.ogg"),
        "those tracks in mono at 8 kHz, compressed again",
        note=(
            "STAND-IN: the shipped, compressed copies of two tracks by Max McCracken "
            "(CC BY-SA 3.0) replace the paper's commercial songs, so power falls at another noise "
            "level."
        ),
        shipped=True,
    ),
]
AUDIO_RATE, CARRIER_RATE, SIGNAL_RATE = 8000, 24_000, 120_000
CARRIER_PERIOD = SIGNAL_RATE // CARRIER_RATE
DEPTH, OFFSET = 0.3, 2.0
FEWEST_SECONDS = 5


def read(paths: list[Path]) -> Arrays:
    return {name: read_track(path) for name, path in zip(("first", "second"), paths, strict=True)}


def expand(tracks: Arrays) -> Arrays:
    return {name: _modulated(audio) for name, audio in tracks.items()}


def read_track(path: Path) -> Array:
    """Return mono audio at `AUDIO_RATE`, of mean 0 and unit standard deviation."""
    import soundfile
    from scipy.signal import resample_poly

    try:
        channels, rate = soundfile.read(path, dtype="float32", always_2d=True)
    except soundfile.SoundFileError as error:
        raise ValueError(f"{path} is not a whole audio file ({error}). Get it again.") from error
    if len(channels) < FEWEST_SECONDS * rate or not channels.any():
        raise ValueError(f"{path} is silent, or shorter than {FEWEST_SECONDS} seconds.")
    audio = resample_poly(channels.mean(axis=1), AUDIO_RATE, rate)
    # A constant offset is no sound, and would tell the tracks apart by the carrier's level alone.
    scaled: Array = (audio - audio.mean()) / audio.std()
    return scaled


def _modulated(audio: Array) -> Array:
    from scipy.signal import resample_poly

    envelope = DEPTH * resample_poly(audio, SIGNAL_RATE, AUDIO_RATE) + OFFSET
    carrier = np.cos(2 * np.pi * np.arange(CARRIER_PERIOD) / CARRIER_PERIOD, dtype=np.float32)
    signal: Array = (envelope.reshape(-1, CARRIER_PERIOD) * carrier).ravel()
    return signal
