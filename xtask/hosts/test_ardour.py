"""A real DAW, on each kind of track that a take may land on."""

import sys

import numpy as np
import pytest
from ardour import Ardour
from hosting import RATE, difference_db, pluck, render

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it looks for Ardour where Debian puts it")

# With more voices, the first moment would depend on where the take falls among the listener's frames.
SOUND = {"partials.on": "On", "partials.voices": "1", "partials.gain2": "-12", "drive.on": "On"}


@pytest.fixture(scope="module")
def ardour(tmp_path_factory):
    return Ardour(tmp_path_factory.mktemp("home"))


@pytest.mark.parametrize("io_mode", ["strict", "flexible"])
@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("plugin", ["Aliquot", "Aliquot Multi"])
def test_a_take_sounds_like_the_command_line(ardour, plugin, channels, io_mode):
    # Ardour fades in as the transport starts.
    take = np.pad(pluck(110, 1, channels=channels), ((0, 0), (RATE // 2, RATE // 2)))
    mix, expected = ardour.play(take, plugin, io_mode, SOUND), render(take, SOUND)
    assert difference_db(expected, take) > -10
    assert difference_db(mix, expected) < -60
