"""What happens to a plugin over the life of a project."""

import numpy as np
from hosting import RATE, Dreamer, adjust, difference_db, in_pedalboard, normalised, pluck, render

SOUND = {
    "partials.on": "On",
    "partials.gain2": "-12",
    "drive.on": "On",
    "cab.on": "On",
    "delay.on": "On",
    "delay.time": "90",
    "room.on": "On",
}


def test_a_change_of_rate_block_size_or_layout_leaves_the_sound_as_it_should_be():
    plugin = in_pedalboard(SOUND)
    for rate, block, channels in ((44_100, 512, 2), (96_000, 33, 2), (48_000, 4096, 1), (44_100, 1, 2)):
        note = pluck(147, 0.4, rate, channels)
        assert difference_db(plugin(note, rate, buffer_size=block), render(note, SOUND, rate=rate)) < -100


def test_a_project_reopens_with_its_sound_and_order_in_either_plugin():
    note, saved = pluck(147, 0.5), in_pedalboard(SOUND | {"drive.position": "24"})
    expected = saved(note, RATE)
    assert difference_db(expected, render(note, SOUND | {"drive.position": "24"})) < -100
    reopened = in_pedalboard({"tremolo.on": "On"})
    reopened(note, RATE)
    reopened.raw_state = saved.raw_state
    assert difference_db(reopened(note, RATE), expected) < -100


def test_bypass_gives_the_input_and_the_sound_returns_without_a_burst():
    note, plugin = pluck(147, 0.5), in_pedalboard(SOUND)
    before = plugin(note, RATE)
    adjust(plugin, {"output.bypass": "On"})
    assert (plugin(note, RATE, reset=False) == note)[:, RATE // 10 :].all()
    adjust(plugin, {"output.bypass": "Off"})
    after = plugin(note, RATE, reset=False)
    assert abs(20 * np.log10(after.std() / before.std())) < 1
    assert np.abs(after).max() < 1.2 * max(np.abs(before).max(), np.abs(note).max())


def test_automation_starts_on_its_block_and_takes_20_ms():
    host, start = Dreamer({}, block=64), 64 * 100
    index, full = normalised("output.level", "0")
    host.plugin.set_automation(index, np.where(np.arange(RATE // 4) < start, full, 0).astype(np.float32))
    level = host.play(np.full((2, RATE // 4), 0.5, np.float32))[0] / 0.5
    assert np.allclose(level, np.clip(1 - (np.arange(RATE // 4) - start + 1) / 960, 0, 1), atol=1e-5)


def test_a_synced_echo_follows_the_hosts_tempo():
    host = Dreamer({"delay.on": "On", "delay.mode": "Comb", "delay.sync": "1/8", "delay.mix": "100"})
    host.engine.set_bpm(90)
    click = np.zeros((2, RATE), np.float32)
    click[:, 5000] = 0.5
    assert np.argmax(np.abs(host.play(click)[0])) == 5000 + RATE // 3


def test_midi_names_the_note():
    settings = {"partials.on": "On", "partials.source": "MIDI", "partials.route1": "Aux 1"}
    host = Dreamer(settings)
    host.plugin.add_midi_note(45, 100, 0.5, 0.5)
    aux = host.play(pluck(110, 1))[2]
    assert not aux[: RATE // 2].any()
    assert np.abs(aux[RATE * 6 // 10 :]).max() > 0.03


def test_no_input_gives_no_output_with_everything_on():
    everything = {f"{stage}.on": "On" for stage in ("compressor", "octave", "filter", "eq", "tremolo", "modulation")}
    plugin = in_pedalboard(SOUND | everything | {"drive.gain": "60", "drive.bias": "80"})
    assert not plugin(np.zeros((2, RATE), np.float32), RATE).any()


def test_instances_come_and_go_without_touching_each_other():
    note, hosts = pluck(147, 0.2), []
    expected = render(note, SOUND)
    for count in range(24):
        hosts.append(Dreamer(SOUND))
        assert difference_db(hosts[count % len(hosts)].play(note)[:2], expected) < -100
        if count % 3 == 2:
            del hosts[0]
