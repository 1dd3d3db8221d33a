"""Ardour without its window, in a home folder of its own."""

import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from hosting import RATE, VST3, Audio, Settings, declared, write
from pedalboard.io import AudioFile

HERE = Path(__file__).parent
# Ardour counts time in these.
TICKS_A_SECOND = 282_240_000


class Ardour:
    def __init__(self, home: Path) -> None:
        lua = next((path for major in (7, 8) if (path := shutil.which(f"ardour{major}-lua"))), None)
        if lua is None:
            raise FileNotFoundError("Ardour 7 or 8 is needed; on Debian, `apt install ardour`")
        self.home, self.lua = home, lua
        libraries = Path("/usr/lib") / Path(lua).name.removesuffix("-lua")
        self.environment = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
        self.environment |= {"HOME": str(home), "LD_LIBRARY_PATH": str(libraries)}
        bundle = shutil.copytree(VST3, home / ".vst3" / Path(VST3).name)
        self._run(libraries / "ardour-vst3-scanner", "-f", bundle)

    def _run(self, *command: str | Path) -> None:
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=120, check=False)
        if done.returncode or "panicked" in done.stderr:
            raise RuntimeError(f"{command[0]} failed with {done.returncode}:\n{done.stdout}{done.stderr}")

    def play(self, take: Audio, plugin: str, io_mode: str, settings: Settings) -> Audio:
        """Inserts the plugin on the take's track and saves. Then opens the session again, and records the track.

        Ardour 7's export tool crashes now and then even with no plugin, so the take is played in real time.
        """
        session = self.home / f"{plugin} {len(take)} {io_mode}"
        values = [_plain(key, text) for key, text in settings.items()]
        channels, samples = take.shape
        self._run(self.lua, HERE / "ardour_track.lua", session, plugin, str(channels), io_mode, *values)
        add_take(session, take)
        self._run(self.lua, HERE / "ardour_record.lua", session, str(channels), str(samples))
        return np.concatenate([_read(path, samples) for path in sorted(session.glob("interchange/*/*/*mix*.wav"))])


def _read(path: Path, samples: int) -> Audio:
    with AudioFile(str(path)) as file:
        return np.asarray(file.read(samples))


def _plain(key: str, text: str) -> str:
    choices = declared()[key]["choices"]
    return f"{list(declared()).index(key)}={choices.index(text) if choices else text}"


def add_take(session: Path, take: Audio) -> None:
    """Ardour's Lua cannot import without the window, so this writes the region into the session's file."""
    tree = ElementTree.parse(session / "song.ardour")
    length = f"a{take.shape[1] * TICKS_A_SECOND // RATE}"

    def add(parent: str, tag: str, attributes: dict[str, str]) -> None:
        ElementTree.SubElement(tree.findall(parent)[0], tag, attributes)

    region = {"name": "take", "id": "900000", "type": "audio", "start": "a0", "length": f"{length}@a0"}
    region |= {"channels": str(len(take)), "fade-in-active": "0", "fade-out-active": "0"}
    for index, channel in enumerate(take):
        name, source = f"take{index}.wav", str(900_001 + index)
        write(str(next(session.glob("interchange/*/audiofiles")) / name), channel[None])
        add("Sources", "Source", {"name": name, "type": "audio", "id": source, "channel": "0", "flags": ""})
        region |= {f"source-{index}": source, f"master-source-{index}": source}
    add("Playlists/Playlist", "Region", region)
    tree.write(session / "song.ardour")
