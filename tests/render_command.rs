//! `render`, `params`, `presets` and `demo`, run as a user would.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

const RATE: u32 = 44_100;

/// A folder that is also the user's home, with `in.wav` in it: half a second of an A2.
struct Studio(TempDir);

impl Studio {
    fn new(channels: u16) -> Self {
        let studio = Self(tempfile::tempdir().unwrap());
        let partial =
            |n: u32, i: u32| (std::f32::consts::TAU * (110 * n * i % RATE) as f32 / RATE as f32).sin() / n as f32;
        studio.write("in.wav", channels, (0..RATE / 2).map(|i| 0.1 * (1..8).map(|n| partial(n, i)).sum::<f32>()));
        studio
    }

    fn write(&self, name: &str, channels: u16, samples: impl Iterator<Item = f32>) {
        let format = hound::WavSpec {
            channels,
            sample_rate: RATE,
            bits_per_sample: 32,
            sample_format: hound::SampleFormat::Float,
        };
        let mut file = hound::WavWriter::create(self.path(name), format).unwrap();
        samples.for_each(|sample| (0..channels).for_each(|_| file.write_sample(sample).unwrap()));
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aliquot"));
        command.args(words.split(' ')).current_dir(&self.0).env("HOME", self.0.path()).env_remove("XDG_DATA_HOME");
        command
    }

    fn run(&self, words: &str) -> Output {
        self.command(words).output().unwrap()
    }

    fn pipe(&self, bytes: &[u8], words: &str) -> Output {
        let mut child = self.command(words).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(bytes).unwrap();
        child.wait_with_output().unwrap()
    }

    /// Sends it once the run is well under way. Returns whether the run succeeded.
    #[cfg(unix)]
    fn signal(&self, mut command: Command, signal: &str) -> bool {
        let mut render = command.current_dir(&self.0).spawn().unwrap();
        let has_written = |entry: std::fs::DirEntry| entry.metadata().is_ok_and(|file| file.len() > 1_000_000);
        while !self.0.path().read_dir().unwrap().flatten().any(has_written) {
            assert!(render.try_wait().unwrap().is_none());
            std::thread::yield_now();
        }
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", render.id())]).status().unwrap();
        render.wait().unwrap().success()
    }

    fn succeed(&self, words: &str) -> String {
        let output = self.run(words);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    fn read(&self, name: &str) -> Vec<f32> {
        hound::WavReader::open(self.path(name)).unwrap().samples().map(Result::unwrap).collect()
    }
}

fn files_in(folder: &Path) -> usize {
    folder.read_dir().unwrap().count()
}

/// An LSTM of one unit, whose gates stand still: a soft clipper.
const CAPTURE: &str = r#"{"version": "0.5.4", "architecture": "LSTM", "sample_rate": 44100,
    "config": {"input_size": 1, "hidden_size": 1, "num_layers": 1}, "metadata": {"gear_type": "amp_cab"},
    "weights": [0, 0, 0, 0, 40, 0, 0, 0, 20, -20, 0, 20, 0, 0, 0.2, 0]}"#;

#[test]
fn a_capture_is_played_and_a_bad_one_is_refused_with_its_cause() {
    let studio = Studio::new(1);
    std::fs::write(studio.path("amp.nam"), CAPTURE).unwrap();
    assert_eq!(studio.succeed("render in.wav out.wav --amp amp.nam"), "");
    let clipped: Vec<f32> = studio.read("in.wav").iter().map(|sample| (40.0 * sample).tanh().tanh()).collect();
    let (played, dot) =
        (studio.read("out.wav"), |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>());
    assert!(dot(&played, &clipped).powi(2) > 0.99 * dot(&played, &played) * dot(&clipped, &clipped));
    studio.succeed("render in.wav out.wav --amp amp.nam --block 7");
    assert!(studio.read("out.wav") == played);

    for (options, note) in [
        ("--amp amp.nam --set cab.on=on", "includes a cabinet"),
        ("--amp amp.nam --set amp.on=off", "nothing plays the capture"),
        ("--set amp.on=on --set amp.model=capture", "add --amp FILE"),
    ] {
        assert!(studio.succeed(&format!("render in.wav out.wav {options}")).contains(note), "{options}");
    }
    std::fs::write(studio.path("cut.nam"), &CAPTURE[..99]).unwrap();
    for (words, cause) in [
        ("new.wav --amp cut.nam", "cannot use cut.nam: the capture is damaged (it is cut short)"),
        ("new.wav --amp in.wav", "choose a .nam file"),
        ("amp.nam --amp amp.nam", "amp.nam"),
    ] {
        let output = studio.run(&format!("render in.wav {words}"));
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause), "{words}");
    }
    assert!(!studio.path("new.wav").exists() && std::fs::read(studio.path("amp.nam")).unwrap() == CAPTURE.as_bytes());
}

