//! The user's files, made ready for one engine.

use super::ResponseStage;
use crate::capture::{Capture, PreparedCapture};
use crate::dsp::stage::Format;
use crate::effects::response::{PreparedResponse, Response};

/// On its way to the engine, or back from it. `None` removes the one that is there.
#[derive(Default)]
pub(crate) enum Parcel {
    #[default]
    Empty,
    Response(ResponseStage, Option<Box<PreparedResponse>>),
    Capture(Option<Box<PreparedCapture>>),
}

impl Parcel {
    pub(crate) fn of_response(stage: ResponseStage, response: Option<&Response>, format: Format) -> Self {
        Self::Response(stage, response.map(|response| response.prepare(format)))
    }

    pub(crate) fn of_capture(capture: Option<&Capture>, format: Format) -> Self {
        Self::Capture(capture.map(|capture| capture.prepare(format)))
    }
}
