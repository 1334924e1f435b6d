//! The true offset of one smooth segment, as a function of the segment's parameter.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use glam::DVec2;
use wide::f64x4;

/// A segment that is this near to standing still, in units of its parameter, has a cusp.
pub(super) const STATIONARY: f64 = 1e-7;

/// A root of the velocity that is this near to an end lies on it.
const ROUNDING: f64 = 1e-13;

/// A turn that takes more than this much of the parameter, on each side, can be followed.
const LONGEST_HAIRPIN: f64 = 1e-4;

/// Four vectors, worked on at once.
#[derive(Clone, Copy, Debug)]
pub(super) struct FourVec2 {
    pub x: f64x4,
    pub y: f64x4,
}

impl FourVec2 {
    #[inline(always)]
    pub(super) fn splat(vector: DVec2) -> Self {
        Self { x: f64x4::splat(vector.x), y: f64x4::splat(vector.y) }
    }

    #[inline(always)]
    pub(super) fn dot(self, other: Self) -> f64x4 {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub(super) fn perp_dot(self, other: Self) -> f64x4 {
        self.x * other.y - self.y * other.x
    }
}

impl Add for FourVec2 {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for FourVec2 {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64x4> for FourVec2 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factors: f64x4) -> Self {
        Self { x: self.x * factors, y: self.y * factors }
    }
}

/// A smooth segment in the plane, over a parameter from 0 to 1.
pub(super) trait SmoothSegment {
    /// The position and three derivatives.
    fn jet(&self, t: f64) -> [DVec2; 4];

    /// The position and two derivatives, at four parameters.
    fn jets(&self, t: f64x4) -> [FourVec2; 3] {
        let jets = t.to_array().map(|t| self.jet(t));
        from_fn(|order| FourVec2 {
            x: jets.map(|jet| jet[order].x).into(),
            y: jets.map(|jet| jet[order].y).into(),
        })
    }

    /// The parameters of its cusps, in order.
    fn stops(&self) -> [Option<f64>; 2] {
        [None; 2]
    }
}

impl<F: Fn(f64) -> [DVec2; 4]> SmoothSegment for F {
    fn jet(&self, t: f64) -> [DVec2; 4] {
        self(t)
    }
}

/// A cubic by its coefficients, lowest power first.
#[derive(Clone, Copy, Debug)]
pub(super) struct PowerCubic(pub [DVec2; 4]);

impl PowerCubic {
    #[inline(always)]
    pub(super) fn of([p0, p1, p2, p3]: [DVec2; 4]) -> Self {
        let [first, second, third] = [p1 - p0, p2 - p1, p3 - p2];
        Self([p0, 3.0 * first, 3.0 * (second - first), first - 2.0 * second + third])
    }

    /// The two roots of the velocity, read as a complex polynomial.
    #[inline(always)]
    fn roots(&self) -> [DVec2; 2] {
        let [_, constant, half_linear, cubic] = self.0;
        let discriminant = half_linear.rotate(half_linear) - 3.0 * cubic.rotate(constant);
        let radius = discriminant.length();
        let larger = (0.5 * (radius + discriminant.x.abs())).sqrt();
        let smaller = if larger > 0.0 { 0.5 * discriminant.y / larger } else { 0.0 };
        let root =
            if discriminant.x < 0.0 { DVec2::new(smaller, larger) } else { DVec2::new(larger, smaller) };
        let sum = -half_linear - root * root.dot(half_linear).signum();
        let quotient = |a: DVec2, b: DVec2| DVec2::new(a.dot(b), b.perp_dot(a)) / b.length_squared();
        [quotient(sum, 3.0 * cubic), quotient(constant, sum)]
    }