#[test]
fn a_plain_render_is_the_input_and_takes_two_of_many_channels() {
    let mono = Studio::new(1);
    mono.succeed("render in.wav out.wav");
    assert!(mono.read("out.wav") == mono.read("in.wav"));
    let surround = Studio::new(6);
    assert!(surround.succeed("render in.wav out.wav").contains("using the first two"));
    assert_eq!(surround.read("out.wav").len(), RATE as usize);
}

#[test]
fn the_stems_sum_to_the_input_and_the_track_holds_the_pitch() {
    let studio = Studio::new(2);
    studio.succeed("render in.wav out.wav --set partials.on=on --stems a/stems --track track.csv --block 37");
    let names = (1..=16).map(|n| format!("partial_{n:02}")).chain(["upper".into(), "residual".into()]);
    let mut left_over = studio.read("in.wav");
    for name in names {
        left_over.iter_mut().zip(studio.read(&format!("a/stems/{name}.wav"))).for_each(|(rest, stem)| *rest -= stem);
    }
    assert!(left_over.iter().all(|sample| sample.abs() < 1e-6) && files_in(&studio.path("a/stems")) == 18);
    let track = std::fs::read_to_string(studio.path("track.csv")).unwrap();
    let last: Vec<f32> = track.lines().last().unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert!(track.starts_with("time_s,f0_hz,lock\n0.000000,0.000,0.000\n") && track.lines().count() > 500);
    assert!(last[0] > 0.495 && (last[1] - 110.0).abs() < 0.1 && last[2] == 1.0, "{last:?}");
}

#[test]
fn the_notes_of_a_midi_file_are_split_while_their_keys_are_down() {
    let studio = Studio::new(1);
    let sine = |hz: u32, i: u32| (std::f32::consts::TAU * (hz * i % RATE) as f32 / RATE as f32).sin();
    studio.write("two.wav", 1, (0..RATE / 2).map(|i| 0.1 * (sine(220, i) + sine(349, i))));
    // A tick is 5 ms. A3 is down throughout, and F4 from 0.1 to 0.3 s.
    let keys = b"MThd\0\0\0\x06\0\0\0\x01\0\x64MTrk\0\0\0\x10\0\x90\x39\x50\x14\x90\x41\x50\x28\x80\x41\0\0\xff\x2f\0";
    std::fs::write(studio.path("keys.mid"), keys).unwrap();
    assert!(studio.succeed("render two.wav out.wav --midi keys.mid").contains("partials.source=midi"));
    studio.succeed(
        "render two.wav out.wav --set partials.on=on --set partials.source=midi --midi keys.mid --notes notes.csv",
    );
    let table = std::fs::read_to_string(studio.path("notes.csv")).unwrap();
    let names_at = |time: &str| -> Vec<&str> {
        table.lines().filter(|row| row.starts_with(time)).filter_map(|row| row.rsplit(',').next()).collect()
    };
    assert!(table.starts_with("time_s,f0_hz,lock,"));
    assert_eq!(
        ["0.10,", "0.11,", "0.30,", "0.31,"].map(names_at),
        [&["A3"][..], &["A3", "F4"], &["A3", "F4"], &["A3"]]
    );
}

