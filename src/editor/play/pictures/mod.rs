//! What each stage is doing now.

mod levels;
mod spectra;
mod times;

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::effects::cab::CabSettings;
use crate::effects::response::Response;
use crate::engine::{ResponseStage, StageId};

/// Keeps what takes milliseconds to work out, beside what it was worked out from.
struct Cached<Key>(Option<(Key, Option<Response>, Vec<f32>)>);

impl<Key> Default for Cached<Key> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq> Cached<Key> {
    fn get(&mut self, key: Key, custom: Option<Response>, work: impl FnOnce(Option<&Response>) -> Vec<f32>) -> &[f32] {
        // Clones of a response share their name, so its address tells them apart without a look at the samples.
        let address = |response: &Option<Response>| response.as_ref().map(|response| response.name().as_ptr());
        self.0.take_if(|(cached, response, _)| *cached != key || address(response) != address(&custom));
        let (.., values) = self.0.get_or_insert_with(|| {
            let values = work(custom.as_ref());
            (key, custom, values)
        });
        values
    }
}

#[derive(Default)]
pub(super) struct Pictures {
    cab: Cached<CabSettings>,
    room: Cached<Option<usize>>,
}

impl Pictures {
    pub(super) fn show(&mut self, ui: &Ui, rect: Rect, instance: &mut Instance, stage: StageId) {
        let settings = *instance.edits.settings();
        let custom = |stage: ResponseStage| instance.params.stored.responses()[stage as usize].take();
        match stage {
            StageId::Gate => levels::gate(ui, rect, &instance.live, &settings.gate),
            StageId::Compressor => levels::compressor(ui, rect, &instance.live, &settings.compressor),
            StageId::Drive => levels::drive(ui, rect, &mut instance.live, &settings.drive),
            StageId::Octave => spectra::octave(ui, rect, &mut instance.live, &settings.octave),
            StageId::Filter => spectra::filter(ui, rect, &mut instance.live, &settings.filter),
            StageId::Eq => spectra::eq(ui, rect, instance),
            StageId::Cab => {
                let (frequencies, rate) = (spectra::frequencies(), instance.live.rate());
                let work = |custom: Option<&Response>| settings.cab.spectrum_db(custom, &frequencies, rate);
                let gains_db = self.cab.get(settings.cab, custom(ResponseStage::Cab), work);
                spectra::cab(ui, rect, &mut instance.live, gains_db);
            }
            StageId::Tremolo => times::tremolo(ui, rect, &instance.live, &settings.tremolo),
            StageId::Modulation => times::modulation(ui, rect, &instance.live, &settings.modulation),
            StageId::Delay => times::delay(ui, rect, &instance.live, &settings.delay),
            StageId::Room => {
                let work = |custom: Option<&Response>| settings.room.envelope_db(custom, times::ROOM_STEP_SECONDS);
                let envelope_db = self.room.get(settings.room.voicing, custom(ResponseStage::Room), work);
                times::room(ui, rect, &instance.live, &settings.room, envelope_db);
            }
            StageId::Partials => {}
        }
    }
}
