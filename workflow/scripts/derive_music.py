"""Derive a shipped track, in mono at 8 kHz, from the original recording."""

from pathlib import Path

import numpy as np
import soundfile

from kerntest.study.datasets.music import AUDIO_RATE, read_track
from kerntest.study.files import atomically
from kerntest.study.jobs import Job
from kerntest.study.script import execute

#: 0 is Vorbis's best quality, at which the two tracks take just over 2 MB.
COMPRESSION = 0.1
#: Lossy coding overshoots, which a player would clip at 1.
PEAK = 0.9


def run(job: Job, output: Path, *, original: Path) -> None:
    audio = read_track(original)
    audio *= PEAK / np.abs(audio).max()
    with (
        atomically(output) as partial,
        soundfile.SoundFile(
            partial, "w", AUDIO_RATE, channels=1, format="OGG", compression_level=COMPRESSION
        ) as file,
    ):
        file.title = original.stem
        file.artist = "Max McCracken"
        file.license = "https://creativecommons.org/licenses/by-sa/3.0/"
        file.comment = "From Endgame: Singularity. Mixed to mono, resampled, scaled and re-encoded."
        # libvorbis copies each write to the stack, which a whole track can overflow.
        for start in range(0, len(audio), AUDIO_RATE):
            file.write(audio[start : start + AUDIO_RATE])


if __name__ == "__main__":
    execute(run, globals())
