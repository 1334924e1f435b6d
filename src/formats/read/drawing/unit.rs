//! A drawing that states its size is read in the scene's unit.

use crate::formats::drawing::Units;

pub(crate) fn per_millimetre(units: Units) -> f64 {
    match units {
        Units::Millimetres => 1.0,
        Units::Inches => 25.4_f64.recip(),
    }
}

pub(crate) fn unit_name(units: Units) -> &'static str {
    match units {
        Units::Millimetres => "millimetres",
        Units::Inches => "inches",
    }
}
