use super::EqSettings;
use crate::declarations::{Declarations, Range, Unit};

const GAINS: Range = Range::linear(-24.0, 24.0, Unit::Decibels);

pub(crate) fn declare(params: &mut Declarations<EqSettings>) {
    params.number("low_gain", "Low Gain", GAINS, 0.0, |eq| &mut eq.low.db).help("Lifts or lowers the bass.");
    params
        .number("low_frequency", "Low Frequency", Range::skewed(20.0, 200.0, 2_000.0, Unit::Hertz), 150.0, |eq| {
            &mut eq.low.hz
        })
        .help("Where the low shelf reaches half of its gain.")
        .short_label("Low Freq");
    for (index, (name, label, hz)) in
        [("low_mid", "Low Mid", 500.0), ("high_mid", "High Mid", 2_000.0)].into_iter().enumerate()
    {
        let (frequencies, qs) =
            (Range::skewed(20.0, 1_000.0, 20_000.0, Unit::Hertz), Range::skewed(0.2, 1.5, 16.0, Unit::Plain));
        params
            .number(&format!("{name}_gain"), &format!("{label} Gain"), GAINS, 0.0, move |eq| &mut eq.peaks[index].db)
            .help("Lifts or lowers a band around the peak's frequency.")
            .after_divider();
        params
            .number(&format!("{name}_frequency"), &format!("{label} Frequency"), frequencies, hz, move |eq| {
                &mut eq.peaks[index].hz
            })
            .help("The centre of the peak.")
            .short_label(&format!("{label} Freq"));
        params
            .number(&format!("{name}_q"), &format!("{label} Q"), qs, 1.0, move |eq| &mut eq.peaks[index].q)
            .help("How narrow the peak is; 1.4 is about an octave.");
    }
    params
        .number("high_gain", "High Gain", GAINS, 0.0, |eq| &mut eq.high.db)
        .help("Lifts or lowers the treble.")
        .after_divider();
    let frequencies = Range::skewed(500.0, 4_000.0, 20_000.0, Unit::Hertz);
    params
        .number("high_frequency", "High Frequency", frequencies, 3_500.0, |eq| &mut eq.high.hz)
        .help("Where the high shelf reaches half of its gain.")
        .short_label("High Freq");
    params.number("level", "Level", GAINS, 0.0, |eq| &mut eq.level_db).help("The level after the EQ.").after_divider();
}
