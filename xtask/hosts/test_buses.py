"""Track layouts and aux outputs, where the framework needs our patch."""

import numpy as np
import pytest
from hosting import RATE, Dreamer, difference_db, in_pedalboard, pluck, render

DRIVEN = {"partials.on": "On", "partials.stretch": "0.002", "drive.on": "On"}
ROUTED = {"partials.on": "On", "partials.route1": "Aux 1", "partials.route2": "Aux 8"}


@pytest.mark.parametrize("name", ["Aliquot", "Aliquot Multi"])
@pytest.mark.parametrize("channels", [1, 2])
def test_a_track_sounds_like_the_command_line(name, channels):
    """Aliquot Multi in mono has stereo auxes, which the unpatched framework refuses."""
    note, plugin = pluck(110, 1, channels=channels), in_pedalboard(DRIVEN, name)
    assert difference_db(plugin(note, RATE, buffer_size=100), render(note, DRIVEN)) < -100
    assert plugin.reported_latency_samples == 0


def test_the_auxes_carry_their_partials_and_all_buses_sum_to_the_input(tmp_path):
    """With stems, the command line keeps every partial in the bank, as an aux output does."""
    note = pluck(110, 1)
    buses = Dreamer(ROUTED).play(note).reshape(9, 2, -1)
    main, auxes = buses[0], buses[1:]
    for aux, partial in ((0, 1), (7, 2)):
        alone = render(note, ROUTED | {f"partials.solo{partial}": "On"}, f"--stems={tmp_path / str(aux)}")
        assert difference_db(auxes[aux], alone) < -100
    assert not auxes[1:7].any()
    assert difference_db(main + auxes.sum(axis=0), note) < -100


def test_with_the_auxes_off_the_main_bus_still_plays_and_no_dry_sound_leaks(tmp_path):
    note, host = pluck(110, 1), Dreamer(ROUTED)
    host.plugin.disable_nonmain_buses()
    without = render(note, ROUTED | {"partials.mute1": "On", "partials.mute2": "On"}, f"--stems={tmp_path}")
    assert difference_db(host.play(note)[:2], without) < -100


def test_plain_aliquot_plays_what_is_routed_to_an_aux():
    note = pluck(110, 1)
    assert difference_db(in_pedalboard(ROUTED)(note, RATE), note) < -100


def test_a_guitar_on_the_right_input_plays_on_both_sides():
    note = pluck(110, 0.3) * np.float32([[0], [1]])
    assert (in_pedalboard({"input.channel": "Right"})(note, RATE) == note[1]).all()
