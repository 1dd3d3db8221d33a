//! CLAP remote-control pages: eight knobs at a time, for hardware controllers.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsPage, RemoteControlsSection};

use crate::engine::StageId;
use crate::params::{self, Param};
use crate::state::{HostParam, HostParams};

const KNOBS: usize = 8;

const PERFORMANCE: [&str; KNOBS] = [
    "partials.stretch",
    "partials.tilt",
    "filter.pedal",
    "drive.gain",
    "modulation.mix",
    "delay.mix",
    "room.mix",
    "output.level",
];

const MOTION: [&str; 5] = ["motion.pedal", "motion.amount1", "motion.amount2", "motion.amount3", "motion.amount4"];

pub(super) fn declare(host: &HostParams, context: &mut impl RemoteControlsContext) {
    let performance = PERFORMANCE.iter().filter_map(|id| params::find(id).ok()).collect();
    context.add_section("Aliquot", |section| {
        add_pages(host, section, "Perform", performance);
        add_pages(host, section, "Switches", StageId::ALL.map(params::switch_of).to_vec());
        add_pages(host, section, "Motion", MOTION.iter().filter_map(|id| params::find(id).ok()).collect());
    });
    for stage in StageId::ALL {
        let own = params::all().iter().filter(|param| param.stage == Some(stage));
        let mut pages = vec![None];
        for param in own.clone() {
            if !pages.contains(&param.layout.remote_page) {
                pages.push(param.layout.remote_page);
            }
        }
        context.add_section(stage.name(), |section| {
            for page in pages {
                let params = own.clone().filter(|param| param.layout.remote_page == page).collect();
                add_pages(host, section, page.unwrap_or(stage.name()), params);
            }
        });
    }
}

fn add_pages(host: &HostParams, section: &mut impl RemoteControlsSection, name: &str, params: Vec<&Param>) {
    for (index, params) in params.chunks(KNOBS).enumerate() {
        section.add_page(if index == 0 { name.to_owned() } else { format!("{name} {}", index + 1) }, |page| {
            for param in params {
                match host.get(param) {
                    HostParam::Number(param) => page.add_param(param),
                    HostParam::Integer(param) => page.add_param(param),
                    HostParam::Switch(param) => page.add_param(param),
                }
            }
        });
    }
}