#[test]
fn the_tail_rings_out_to_minus_100_db() {
    let studio = Studio::new(1);
    studio.succeed("render in.wav out.wav --set delay.on=on --set delay.sync=1/4 --tempo 60 --tail");
    let output = studio.read("out.wav");
    let peak = |samples: &[f32]| samples.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    assert!(peak(&output[RATE as usize * 3 / 4..RATE as usize - 10]) < 1e-4 && peak(&output[RATE as usize..]) > 0.01);
    assert!(peak(&output[output.len() - 1000..]) < 1e-5);
}

#[test]
fn a_response_plays_with_no_latency() {
    let studio = Studio::new(1);
    studio.write("click.wav", 1, [0.5].into_iter());
    studio.succeed("render in.wav out.wav --cab click.wav");
    let (input, output) = (studio.read("in.wav"), studio.read("out.wav"));
    assert!(input.iter().zip(&output).all(|(input, output)| (input - output).abs() < 1e-3));
}

#[test]
fn a_printed_preset_sounds_like_its_original() {
    let studio = Studio::new(2);
    assert!(studio.succeed("presets").contains("Piano-stiff String"));
    std::fs::write(studio.path("mine.txt"), studio.succeed("presets synth-bass")).unwrap();
    studio.succeed("render in.wav a.wav --preset SynthBass");
    studio.succeed("render in.wav b.wav --preset mine.txt");
    assert!(studio.read("a.wav") == studio.read("b.wav") && studio.read("a.wav") != studio.read("in.wav"));
}

#[test]
fn each_mistake_gets_one_line_that_names_it_and_leaves_nothing_behind() {
    let studio = Studio::new(1);
    let input = std::fs::read(studio.path("in.wav")).unwrap();
    std::fs::write(studio.path("cut.wav"), &input[..input.len() / 2]).unwrap();
    std::fs::write(studio.path("text.wav"), "format = 1\nfuzz.on = on").unwrap();
    studio.write("silent.wav", 1, [0.0; 99].into_iter());
    let mistakes = [
        ("in.wav out.wav --set drive.gian=3", "did you mean drive.gain?"),
        ("in.wav out.wav --set drive.gain=loud", "it takes 0 dB to 60 dB"),
        ("in.wav out.wav --set drive.shape=nice", "Soft, Valve, Fuzz, Saturate"),
        ("in.wav out.wav --order drive,wah", "no stage \"wah\""),
        ("in.wav out.wav --preset nothing", "no preset or file \"nothing\""),
        ("in.wav out.wav --preset text.wav", "text.wav: line 2: there is no parameter \"fuzz.on\""),
        ("in.wav out.wav --room silent.wav", "silent.wav: the response is silent"),
        ("in.wav out.wav --stems stems", "partials.on=on"),
        ("in.wav out.wav --notes notes.csv", "partials.on=on"),
        (
            "in.wav out.wav --set partials.on=on --set partials.source=midi --midi text.wav",
            "text.wav: it is no Standard MIDI File",
        ),
        ("in.wav ./in.wav", "it is also an input"),
        ("in.wav out --set partials.on=on --track ./out", "two outputs"),
        ("in.wav nowhere/out.wav --set partials.on=on --stems stems", "its folder does not exist"),
        ("in.wav out.wav --set partials.on=on --track cut.wav", "ends in .csv"),
        ("in.wav out.mp3", "ends in .wav"),
        ("in.wav out.wav --set delay.time=1,000", "thousands or decimals"),
        ("- out.wav", "standard input: it is empty"),
        ("- out.wav --cab -", "only one input"),
        (". out.wav", "give a folder"),
        (". ./", "it holds the inputs"),
        ("missing.wav out.wav", "missing.wav"),
        ("text.wav out.wav", "text.wav"),
        ("cut.wav out.wav --set partials.on=on --stems new/stems --track t.csv", "cut.wav"),
    ];
    for (words, cause) in mistakes {
        let output = studio.run(&format!("render {words}"));
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && error.lines().count() == 1 && error.contains(cause), "{words}: {error}");
        assert_eq!(files_in(studio.0.path()), 4, "{words}");
    }
    assert!(std::fs::read(studio.path("in.wav")).unwrap() == input);
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_leaves_nothing_behind() {
    let studio = Studio::new(2);
    let endless =
        "render in.wav out.wav --set partials.on=on --set delay.on=on --set delay.feedback=99 --tail --stems s";
    for signal in ["TERM", "HUP"] {
        // Whatever runs the tests may itself be ignoring hang-ups.
        let is_ignored = Command::new("sh").args(["-c", &format!("kill -{signal} $$")]).status().unwrap().success();
        assert!(is_ignored || !studio.signal(studio.command(endless), signal));
        assert_eq!(files_in(studio.0.path()), 1);
    }
}