    /// Itself, without the places at which it all but stops, as it does beside a tiny handle. The
    /// tangent swings too quickly there to be followed, but within `tolerance` each is just a corner.
    pub(super) fn without_hairpins(self, tolerance: f64) -> impl Iterator<Item = Self> {
        let hairpin = |root: DVec2| {
            let t = root.x.clamp(0.0, 1.0);
            let reach = (tolerance / self.jet(t)[2].length()).sqrt().min(LONGEST_HAIRPIN);
            let exact = if t == root.x && t.min(1.0 - t) > reach { STATIONARY } else { ROUNDING };
            (exact..0.5 * reach)
                .contains(&root.distance(DVec2::new(t, 0.0)))
                .then_some([t - reach, t + reach])
        };
        let [a, b] = self.roots().map(hairpin);
        let mut from = 0.0;
        let gaps = (if b < a { [b, a] } else { [a, b] }).into_iter().flatten();
        gaps.chain([[1.0; 2]]).filter_map(move |[to, next]| {
            let start = std::mem::replace(&mut from, next);
            let ([position, velocity, acceleration, jerk], span) = (self.jet(start), to - start);
            let part =
                [position, velocity * span, acceleration * (span * span / 2.0), jerk * (span.powi(3) / 6.0)];
            (span > 0.0).then_some(Self(part))
        })
    }
}

impl SmoothSegment for PowerCubic {
    #[inline(always)]
    fn jet(&self, t: f64) -> [DVec2; 4] {
        let [a, b, c, d] = self.0;
        [a + (b + (c + d * t) * t) * t, b + (2.0 * c + 3.0 * d * t) * t, 2.0 * c + 6.0 * d * t, 6.0 * d]
    }

    #[inline(always)]
    fn jets(&self, t: f64x4) -> [FourVec2; 3] {
        let [a, b, c, d] = self.0;
        let [a, b, c, d] =
            [FourVec2::splat(a), FourVec2::splat(b), FourVec2::splat(c), FourVec2::splat(d) * t];
        let half_acceleration = c + d + d + d;
        [a + (b + (c + d) * t) * t, b + (c + half_acceleration) * t, half_acceleration + half_acceleration]
    }

    /// A cusp is a real root of the velocity.
    fn stops(&self) -> [Option<f64>; 2] {
        let is_stop = |t: &DVec2| t.y.abs() < STATIONARY && (STATIONARY..1.0 - STATIONARY).contains(&t.x);
        match self.roots().map(|t| Some(t).filter(is_stop)) {
            // At a double root it pauses, and goes on the same way.
            [Some(a), Some(b)] if (a.x - b.x).abs() < 4.0 * STATIONARY => [None; 2],
            [Some(a), Some(b)] => [Some(a.x.min(b.x)), Some(a.x.max(b.x))],
            [a, b] => [a.or(b).map(|t| t.x), None],
        }
    }
}

/// The true offset at one parameter.
#[derive(Clone, Copy, Debug)]
pub(super) struct OffsetPoint {
    pub t: f64,
    pub position: DVec2,
    /// The source's unit tangent.
    pub tangent: DVec2,
    /// The offset's speed along `tangent`: zero at a cusp, negative where it runs backward.
    pub speed: f64,
    /// Radians that the tangent turns to the left per unit of the parameter.
    pub turning: f64,
}

impl OffsetPoint {
    /// `side` says where the tangent of a cusp is taken: 1 after it, -1 before.
    #[inline(always)]
    pub(super) fn on(source: &impl SmoothSegment, distance: f64, t: f64, side: f64) -> Self {
        let [position, velocity, acceleration, jerk] = source.jet(t);
        let is_still = |rate: DVec2, next: DVec2| {
            rate.length_squared() <= 4.0 * STATIONARY * STATIONARY * next.length_squared()
        };
        // Where it stands still, the limits come from the first derivative that does not vanish.
        let (heading, swerve, pace) = if !is_still(velocity, acceleration) && velocity != DVec2::ZERO {
            (velocity, acceleration, 1.0)
        } else if !is_still(acceleration, jerk) {
            (acceleration * side, jerk * (0.5 * side), 0.0)
        } else {
            (jerk, DVec2::ZERO, 0.0)
        };
        let squared = heading.length_squared();
        let (length, per_squared) = (squared.sqrt(), squared.recip());
        let tangent = heading * (length * per_squared);
        let turning = heading.perp_dot(swerve) * per_squared;
        let speed = pace * length + distance * turning;
        Self { t, position: position - tangent.perp() * distance, tangent, speed, turning }
    }
}

/// Four points of the true offset, like [`OffsetPoint`]s.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probes {
    pub t: f64x4,
    pub position: FourVec2,
    pub tangent: FourVec2,
    pub speed: f64x4,
}

impl Probes {
    #[inline(always)]
    pub(super) fn on(source: &impl SmoothSegment, distance: f64, t: f64x4) -> Self {
        let [position, velocity, acceleration] = source.jets(t);
        let length = velocity.dot(velocity).sqrt();
        let per_length = f64x4::ONE / length;
        let tangent = velocity * per_length;
        let right = FourVec2 { x: tangent.y, y: -tangent.x };
        let speed = length + tangent.perp_dot(acceleration) * per_length * distance;
        Self { t, position: position + right * f64x4::splat(distance), tangent, speed }
    }
}
