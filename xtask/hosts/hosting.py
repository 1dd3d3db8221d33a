"""Loads the VST3 bundle in pedalboard and dawdreamer, and renders the same settings on the command line."""

import functools
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import dawdreamer
import numpy as np
import pedalboard
from numpy.typing import NDArray
from pedalboard.io import AudioFile

# Channels by samples.
Audio = NDArray[np.float32]
# Parameter IDs and their values, as they are typed.
Settings = dict[str, str]

VST3 = os.environ["ALIQUOT_VST3"]
COMMAND = os.environ["ALIQUOT_COMMAND"]
RATE = 48_000


@functools.cache
def declared() -> dict[str, Any]:
    return {param["id"]: param for param in json.loads(subprocess.check_output([COMMAND, "params", "--json"]))}


def pluck(hz: float, seconds: float, rate: int = RATE, channels: int = 2) -> Audio:
    """A stiff string's note, faded at both ends."""
    time = np.arange(round(seconds * rate)) / rate
    n = np.arange(1, 21)[:, None]
    partials = np.sin(2 * np.pi * n * hz * np.sqrt(1 + 1e-4 * n**2) * time) * np.exp(-time * (0.8 + 0.1 * n)) / n**1.3
    fade = np.minimum(1, np.minimum(time, time[::-1]) / 0.005)
    return np.tile(0.1 * fade * partials.sum(axis=0), (channels, 1)).astype(np.float32)


def difference_db(audio: Audio, reference: Audio) -> float:
    """The largest difference, against the reference's peak."""
    return float(20 * np.log10(np.abs(audio - reference).max() / np.abs(reference).max() + 1e-15))


def write(path: str, audio: Audio, rate: int = RATE) -> None:
    with AudioFile(path, "w", rate, len(audio), bit_depth=32) as file:
        file.write(audio)


def render(audio: Audio, settings: Settings, *options: str, rate: int = RATE) -> Audio:
    with tempfile.TemporaryDirectory() as folder:
        source, result = (str(Path(folder) / name) for name in ("in.wav", "out.wav"))
        write(source, audio, rate)
        assignments = [f"--set={key}={value}" for key, value in settings.items()]
        subprocess.run([COMMAND, "render", source, result, *assignments, *options], check=True)
        with AudioFile(result) as file:
            return np.asarray(file.read(file.frames))


def in_pedalboard(settings: Settings, name: str = "Aliquot") -> Any:
    plugin = pedalboard.load_plugin(VST3, plugin_name=name)
    adjust(plugin, settings)
    return plugin


def adjust(plugin: Any, settings: Settings) -> None:
    by_name = {param.name: param for param in plugin._parameters}
    for key, text in settings.items():
        param, choices = by_name[declared()[key]["name"]], declared()[key]["choices"]
        # For a parameter with steps, this host does not ask the plugin what a text means.
        param.raw_value = choices.index(text) / (len(choices) - 1) if choices else param.get_raw_value_for_text(text)


@functools.cache
def _translator() -> Any:
    return in_pedalboard({})


def normalised(key: str, text: str) -> tuple[int, float]:
    """A parameter's index in a host, and a value's place in its range."""
    adjust(_translator(), {key: text})
    param = next(param for param in _translator()._parameters if param.name == declared()[key]["name"])
    return param.index, param.raw_value


class Dreamer:
    """Aliquot Multi in dawdreamer."""

    def __init__(self, settings: Settings, block: int = 256) -> None:
        self.engine = dawdreamer.RenderEngine(RATE, block)
        self.plugin = self.engine.make_plugin_processor("aliquot", VST3)
        for key, text in settings.items():
            self.plugin.set_parameter(*normalised(key, text))

    def play(self, audio: Audio) -> Audio:
        source = self.engine.make_playback_processor("source", audio)
        self.engine.load_graph([(source, []), (self.plugin, ["source"])])
        self.engine.render(audio.shape[1] / RATE)
        return np.asarray(self.engine.get_audio()[:, : audio.shape[1]])