#[cfg(unix)]
#[test]
fn a_render_under_nohup_survives_the_hang_up() {
    let studio = Studio::new(2);
    let long = "render in.wav out.wav --set delay.on=on --set delay.feedback=99 --tail";
    let mut command = Command::new("nohup");
    command.arg(env!("CARGO_BIN_EXE_aliquot")).args(long.split(' ')).stdout(Stdio::null());
    assert!(studio.signal(command, "HUP") && studio.path("out.wav").exists());
}

#[test]
fn a_dash_reads_standard_input() {
    let studio = Studio::new(1);
    let input = std::fs::read(studio.path("in.wav")).unwrap();
    assert!(
        studio.pipe(&input, "render - out.wav").status.success() && studio.read("out.wav") == studio.read("in.wav")
    );
    for (words, expected) in [("tone - --json", "A2"), ("harmony - --json", "\"midi\": 45")] {
        assert!(String::from_utf8(studio.pipe(&input, words).stdout).unwrap().contains(expected), "{words}");
    }
    assert!(studio.pipe(b"format = 1\noutput.level = -inf", "render in.wav out.wav --preset -").status.success());
    assert!(studio.read("out.wav").iter().all(|&sample| sample == 0.0));

    let redirected = std::fs::File::open(studio.path("in.wav")).unwrap();
    let output = studio.command("render - in.wav --set drive.on=on").stdin(redirected).output().unwrap();
    assert!(std::fs::read(studio.path("in.wav")).unwrap() == input && !output.status.success());
}

#[test]
fn a_folder_is_rendered_file_by_file_and_a_bad_one_stops_nothing() {
    let studio = Studio::new(1);
    std::fs::write(studio.path("bad.m4a"), "no audio").unwrap();
    for name in ["twin.aif", "twin.caf"] {
        std::fs::copy(studio.path("in.wav"), studio.path(name)).unwrap();
    }
    let sound = "--set partials.on=on --set delay.on=on --set delay.time=100";
    let output = studio.run(&format!("render . wet {sound} --track csv --notes csv --stems wet/stems"));
    let errors = String::from_utf8(output.stderr).unwrap();
    assert!(
        !output.status.success() && errors.contains("bad.m4a") && errors.contains("1 of 4 files failed"),
        "{errors}"
    );
    studio.succeed(&format!("render in.wav alone.wav {sound}"));
    for name in ["in", "twin.aif", "twin.caf"] {
        assert!(studio.read(&format!("wet/{name}.wav")) == studio.read("alone.wav"));
        assert_eq!(files_in(&studio.path(&format!("wet/stems/{name}"))), 18);
    }
    assert_eq!(["wet", "wet/stems", "csv"].map(|folder| files_in(&studio.path(folder))), [4, 3, 6]);

    let again = String::from_utf8(studio.run("render . wet").stderr).unwrap();
    assert!(again.contains("--overwrite") && studio.read("wet/in.wav") == studio.read("alone.wav"), "{again}");
    studio.run("render . wet --overwrite");
    assert!(studio.read("wet/in.wav") == studio.read("in.wav"));
}

