//! Finding presets, looking after one's own, and the first sounds.

use std::fs;

use egui::{Event, Key, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use keyboard_types::Key::Character;
use nice_plug_egui::KeyCapture;

use super::driver::Driver;
use crate::editor::size::USUAL_SIZE;
use crate::editor::sound::Title;
use crate::editor::test_stand::TestStand;
use crate::engine::StageId;
use crate::presets::{self, Library, factory};

const OWN: &str = "# By ear\nformat = 1\nname = Lead\ncategory = Gig\nabout = For the encore.\ndrive.on = On\n";

fn browsing_with(files: &[(&str, &str)]) -> Driver {
    let mut driver = Driver::new();
    fs::create_dir(driver.path("presets")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(driver.path(&format!("presets/{name}.aliquot")), text).unwrap());
    driver.click("Presets");
    driver
}

/// The presets in view.
fn listed(driver: &Driver) -> Vec<String> {
    let stars = driver.harness.query_all_by_role(Role::Switch).filter_map(|node| node.accesskit_node().label());
    stars.filter_map(|label| Some(label.strip_suffix(" favourite")?.to_owned())).collect()
}

fn loaded(driver: &mut Driver) -> String {
    Title::of(&driver.stand().host.params.stored).name
}

fn press(driver: &mut Driver, key: Key) {
    driver.harness.key_press(key);
    driver.harness.run_steps(2);
}

fn search(driver: &mut Driver, text: &str) {
    driver.harness.event(Event::Text(text.to_owned()));
    driver.harness.run_steps(2);
}

#[test]
fn a_search_finds_every_word_in_names_descriptions_categories_and_stages() {
    for (words, found) in [("PIANO-st", "Piano-stiff String"), ("encore", "Lead"), ("drive gig", "Lead")] {
        let mut driver = browsing_with(&[("Lead", OWN)]);
        driver.click("Bass");
        search(&mut driver, words);
        assert_eq!(listed(&driver), [found]);
        press(&mut driver, Key::Enter);
        assert_eq!((loaded(&mut driver), listed(&driver)), (found.to_owned(), vec![]));
    }
    let mut driver = browsing_with(&[]);
    search(&mut driver, "bell kazoo");
    press(&mut driver, Key::Enter);
    driver.expect("No preset here has all of those words.");
}

#[test]
fn the_arrow_keys_play_through_a_category_and_one_undo_leads_back() {
    let mut driver = Driver::new();
    driver.click("Delay light");
    let own = driver.stand().host.params.values();
    driver.click("Presets");
    driver.click("Bass");
    let basses: Vec<_> = factory().iter().filter(|preset| preset.category == "Bass").collect();
    assert_eq!(listed(&driver), basses.iter().map(|preset| &*preset.name).collect::<Vec<_>>());
    for (key, place) in [(Key::ArrowDown, 0), (Key::ArrowUp, 0), (Key::ArrowDown, 1), (Key::ArrowDown, 2)] {
        press(&mut driver, key);
        assert_eq!(driver.stand().host.params.values(), basses[place].values);
    }
    press(&mut driver, Key::ArrowLeft);
    assert_eq!(listed(&driver)[0], factory()[0].name);
    press(&mut driver, Key::Escape);
    driver.click("Undo");
    assert_eq!(driver.stand().host.params.values(), own);
}

#[test]
fn the_list_follows_the_keys_to_its_end() {
    let mut driver = browsing_with(&[]);
    (0..factory().len() + 3).for_each(|_| driver.harness.key_press(Key::ArrowDown));
    driver.harness.run_steps(3);
    let last = &factory().last().unwrap().name;
    assert_eq!((&loaded(&mut driver), listed(&driver).last()), (last, Some(last)));
}

#[test]
fn space_is_the_hosts_until_a_search_has_begun() {
    let mut driver = browsing_with(&[]);
    assert_eq!(driver.wanted_keys(), KeyCapture::IgnoreKeys(vec![Character(" ".into())]));
    search(&mut driver, "b");
    assert_eq!(driver.wanted_keys(), KeyCapture::CaptureAll);
}

#[test]
fn favourites_are_shared_between_instances() {
    let (mut first, mut second) = (browsing_with(&[]), Driver::new());
    second.share_preferences_of(&first);
    second.click("Presets");
    first.click("Crunch favourite");
    ["Dry favourite", "Jazz Box favourite", "Dry favourite"].into_iter().for_each(|star| second.click(star));
    ["Done", "Presets", "Favourites"].into_iter().for_each(|button| first.click(button));
    assert_eq!(listed(&first), ["Jazz Box", "Crunch"]);
    assert_eq!(loaded(&mut first), "", "a star loads nothing");
}

#[test]
fn renaming_changes_only_the_name_and_never_replaces_another_preset() {
    let mut driver = browsing_with(&[("Lead", OWN), ("Rhythm", "format = 2\n")]);
    driver.click("Crunch");
    assert!(!driver.shows("Rename…") && !driver.shows("Delete…"), "the factory's stay as they are");
    ["Yours", "Lead favourite", "Lead", "Rename…"].into_iter().for_each(|button| driver.click(button));
    for (name, answer) in [("Rhythm", "You have a preset called “Rhythm” already"), (" ", "A preset needs a name")]
    {
        driver.enter(name);
        driver.expect(answer);
    }
    driver.enter("Solo: A/C");
    assert_eq!(fs::read_to_string(driver.path("presets/Solo_ A_C.aliquot")).unwrap(), OWN.replace("Lead", "Solo: A/C"));
    assert_eq!(listed(&driver), ["Rhythm", "Solo: A/C"]);
    ["Favourites", "Rename…"].into_iter().for_each(|button| driver.click(button));
    press(&mut driver, Key::Escape);
    assert_eq!(listed(&driver), ["Solo: A/C"], "Escape ends the question, and not the list");
    ["Done", "Undo", "Redo"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(loaded(&mut driver), "Solo: A/C");
}

#[test]
fn deleting_asks_first_and_works_on_a_broken_file() {
    let mut driver = browsing_with(&[("Lead", OWN), ("Torn", "format = 2\ndrive.gai")]);
    ["Yours", "Lead", "Delete…"].into_iter().for_each(|button| driver.click(button));
    driver.expect("That cannot be undone.");
    ["Keep", "Torn"].into_iter().for_each(|button| driver.click(button));
    driver.expect("line 2");
    ["Delete…", "Delete"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(listed(&driver), ["Lead"]);
    assert!(!driver.path("presets/Torn.aliquot").exists() && driver.value("drive.on") == 1.0);
}

#[test]
fn a_preset_is_saved_with_a_category_and_a_description() {
    let mut driver = Driver::new();
    driver.click("Save");
    for (field, text) in [("Preset name", "Verse"), ("Preset category", "Gig"), ("Preset description", "Soft.")] {
        driver.click(field);
        search(&mut driver, text);
    }
    driver.click("Save preset");
    assert_eq!(presets::load(&driver.path("presets/Verse.aliquot")).unwrap().about, "Soft.");
    ["Presets", "Gig"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(listed(&driver), ["Verse"]);
}

#[test]
fn after_every_preset_a_stage_that_it_uses_is_open() {
    let mut driver = Driver::new();
    for preset in factory() {
        driver.click("Next preset");
        let on = preset.values.settings().on;
        assert!(on[driver.stand().app.play.open as usize] || !on.contains(&true), "{}", preset.name);
    }
}

#[test]
fn a_project_opens_on_a_stage_that_it_uses() {
    let stand = TestStand::new(false);
    stand.host.params.set_values(&Library::built_in("Crunch").unwrap().values);
    assert_eq!(Driver::on(stand, USUAL_SIZE, 1.0).stand().app.play.open, StageId::Amp);
}

#[test]
fn three_starts_are_on_offer_while_nothing_is_on() {
    for (start, name) in [("guitar", "Clean Combo"), ("bass", "Studio Bass"), ("partials", "Bell")] {
        let mut driver = Driver::new();
        driver.click(&format!("Start with {start}"));
        assert_eq!(driver.stand().host.params.values(), Library::built_in(name).unwrap().values);
        assert_eq!(driver.stand().app.play.open == StageId::Partials, start == "partials");
    }
    let mut driver = Driver::new();
    for is_offered in [false, true] {
        driver.click("Gate light");
        assert_eq!(driver.shows("Start with"), is_offered);
    }
}

#[test]
fn presets_of_one_name_are_told_apart() {
    let mut driver = browsing_with(&[("Bell", &OWN.replace("Lead", "Bell"))]);
    let is_own = |driver: &mut Driver, buttons: &[&str]| {
        buttons.iter().chain(&["Presets"]).for_each(|button| driver.click(button));
        driver.shows("Delete…")
    };
    assert!(!is_own(&mut driver, &["Done", "Start with partials"]));
    assert!(is_own(&mut driver, &["Done", "B sound", "Presets", "Yours", "Bell", "Done"]));
    assert!(!is_own(&mut driver, &["Done", "A sound"]));
    assert!(is_own(&mut driver, &["Done", "Undo"]));
    driver.click("Rename…");
    driver.enter("Chime");
    ["Done", "A sound"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(loaded(&mut driver), "Bell", "the factory's keeps its name");
}

#[test]
fn the_list_has_a_presets_values_without_reading_its_files() {
    let text = format!("{OWN}drive.gain = 41\ncab.response = {}", "?".repeat(100_000));
    let driver = browsing_with(&[("Lead", &text)]);
    let heading = Library { folder: driver.path("presets") }.heading(&driver.path("presets/Lead.aliquot"));
    assert_eq!(heading, presets::Preset::from_text(&format!("{OWN}drive.gain = 41")).unwrap());
}
