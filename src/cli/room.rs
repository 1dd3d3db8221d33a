//! `aliquot room`

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments) -> Result<(), super::Failure> {
    Err("`room` is not part of this build".into())
}
