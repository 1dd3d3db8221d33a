"""The Windows archive, installed and played under Wine. `cargo xtask platforms` runs these."""

import json
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hosting import COMMAND, difference_db, pluck, write
from pedalboard.io import AudioFile

ROOT = Path(__file__).parents[2]
DRIVE_C = Path(os.environ["WINEPREFIX"]) / "drive_c"
LINUX_HOST, WINDOWS_HOST = os.environ["ALIQUOT_TEST_HOST"], os.environ["ALIQUOT_WINDOWS_HOST"]
INSTALLED = {
    "ALIQUOT_VST3": r"C:\Program Files\Common Files\VST3\Aliquot.vst3",
    "ALIQUOT_CLAP": r"C:\Program Files\Common Files\CLAP\Aliquot.clap",
}
CHORD = sum(pluck(hz, 1.5, channels=1) for hz in (110, 164.8, 277.2))
PRESETS = sorted((ROOT / "src/presets/factory").glob("*.aliquot"))


def wine(*command, folder=None):
    environment = os.environ | INSTALLED
    done = subprocess.run(
        ["wine", *command], cwd=folder, env=environment, capture_output=True, timeout=300, check=False
    )
    log = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == 0 and "panicked" not in log and "Syntax error" not in log, log
    return done.stdout.decode(errors="replace")


def read(path):
    with AudioFile(str(path)) as file:
        return file.read(file.frames)


@pytest.fixture(scope="module", autouse=True)
def archive():
    """The unpacked folder. Its plugins are installed while the tests run."""
    downloads = DRIVE_C / "Downloads (Zoë & Co)"
    shutil.rmtree(downloads, ignore_errors=True)
    zipfile.ZipFile(os.environ["ALIQUOT_WINDOWS_ARCHIVE"]).extractall(downloads)
    [folder] = downloads.iterdir()
    # Otherwise each program would start Wine anew.
    subprocess.run(["wineserver", "--persistent"], check=False)
    subprocess.run(["wineboot"], check=True)
    wine("cmd", "/c", "install.cmd", "/unattended", folder=folder)
    yield folder
    try:
        wine("cmd", "/c", "uninstall.cmd", "/unattended", folder=folder)
        assert not list((DRIVE_C / "Program Files").rglob("Aliquot*"))
    finally:
        subprocess.run(["wineserver", "--kill"], check=False)


@pytest.mark.parametrize("program", ["aliquot.exe", "Aliquot.clap"])
def test_it_needs_no_library_of_the_compilers(archive, program):
    headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", archive / program], text=True)
    libraries = re.findall(r"dll name: (\S+)", headers.lower())
    assert "kernel32.dll" in libraries
    assert not [name for name in libraries if name.startswith(("lib", "vcruntime"))]


@pytest.mark.parametrize("case", wine(WINDOWS_HOST).split())
def test_the_plugin_holds(case):
    wine(WINDOWS_HOST, case)


@pytest.mark.parametrize("plugin_format", ["vst3", "clap"])
def test_the_window_grows_on_a_screen_at_150_percent(plugin_format):
    setting = ["reg", "add", r"HKCU\Control Panel\Desktop", "/f", "/v", "LogPixels", "/t", "REG_DWORD", "/d"]
    wine(*setting, "144")
    try:
        case = f"{plugin_format}::win32::the_window_and_its_frame_take_the_screens_scale"
        assert "144 dpi" in wine(WINDOWS_HOST, case)
    finally:
        wine(*setting, "96")


def play_on_both(tmp_path, plugin_format, state):
    """Windows opens the state as Linux saved it, and must save the same bytes."""
    project, take, linux, windows = (tmp_path / name for name in ("project", "take", "linux", "windows"))
    project.write_text(json.dumps(state))
    CHORD.tofile(take)
    subprocess.run([LINUX_HOST, "render", plugin_format, project, take, linux], check=True)
    wine(WINDOWS_HOST, "render", plugin_format, f"{linux}.json", take, windows)
    assert Path(f"{windows}.json").read_bytes() == Path(f"{linux}.json").read_bytes()
    return (np.fromfile(path, np.float32) for path in (windows, linux))


@pytest.mark.parametrize("plugin_format", ["vst3", "clap"])
def test_a_project_from_linux_opens_whole_and_plays_its_own_files(tmp_path, plugin_format):
    for path in sorted((ROOT / "tests/frozen").glob("state-*.json")):
        state = json.loads(path.read_text())
        play_on_both(tmp_path, plugin_format, state)
    # A frozen sample has every control at an extreme, and is silent. This keeps its capture and its responses.
    kept = ["cab.voicing", "room.voicing"] + [f"{stage}.on" for stage in ("partials", "amp", "cab", "room")]
    state["params"] = {key: state["params"][key] for key in kept}
    state["params"] |= {"amp.model": {"i32": 0}, "partials.stretch": {"f32": 0.002}}
    heard, expected = play_on_both(tmp_path, plugin_format, state)
    assert expected.std() > 1e-3
    assert difference_db(CHORD[0], expected) > -6
    assert difference_db(heard, expected) < -60


@pytest.mark.parametrize("preset", PRESETS, ids=lambda path: path.stem)
def test_a_factory_preset_sounds_as_on_linux(archive, tmp_path, preset):
    write(str(tmp_path / "in.wav"), np.tile(CHORD, (2, 1)))
    subprocess.run([COMMAND, "render", "in.wav", "linux.wav", "--preset", preset.stem], cwd=tmp_path, check=True)
    wine(archive / "aliquot.exe", "render", "in.wav", "windows.wav", "--preset", preset.stem, folder=tmp_path)
    heard, expected = read(tmp_path / "windows.wav"), read(tmp_path / "linux.wav")
    assert abs(20 * np.log10(heard.std() / expected.std())) < 0.1
    # Poly Octave's phases depend on the last bit of its input: see docs/platforms.md.
    is_poly = "octave.on = On" in preset.read_text() and "octave.mode" not in preset.read_text()
    assert is_poly or difference_db(heard, expected) < -60


def test_the_command_line_takes_wildcards_and_names_outside_ascii(archive, tmp_path):
    for name, hz in (("Ré 鐘.wav", 146.8), ("La.wav", 110)):
        write(str(tmp_path / name), pluck(hz, 1))
    report = wine(archive / "aliquot.exe", "tone", "*.wav", "--json", folder=tmp_path)
    assert all(text in report for text in ("Ré 鐘.wav", "D3", "La.wav", "A2"))
