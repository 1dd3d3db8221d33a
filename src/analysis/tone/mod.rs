//! The inharmonicity meter and the partial lab.
