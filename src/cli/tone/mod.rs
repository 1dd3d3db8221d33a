//! The commands of the inharmonicity meter and the partial lab.

#[derive(clap::Subcommand)]
pub(super) enum Command {}

pub(super) fn run(command: Command) -> Result<(), super::Failure> {
    match command {}
}
