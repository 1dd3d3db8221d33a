"""An hour of playing through every stage."""

import numpy as np
import psutil
from hosting import RATE, declared, in_pedalboard, pluck

LOOP_SECONDS = 8
# Every oscillator comes round a whole number of times in a loop, so each pass should sound like the last.
MOVEMENT = {
    "tremolo.rate": "5",
    "modulation.mode": "Flanger",
    "modulation.rate": "0.5",
    "modulation.depth": "10",
    "space.mode": "Binaural",
    "space.rate": "0.5",
}
# The phase of an octave voice differs from pass to pass, which would show in a mix with the dry note or in a clipper.
OCTAVE = {"octave.dry": "-inf", "octave.position": "24"}


def strongest_hz(samples):
    size = 1 << 22
    return np.argmax(np.abs(np.fft.rfft(samples * np.hanning(len(samples)), size))) * RATE / size


def test_an_hour_shows_no_drift_in_tuning_level_or_memory():
    riff = [pluck(hz, 0.5, channels=1) for hz in (82.4, 98, 110, 123.5, 146.8, 110, 98, 164.8)]
    loop = np.concatenate([*riff, pluck(220, LOOP_SECONDS - 4, channels=1)], axis=1)
    everything = {key: "On" for key in declared() if key.endswith(".on")}
    plugin = in_pedalboard(everything | MOVEMENT | OCTAVE | {"partials.stretch": "0.002"})

    def play():
        output = plugin(loop, RATE, buffer_size=256, reset=False)[0]
        return (
            20 * np.log10(output.std()),
            strongest_hz(output[5 * RATE : 7 * RATE]),
            psutil.Process().memory_info().rss,
        )

    for _ in range(4):
        first_db, first_hz, first_bytes = play()
    for _ in range(3600 // LOOP_SECONDS):
        plugin(loop, RATE, buffer_size=256, reset=False)
    last_db, last_hz, last_bytes = play()
    cents = 1200 * np.log2(last_hz / first_hz)
    print(f"drift: {last_db - first_db:.3f} dB, {cents:.3f} cents, {(last_bytes - first_bytes) / 1e6:.1f} MB")
    assert abs(last_db - first_db) < 0.1
    assert abs(cents) < 0.5
    assert last_bytes - first_bytes < 5e6
