//! Where a parameter's control goes, in the editor and on a hardware controller.

#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub place: Place,
    /// Whether a line parts its knob from those before it.
    pub has_divider: bool,
    /// For a label that would not fit over a knob.
    pub short_label: Option<String>,
    /// The CLAP remote-control page that it shares with its like, in place of its stage's first.
    pub remote_page: Option<&'static str>,
}

/// A part of a stage's panel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Place {
    /// The row at the bottom, where a choice is a menu.
    #[default]
    Knobs,
    /// Beside the stage's name: a choice as a row of buttons, and anything else as a field.
    Heading,
    /// The same behind its label, for choices that do not explain themselves.
    LabelledHeading,
    /// There too, as a menu behind its label.
    HeadingMenu,
    /// A bank of faders beside the picture.
    Faders,
    /// The editor has a control of its own for it.
    Custom,
}
