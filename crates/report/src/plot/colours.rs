//! Colours for values. Both scales grow lighter from end to end, so they keep their order in grey
//! print, and both run from blue to yellow, which the common kinds of colour blindness tell apart.

use super::style::Colour;

/// Evenly spaced colours of viridis, the scale of van der Walt and Smith.
const ONE_SIGN: [[u8; 3]; 9] = [
    [68, 1, 84],
    [71, 45, 123],
    [59, 82, 139],
    [44, 114, 142],
    [33, 145, 140],
    [40, 174, 128],
    [94, 201, 98],
    [173, 220, 48],
    [253, 231, 37],
];

/// Blue below 0, a neutral grey at 0, and amber above it.
const BOTH_SIGNS: [[u8; 3]; 5] =
    [[8, 36, 112], [62, 104, 184], [156, 156, 156], [232, 176, 84], [255, 236, 120]];

/// The steps from end to end. They are finer than the eye, and neighbours of one colour can merge.
const STEPS: f64 = 128.0;

/// The colour of each value between two ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ColourScale {
    pub(crate) ends: [f64; 2],
    pub(crate) log: bool,
}

impl ColourScale {
    /// Whether it has a hue for each sign.
    pub(crate) fn diverges(&self) -> bool {
        self.ends[0] < 0.0 && self.ends[1] > 0.0
    }

    /// The value that lies this far from the first end to the second.
    pub(crate) fn value(&self, share: f64) -> f64 {
        let [from, to] = self.ends;
        if self.log { from * libm::pow(to / from, share) } else { from + share * (to - from) }
    }

    /// A value beyond an end has the colour of that end.
    pub(crate) fn colour(&self, value: f64) -> Colour {
        let ([from, to], value) = (self.ends, value.max(self.ends[0]).min(self.ends[1]));
        let (anchors, share): (&[[u8; 3]], _) = if self.diverges() {
            // Equal sizes of either sign are equally far from the grey.
            (&BOTH_SIGNS, 0.5 + 0.5 * value / to.max(-from))
        } else if self.log {
            (&ONE_SIGN, libm::log(value / from) / libm::log(to / from))
        } else {
            (&ONE_SIGN, (value - from) / (to - from))
        };
        // Round data put many shares on a tie, and the nudge keeps their last bits from deciding it.
        let along = (share * STEPS + 1e-6).round() / STEPS * (anchors.len() - 1) as f64;
        let below = (along as usize).min(anchors.len() - 2);
        Colour([0, 1, 2].map(|channel| {
            let [low, high] = [below, below + 1].map(|at| f64::from(anchors[at][channel]));
            (low + (high - low) * (along - below as f64)).round() as u8
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_greater_value_is_lighter_in_grey_print_and_zero_is_neutral() {
        for ends in [[1.0, 5.0], [-2.0, 2.0], [-1.0, 4.0]] {
            let scale = ColourScale { ends, log: false };
            // The luma of ITU-R BT.601, by which printers turn colours grey.
            let grey = |step: i32| {
                let [red, green, blue] =
                    scale.colour(scale.value(f64::from(step) / 16.0)).0.map(f64::from);
                0.299 * red + 0.587 * green + 0.114 * blue
            };
            assert!((0..16).all(|step| grey(step) < grey(step + 1)), "{ends:?}");
        }
        let [red, green, blue] = ColourScale { ends: [-1.0, 4.0], log: false }.colour(0.0).0;
        assert!(red == green && green == blue);
    }
}
