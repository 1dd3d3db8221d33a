"""Times Aliquot's stages beside pedalboard's own effects, on the demo's playing in mono, in blocks of 128 samples."""

import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pedalboard
from hosting import COMMAND, RATE, Audio, in_pedalboard, write
from pedalboard.io import AudioFile

BLOCK = 128
PASSES = 7


def least_ns(work: Callable[[], object], samples: int, clock: Callable[[], float] = time.process_time) -> float:
    def once() -> float:
        start = clock()
        work()
        return clock() - start

    return min(once() for _ in range(PASSES)) * 1e9 / samples


def hosted_ns(effect: Any, riff: Audio) -> float:
    return least_ns(lambda: effect(riff, RATE, buffer_size=BLOCK, reset=False), riff.size)


def rendered_ns(folder: Path, riff: Audio, *options: str) -> float:
    """A host cannot hand the plugin a response, so convolution is timed on the command line, loading included."""
    long_take = np.tile(riff, 4)
    write(str(folder / "take.wav"), long_take)
    command = [COMMAND, "render", "take.wav", "out.wav", f"--block={BLOCK}", *options]
    return least_ns(lambda: subprocess.run(command, cwd=folder, check=True), long_take.size, time.perf_counter)


def main(folder: Path) -> None:
    subprocess.run([COMMAND, "demo", folder], check=True, capture_output=True)
    with AudioFile(str(folder / "1-dry.wav")) as file:
        riff = np.ascontiguousarray(file.read(file.frames)[:1])
    our_idle, their_idle = hosted_ns(in_pedalboard({}), riff), hosted_ns(pedalboard.Gain(0), riff)
    print("| Stage | ns a sample | pedalboard's | ns a sample | Ratio |\n|---|---|---|---|---|")

    def row(name: str, ours: float, peer: Any) -> None:
        theirs = hosted_ns(peer, riff) - their_idle
        print(f"| {name} | {ours:.0f} | {type(peer).__name__} | {theirs:.0f} | {ours / theirs:.2f} |")

    for name, settings, peer in (
        ("Partials, six voices", {"partials.on": "On"}, pedalboard.PitchShift(-12)),
        ("Partials, one voice", {"partials.on": "On", "partials.voices": "1"}, pedalboard.PitchShift(-12)),
        ("Octave, Poly", {"octave.on": "On"}, pedalboard.PitchShift(-12)),
        ("Drive", {"drive.on": "On"}, pedalboard.Distortion(20)),
        ("Chorus", {"modulation.on": "On"}, pedalboard.Chorus()),
        ("Echo", {"delay.on": "On"}, pedalboard.Delay(0.38, 0.35)),
    ):
        row(name, hosted_ns(in_pedalboard(settings), riff) - our_idle, peer)

    files_alone = rendered_ns(folder, riff)
    for stage, seconds in (("cab", 0.02), ("cab", 0.2), ("room", 1.0), ("room", 5.0)):
        decay = np.logspace(0, -3, round(seconds * RATE))
        response = (0.2 * decay * np.random.default_rng(1).standard_normal((1, len(decay)))).astype(np.float32)
        write(str(folder / "response.wav"), response)
        ours = rendered_ns(folder, riff, f"--{stage}=response.wav") - files_alone
        row(f"{stage.title()}, {seconds:g} s", ours, pedalboard.Convolution(response, sample_rate=RATE))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
