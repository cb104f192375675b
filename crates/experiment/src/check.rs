//! What a user asks to have checked.
//!
//! Each kind of check is declared once, at the end of this file. The reader, the schema and the
//! figures go by that declaration, and `relaylab-verify` does not compile until it has a test for it.

use crate::claim::Claim;

/// One `[[check]]`.
#[derive(Clone, Debug)]
pub struct Check {
    /// Its name in reports.
    pub name: String,
    /// Its kind.
    pub kind: CheckKind,
    /// The deliberate error in what the check measures, by which a negative control fails.
    pub perturb: Perturbation,
    /// Whether it is a negative control.
    pub expects_failure: bool,
    /// What the user claims, for the kinds that read the results.
    pub claim: Claim,
}

/// Factors that a check applies to what it measures, but not to what it predicts. Each is 1 where
/// nothing is changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Perturbation {
    /// The factor on the meeting rate λ.
    pub meeting_rate: f64,
    /// The factor on the copy cost γ.
    pub copy_cost: f64,
    /// The factor on the timer's stop time.
    pub stop_time: f64,
}

impl Perturbation {
    /// No change.
    pub const NONE: Self = Self { meeting_rate: 1.0, copy_cost: 1.0, stop_time: 1.0 };
}

/// The errors that the limit theorems bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// Theorem 2: the mean sup-norm distance from the fluid path.
    PathError,
    /// Theorem 2: the mean of |delay − τ|.
    DelayError,
    /// Theorem 2: the greatest |KΦ − φ|.
    ThresholdError,
    /// Theorem 3: the timer's cost less the optimal cost.
    TimerGap,
    /// Theorem 3: |optimal cost − limit|.
    LimitError,
}

impl Quantity {
    /// Every one.
    pub const ALL: [Self; 5] =
        [Self::PathError, Self::DelayError, Self::ThresholdError, Self::TimerGap, Self::LimitError];

    const fn declared(self) -> (&'static str, &'static str, f64, CheckKind) {
        use CheckKind::{AsymptoticOptimality, FluidLimit};
        match self {
            Self::PathError => ("path_error", "path", -0.5, FluidLimit),
            Self::DelayError => ("delay_error", "delay", -0.5, FluidLimit),
            Self::ThresholdError => ("threshold_error", r"$|K\Phi - \phi|$", -1.0, FluidLimit),
            Self::TimerGap => ("timer_gap", "timer $-$ optimal", -1.0, AsymptoticOptimality),
            Self::LimitError => {
                ("limit_error", "$|$optimal $-$ limit$|$", -1.0, AsymptoticOptimality)
            }
        }
    }

    /// Its name in specs and files.
    pub const fn name(self) -> &'static str {
        self.declared().0
    }

    /// Its name in a legend, with mathematics between dollar signs.
    pub const fn label(self) -> &'static str {
        self.declared().1
    }

    /// The power of K that the theory predicts.
    pub const fn predicted_slope(self) -> f64 {
        self.declared().2
    }

    /// The kind of check that measures it.
    pub const fn measured_by(self) -> CheckKind {
        self.declared().3
    }
}

/// Which kind of claim a spec must state for a kind of check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum States {
    /// No claim, since the check tests a theorem. These are the keys that its `perturb` takes.
    Theorem(&'static [&'static str]),
    /// A [`Claim::Value`].
    Value,
    /// A [`Claim::Trend`].
    Trend,
    /// A [`Claim::Compare`].
    Comparison,
}

macro_rules! kinds {
    ($(#[doc = $about:literal] $kind:ident = $name:literal, $states:expr;)*) => {
        /// A kind of check.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum CheckKind {
            $(#[doc = $about] $kind,)*
        }

        impl CheckKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$kind,)*];

            /// Its name in specs and reports.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$kind => $name,)* }
            }

            /// A sentence on what it checks, for the schema.
            pub const fn about(self) -> &'static str {
                match self { $(Self::$kind => $about.trim_ascii(),)* }
            }

            /// Which kind of claim a spec must state for it.
            pub const fn states(self) -> States {
                match self { $(Self::$kind => $states,)* }
            }
        }
    };
}

kinds! {
    /// Theorem 1: the Φ rule attains the Bellman optimum.
    OptimalPolicy = "optimal-policy", States::Theorem(&["copy_cost"]);
    /// Theorem 2: the optimal policy's path and delay converge to the fluid ones.
    FluidLimit = "fluid-limit", States::Theorem(&["meeting_rate", "copy_cost"]);
    /// Theorem 3: the timer costs the same as the optimal policy in the limit.
    AsymptoticOptimality = "asymptotic-optimality", States::Theorem(&["stop_time"]);
    /// The timer meets Pontryagin's conditions in the fluid limit.
    FluidOptimality = "fluid-optimality", States::Theorem(&["stop_time"]);
    /// Simulation agrees with the exact solution.
    Agreement = "agreement", States::Theorem(&["meeting_rate", "copy_cost"]);
    /// A column lies within bounds.
    Value = "value", States::Value;
    /// A column moves one way along an axis.
    Trend = "trend", States::Trend;
    /// One policy's result is lower or higher than another's.
    Compare = "compare", States::Comparison;
}
