use super::*;
use crate::capture::generated;
use crate::engine::StageId;
use crate::testing::*;
use crate::text_file::decode;

fn edited() -> Preset {
    let mut values = Values::default();
    for setting in ["drive.on=on", "drive.gain=31.25", "partials.note=F#2", "partials.gain3=-inf", "cab.voicing=custom"]
    {
        values.assign(setting).unwrap();
    }
    for setting in ["input.level=6", "motion.target2=drive.gain", "motion.amount2=-30"] {
        values.assign(setting).unwrap();
    }
    values.assign_order("delay,drive").unwrap();
    let response = Response::new("Küche", 44_100, vec![noise(0.5, 0.01, RATE, 1)]).ok();
    Preset::of("Für Élise #2 = x", &values, &[response.clone(), response], None)
}

fn error(text: &str) -> String {
    Preset::from_text(text).unwrap_err().to_string()
}

#[test]
fn a_preset_reads_back_with_its_order_and_response_but_not_the_rig() {
    let preset = edited();
    assert_eq!(Preset::from_text(&preset.to_text()), Ok(preset.clone()));
    assert!(preset.responses[0].is_some() && preset.responses[1].is_none());
    assert_eq!(preset.values.settings().input_db, 0.0);
}

#[test]
fn a_preset_saved_by_a_windows_editor_loads() {
    let (preset, text) = (edited(), edited().to_text().replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    let files = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        text.replace("\r\n", "\r").into_bytes(),
    ];
    for bytes in files {
        assert_eq!(Preset::from_text(&decode(&bytes)), Ok(preset.clone()));
    }
}

#[test]
fn typing_by_hand_is_forgiven() {
    let preset =
        Preset::from_text("\n  FORMAT=1\n# mine\n\tDrive.Gain\t=  12,5 DB  # not too much\npartials.note = f#2")
            .unwrap();
    let settings = preset.values.settings();
    assert_eq!((settings.drive.gain_db, settings.partials.fixed_note), (12.5, 42));
}

#[test]
fn an_unknown_target_is_named_moves_nothing_and_is_saved_again() {
    let text = "format = 2\nMotion.Target1 = Drive.Gain # dig in\nmotion.target3 = drive.sag\nmotion.target4 = none";
    let preset = Preset::from_text(text).unwrap();
    assert_eq!(preset.values.settings().motion.slots.map(|slot| slot.lever.is_some()), [true, false, false, false]);
    let problems: Vec<String> = preset.values.target_problems().map(|problem| problem.to_string()).collect();
    assert!(matches!(&problems[..], [one] if one.contains("slot 3") && one.contains("\"drive.sag\"")), "{problems:?}");
    let saved = Preset::of("", &preset.values, &preset.responses, None).to_text();
    assert!(saved.ends_with("\n\nmotion.target1 = drive.gain\nmotion.target3 = drive.sag\n"), "{saved}");
}

#[test]
fn a_broken_preset_is_refused_with_its_cause() {
    assert!(error("").contains("no Aliquot preset") && error("format = 0").contains("no Aliquot preset"));
    assert_eq!(error("wobble = 3\nformat = 99"), "it is in format 99, from a newer Aliquot; update to open it");
    assert_eq!(
        error("format = 1\n\ndrive.gian = 3"),
        "line 3: there is no parameter \"drive.gian\"; did you mean drive.gain?"
    );
    assert!(error("format = 1\ndrive.gain = 99").contains("0 dB to 60 dB"));
    assert!(error("format = 1\ndrive.on = on\nDRIVE.ON = off").contains("line 3: drive.on is set twice"));
    assert!(error("format = 1\ninput.level = 3").contains("input.level belongs to the player's rig"));
    assert!(error("format = 1\ncab.response = AAAA").contains("damaged"));
    assert!(error(&format!("format = 1\n{}", "x".repeat(9999))).len() < 200);
}

#[test]
fn saved_presets_are_found_by_name_and_stay_inside_their_folder() {
    let home = tempfile::tempdir().unwrap();
    let library = Library { folder: home.path().join("new/presets") };
    for name in ["../../escape", "AC/DC: live?", "con", "Bell", "...", &"é".repeat(300)] {
        let preset = Preset { name: name.to_owned(), ..edited() };
        assert_eq!(library.save(&preset).unwrap().parent(), Some(library.folder.as_path()));
        assert_eq!(Library::find(Some(&library), name.as_ref()).unwrap(), preset);
    }
    assert_eq!((library.files().len(), library.folder.read_dir().unwrap().count()), (6, 6));
    assert_eq!(Library::find(None, "BELL".as_ref()).unwrap().category, "Sound design");
    assert!(matches!(library.save(&Preset::default()), Err(PresetError::Nameless)));
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((library::LARGEST_MB + 1) << 20).unwrap();
    assert!(matches!(load(file.path()), Err(PresetError::TooLarge(_))));
}