#[test]
fn an_output_past_full_scale_is_kept_and_its_peak_is_named() {
    let studio = Studio::new(1);
    studio.write("full.wav", 1, [0.0, -1.0].into_iter());
    assert_eq!(studio.succeed("render full.wav out.wav"), "");
    assert!(studio.succeed("render full.wav out.wav --set output.level=3.25").contains("out.wav peaks at +3.3 dBFS"));
    assert!(studio.read("out.wav")[1] < -1.45);
}

#[test]
fn what_was_done_to_a_response_is_said() {
    let studio = Studio::new(2);
    let take = (0..11 * RATE).map(|i| if i == RATE / 2 { 1.0 } else { f32::from(i == 100) * 0.02 });
    studio.write("take.wav", 4, take);
    let notes = studio.succeed("render in.wav out.wav --room take.wav");
    assert!(["true stereo", "500 ms before", "silence after"].iter().all(|words| notes.contains(words)), "{notes}");
    studio.write("mono.wav", 1, [0.5, 0.0].into_iter());
    assert!(studio.succeed("render mono.wav out.wav --room take.wav").contains("only the strongest channel"));
    assert!(!notes.contains("only the strongest channel"));
}

#[test]
fn params_gives_ranges_and_choices_as_json() {
    let params: Vec<serde_json::Value> = serde_json::from_str(&Studio::new(1).succeed("params --json")).unwrap();
    let find = |id: &str| params.iter().find(|param| param["id"] == id).unwrap();
    assert_eq!(find("drive.on")["choices"], serde_json::json!(["Off", "On"]));
    let gain = find("partials.gain16");
    assert!(gain["name"] == "Partials Gain 16" && gain["unit"] == "dB" && gain["choices"].is_null());
    assert!(gain["max"] == 18.0 && gain["default"] == 0.0 && gain["min_is_silence"] == true);
}

#[test]
fn the_demo_writes_its_files_and_the_meter_reads_its_note() {
    let studio = Studio::new(1);
    let report = studio.succeed("demo");
    assert!(report.contains("measured   f0 82.407 Hz, B 1.200e-4"), "{report}");
    assert_eq!(files_in(&studio.path("aliquot-demo")), 14);
    assert!(studio.read("aliquot-demo/8-bell.wav").iter().any(|sample| sample.abs() > 0.1));
}

#[test]
fn motion_is_set_like_a_parameter_and_an_unknown_target_is_named() {
    let studio = Studio::new(1);
    let pedal = "--set motion.source1=pedal --set motion.amount1=-100 --set motion.pedal=100";
    assert_eq!(studio.succeed(&format!("render in.wav out.wav {pedal} --set motion.target1=output.level")), "");
    assert!(studio.read("out.wav").iter().all(|&sample| sample == 0.0));

    std::fs::write(studio.path("typo.aliquot"), "format = 2\nmotion.target1 = output.levle").unwrap();
    let warning = studio.succeed(&format!("render in.wav out.wav --preset typo.aliquot {pedal}"));
    assert!(
        warning.contains("slot 1") && warning.contains("\"output.levle\"; did you mean output.level?"),
        "{warning}"
    );
    assert!(studio.read("out.wav") == studio.read("in.wav"));
    assert!(!studio.run("render in.wav out.wav --set motion.target1=output.levle").status.success());
}

#[test]
fn a_tail_that_motion_lengthens_in_the_silence_is_not_cut_short() {
    let studio = Studio::new(1);
    let echo = "--set delay.on=on --set delay.time=50 --set delay.feedback=90";
    let ducking = "--set motion.target1=delay.feedback --set motion.amount1=-45 --set motion.sensitivity1=24";
    studio.succeed(&format!("render in.wav out.wav --tail {echo} {ducking} --set motion.release1=10"));
    let output = studio.read("out.wav");
    assert!(
        output.len() > 4 * RATE as usize && output[output.len() - 2_205..].iter().all(|sample| sample.abs() < 1e-5)
    );
}
