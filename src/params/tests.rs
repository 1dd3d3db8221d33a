use std::collections::HashSet;

use super::*;

#[test]
fn ids_and_names_are_unique_and_every_parameter_has_help() {
    let (mut ids, mut names) = (HashSet::new(), HashSet::new());
    for param in all() {
        assert!(ids.insert(&param.id) && names.insert(&param.name), "{} is declared twice", param.id);
        assert!(param.help.ends_with('.'), "{} has no help", param.id);
        assert_eq!(param.kind.tidy(param.default), param.default, "{}", param.id);
        assert_eq!(param.kind.tidy(param.legacy_value), param.legacy_value, "{}", param.id);
    }
}

#[test]
fn written_values_read_back_exactly_and_shown_ones_stay_as_shown() {
    let mut random = fastrand::Rng::with_seed(1);
    for param in all() {
        let (min, max) = param.kind.bounds();
        let between: Vec<f32> = (0..40).map(|_| min + (max - min) * random.f32().powi(3)).collect();
        for value in [min, max, param.default].into_iter().chain(between).map(|value| param.kind.tidy(value)) {
            assert_eq!(param.parse(&param.kind.write(value)), Ok(value), "{}", param.id);
            let shown = param.kind.show(value);
            assert_eq!(param.kind.show(param.parse(&shown).unwrap()), shown, "{}", param.id);
        }
    }
}

#[test]
fn values_are_typed_with_or_without_their_unit_in_any_case() {
    let level = find("Output.Level").unwrap();
    for text in ["-3.5", "-3,5", " −3.5 DB ", "-3.5dB", "-35e-1"] {
        assert_eq!(level.parse(text), Ok(-3.5), "{text}");
    }
    for text in ["-inf", "-INF dB", "-∞", "-200"] {
        assert_eq!(level.kind.show(level.parse(text).unwrap()), "-inf dB", "{text}");
    }
    for text in ["", "loud", "nan", "inf", "25", "3 Hz", "1.2.3"] {
        assert!(level.parse(text).is_err(), "{text}");
    }
    assert_eq!(Kind::Number(Range::linear(0.0, 5000.0, Unit::Hertz)).parse("1,5 kHz"), Some(1500.0));
    for text in ["-90", "-90°", "-90 deg", "-90 Degrees"] {
        assert_eq!(find("space.angle").unwrap().parse(text), Ok(-90.0), "{text}");
    }
    assert_eq!(find("space.distance").unwrap().parse("50 cm"), Ok(0.5));
    assert_eq!(Kind::Choice(vec!["Main", "Aux 1", "Ping-pong"]).parse("PINGPONG"), Some(2.0));
}

#[test]
fn errors_name_the_value_and_the_cure() {
    let error = |setting: &str| Values::default().assign(setting).err().unwrap().to_string();
    assert_eq!(error("output.levle=0"), "there is no parameter \"output.levle\"; did you mean output.level?");
    assert_eq!(error("input.level=99"), "input.level cannot be \"99\"; it takes -24 dB to 24 dB");
    assert!(error("delay.time=1,000").contains("thousands or decimals"));
    assert!(Values::default().assign("partials.stretch=0,005").is_ok());
    assert!(error("drive.on").contains("ID=VALUE"));
}

#[test]
fn motion_takes_any_number_of_a_stage_or_the_output_level_as_its_target_and_nothing_else() {
    for param in all() {
        let is_continuous =
            matches!(param.kind, Kind::Number(_)) && (param.stage.is_some() || param.id == "output.level");
        let outcome = Values::default().assign(&format!("Motion.Target2 = {}", param.id.to_uppercase()));
        assert_eq!(outcome.ok(), is_continuous.then_some(Some(param)));
    }
    let error = |setting: &str| Values::default().assign(setting).unwrap_err().to_string();
    assert_eq!(
        error("motion.target2=drive.gian"),
        "Motion's slot 2 has nothing to move: there is no parameter \"drive.gian\"; did you mean drive.gain?"
    );
    assert!(error("motion.target1=drive.shape").contains("drive.shape cannot be moved"));
    assert!(error("motion.target=drive.gain").contains("did you mean motion.target"));
}

#[test]
fn a_partial_order_moves_only_the_stages_that_it_names() {
    let mut values = Values::default();
    values.assign_order("delay, Drive").unwrap();
    let mut expected = StageId::ALL;
    expected.swap(StageId::Drive as usize, StageId::Delay as usize);
    assert_eq!(values.settings().order(), expected);
    assert_eq!(values.assign_order("eq,eq"), Err(ParamError::RepeatedStage("eq")));
    assert!(values.assign_order("fuzz").unwrap_err().to_string().contains("gate, partials"));
}

#[test]
fn every_listed_parameter_is_declared_and_listed_once() {
    for (index, (id, format)) in formats::listed().enumerate() {
        assert_eq!(find(id).map(|param| (param.host_index, param.format)), Ok((index, format)), "{id}");
        assert!(format <= formats::FORMAT, "{id}");
    }
}

#[test]
fn a_legacy_value_holds_only_in_formats_from_before_the_parameter() {
    let mut declared = Vec::new();
    let declare = |params: &mut crate::declarations::Declarations<i32>| {
        params.integer("voices", "Voices", 1..=8, 6, |voices| voices).legacy_value(1.0);
    };
    table::Group { id: "test", name: "Test", stage: None }.add(&mut declared, |all| &mut all.positions[0], declare);
    formats::number(&mut declared);
    let (param, format) = (&declared[0], formats::FORMAT);
    assert_eq!([format - 1, format, format + 1].map(|format| param.unstated_value(format)), [1.0, 6.0, 6.0]);
    assert_eq!(param.host_index, formats::listed().count());
}

#[test]
fn the_default_positions_give_the_default_order_and_the_default_order_gives_them() {
    let mut values = Values::default();
    assert_eq!(values.settings().order(), StageId::ALL);
    values.set_order(&StageId::ALL);
    assert_eq!(values, Values::default());
}

#[test]
fn any_stage_can_follow_its_predecessor_and_leave_the_others_in_their_order() {
    let mut random = fastrand::Rng::with_seed(1);
    for &[ahead, newcomer] in StageId::ALL.array_windows().cycle().take(200) {
        let mut values = Values::default();
        StageId::ALL.into_iter().for_each(|stage| values.set(position_of(stage), random.u8(1..=8).into()));
        let mut expected = values.settings().order().to_vec();
        expected.retain(|&stage| stage != newcomer);
        expected.insert(expected.iter().position(|&stage| stage == ahead).unwrap() + 1, newcomer);
        values.follow_predecessors(|stage| stage == newcomer);
        assert_eq!(values.settings().order()[..], expected);
    }
}

#[test]
fn mangled_values_are_refused_or_in_range() {
    for param in all() {
        for bytes in crate::testing::mangled_copies(param.kind.write(param.default).as_bytes()).take(100) {
            let value = param.kind.parse(&String::from_utf8_lossy(&bytes));
            assert!(value.is_none_or(|value| param.kind.tidy(value) == value), "{}: {bytes:?}", param.id);
        }
    }
}
