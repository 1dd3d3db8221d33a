//! `aliquot harmony`

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_: &Arguments) -> Result<(), super::Failure> {
    Err("`harmony` is not part of this build".into())
}