#[test]
fn mangled_presets_are_refused_or_load_as_something_that_saves_again() {
    for bytes in mangled_copies(edited().to_text().as_bytes()).take(3000) {
        if let Ok(preset) = Preset::from_text(&decode(&bytes)) {
            assert_eq!(Preset::from_text(&preset.to_text()).map(|again| again.to_text()), Ok(preset.to_text()));
        }
    }
}

#[test]
fn a_preset_names_only_the_stages_that_have_moved_and_any_order_reads_back() {
    assert!(edited().to_text().contains("\norder = delay, drive\n"));
    assert!(!Preset::of("", &Values::default(), &[None, None], None).to_text().contains("order"));
    let (mut random, mut order, mut values) = (fastrand::Rng::with_seed(1), StageId::ALL, Values::default());
    for _ in 0..100 {
        random.shuffle(&mut order);
        values.set_order(&order);
        let preset = Preset::from_text(&Preset::of("", &values, &[None, None], None).to_text()).unwrap();
        assert!(preset.values == values && values.settings().order() == order, "{order:?}");
    }
}

fn rig_for(preset: &Preset) -> Rig {
    let mut rig = Rig { values: preset.values.clone(), ..Rig::stereo(RATE, "") };
    rig.set("");
    rig
}

#[test]
fn factory_presets_are_named_described_and_within_6_db_of_the_dry_riff() {
    let riff = crate::dsp::riff::riff(RATE.into());
    let input = between(&riff, 0.0, 3.5, RATE);
    for (index, preset) in factory().iter().enumerate() {
        assert!(!preset.category.is_empty() && preset.about.ends_with('.'), "{}", preset.name);
        assert!(factory()[..index].iter().all(|other| other.name != preset.name));
        let output = rig_for(preset).play_stereo(input, input).concat();
        let change = rms_db(&output) - rms_db(input);
        assert!(change.abs() < 6.0 && peak(&output) < 1.0, "{}: {change} dB", preset.name);
    }
}

/// Against the two sounds themselves, since a fuzz is sharper than any click and a tremolo swells.
#[test]
fn changing_preset_while_playing_neither_clicks_nor_jumps_in_level() {
    const STEP_SECONDS: f32 = 0.25;
    let tone = faded(sine(223.0, 0.1, 2.0 * STEP_SECONDS + 0.02, RATE), RATE);
    let steps: Vec<&[f32]> = tone.chunks_exact((STEP_SECONDS * RATE) as usize).collect();
    let play = |from: &Preset, to: &Preset| {
        let mut rig = rig_for(from);
        let before = rig.play(steps[0]);
        rig.values = to.values.clone();
        rig.set("");
        let output = [before, rig.play(steps[1])].concat();
        let quietest = output[4800..].chunks_exact(860).map(rms_db).fold(f32::MAX, f32::min);
        (peak_db(&output), peak_db(&above(&output, 9_000.0, RATE)), quietest)
    };
    let steady: Vec<_> = factory().iter().map(|preset| play(preset, preset)).collect();
    let (count, mut faults) = (factory().len(), Vec::new());
    for (from, to) in (0..count).flat_map(|from| [1, count - 1, 11].map(|step| (from, (from + step) % count))) {
        let (a, b, (loudest, clicks, quietest)) = (steady[from], steady[to], play(&factory()[from], &factory()[to]));
        let change = format!("{} to {}", factory()[from].name, factory()[to].name);
        let (rise, dip) = (loudest - a.0.max(b.0).max(peak_db(&tone)), a.2.min(b.2) - quietest);
        let sharpening = clicks - a.1.max(b.1).max(loudest - 66.0);
        if rise >= 3.0 || dip >= 8.0 || sharpening >= 12.0 {
            faults.push(format!("{change}: {rise} dB up, {dip} dB down, {sharpening} dB more above 9 kHz"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_preset_holds_a_capture_only_if_it_plays_it() {
    let (mut values, capture) = (Values::default(), generated::capture(&generated::small()));
    assert_eq!(Preset::of("", &values, &[None, None], Some(capture.clone())).capture, None);
    values.play_capture();
    let text = Preset::of("", &values, &[None, None], Some(capture.clone())).to_text();
    assert_eq!(Preset::from_text(&text).unwrap().capture, Some(capture));
    assert!(error(&text[..text.len() - 9]).ends_with("the stored capture is damaged; load its file again"));
}
