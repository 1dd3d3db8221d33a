//! Motion's targets in a project, and the standalone application's pedal.

use nice_plug::context::process::SendEventError;
use nice_plug::prelude::{NoteEvent, Params, PluginApi, ProcessContext, Transport};

use super::state::{packed, unpacked};
use super::*;
use crate::dsp::stage::Format;
use crate::engine::Outputs;
use crate::params;
use crate::plugin::Aliquot;
use crate::plugin::processor::Processor;
use crate::state::HostParams;

const SLOT: &str = "drive.on=on motion.source2=lfo motion.rate2=7 motion.amount2=30";

#[test]
fn a_project_moves_its_target_keeps_the_base_and_loses_no_unknown_target() {
    let (mut host, input) = (Host::new(Layout::Stereo, SLOT), note(45, 0.2, RATE));
    host.play(&[0.0]);
    let without = host.save();
    let mut state = unpacked(&without);
    state["fields"]["motion.target2"] = "drive.gain".into();
    state["fields"]["motion.target4"] = "Drive.Sag ".into();
    assert!(host.load(&packed(&state)));
    host.audio.reset();
    let moved = expected(&format!("{SLOT} motion.target2=drive.gain"), &input);
    assert!(host.play(&input) == moved && moved != expected(SLOT, &input));
    assert_eq!((host.shown("drive.gain").as_str(), unpacked(&host.save())), ("20 dB", state));

    assert!(host.load(&without));
    host.audio.reset();
    assert!(host.play(&input) == expected(SLOT, &input));
}

#[test]
fn an_unknown_target_is_named_and_outlives_changes_to_the_other_slots() {
    let host = HostParams::default();
    host.deserialize_fields(&[("motion.target3".to_owned(), "drive.gian".to_owned())].into());
    let problem = "Motion's slot 3 has nothing to move: there is no parameter \"drive.gian\"; did you mean drive.gain?";
    assert_eq!(host.stored.take_problems(), [problem]);
    let mut values = host.values();
    values.assign("motion.target1=room.mix").unwrap();
    host.set_targets(&values.targets);
    let saved = host.serialize_fields();
    assert_eq!([&saved["motion.target1"], &saved["motion.target3"]], ["room.mix", "drive.gian"]);
    assert!(host.stored.take_new_work() && host.lever(0).is_some() && host.lever(2).is_none());
}

/// One block's worth of a wrapper.
struct Wrapper {
    api: PluginApi,
    transport: Transport,
    event: Option<NoteEvent<()>>,
}

impl ProcessContext<Aliquot<false>> for Wrapper {
    fn plugin_api(&self) -> PluginApi {
        self.api
    }

    fn transport(&self) -> &Transport {
        &self.transport
    }

    fn next_event(&mut self) -> Option<NoteEvent<()>> {
        self.event.take()
    }

    fn try_send_event(&mut self, event: NoteEvent<()>) -> Result<(), (NoteEvent<()>, SendEventError)> {
        Err((event, SendEventError::NoOutputBuffer))
    }

    fn execute_background(&self, (): ()) {}
    fn execute_gui(&self, (): ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}

#[test]
fn controllers_1_4_and_11_move_the_pedal_from_their_sample_on_in_the_standalone_alone() {
    use PluginApi::{Clap, Standalone, Vst3};
    let param = |id| params::find(id).unwrap();
    for (api, cc, moves) in [
        (Standalone, 1, true),
        (Standalone, 4, true),
        (Standalone, 11, true),
        (Standalone, 7, false),
        (Clap, 11, false),
        (Vst3, 1, false),
    ] {
        let host = HostParams::default();
        host.set_targets(&values_of("motion.target1=output.level").targets);
        host.set_without_host(param("motion.source1"), 1.0);
        host.set_without_host(param("motion.amount1"), 0.0);
        let (mut processor, mut samples) =
            (Processor::new(Format::new(RATE, 1), Outputs::MainOnly, &host), [0.5; 2_000]);
        let event = Some(NoteEvent::MidiCC { timing: 700, channel: 3, cc, value: 1.0 });
        let mut wrapper = Wrapper { api, transport: Transport::new(RATE), event };
        assert_no_alloc::assert_no_alloc(|| processor.play(&mut [&mut samples], &mut [], 2_000, &host, &mut wrapper));
        assert_eq!(host.values().get(param("motion.pedal")), if moves { 100.0 } else { 0.0 }, "{api:?} {cc}");
        assert_eq!((samples[699], samples[700] < 0.5, samples[1_999] == 0.0), (0.5, moves, moves), "{api:?} {cc}");
    }
}
