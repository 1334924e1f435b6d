use std::f64::consts::PI;

use glam::{DQuat, DVec2, DVec3};
use proptest::prelude::*;

use super::*;
use crate::geometry::planar::{FlatArc, Piece, Plane};
use crate::geometry::testing::{assert_near, assert_same_point, seeded};
use crate::geometry::{Bezier, Blend, Curve, Rounded, Spline, Transition};

fn of_pieces(pieces: impl Iterator<Item = FlatArc>) -> Curve {
    Curve::of_pieces(&Vec::from_iter(pieces.map(Piece::Arc)), &Plane::XY).unwrap().unwrap()
}

fn polygon(corners: &[[f64; 2]]) -> Curve {
    let corner = |index: usize| DVec2::from(corners[index % corners.len()]);
    of_pieces((0..corners.len()).map(|index| FlatArc::line(corner(index), corner(index + 1))))
}

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Curve {
    polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]])
}

/// It starts at the `angle`.
fn circle(center: [f64; 2], radius: f64, angle: f64) -> Curve {
    let [start, end] = [radius, -radius].map(|reach| DVec2::from(center) + DVec2::from_angle(angle) * reach);
    of_pieces([FlatArc { start, end, turn: PI }, FlatArc { start: end, end: start, turn: PI }].into_iter())
}

fn filled(rule: FillRule, outlines: &[Curve]) -> Region {
    Region::covered_by(&[Fill { outlines: outlines.to_vec(), rule }]).unwrap().region
}

fn united(shapes: &[Curve]) -> Region {
    let fill = |curve: &Curve| Fill { outlines: vec![curve.clone()], rule: FillRule::NonZero };
    Region::covered_by(&Vec::from_iter(shapes.iter().map(fill))).unwrap().region
}

/// `holes` has a count for each island.
#[track_caller]
fn assert_region(region: &Region, area: f64, holes: &[usize]) {
    assert_near(region.area(), area, 1e-9 * area);
    assert_eq!(Vec::from_iter(region.islands().iter().map(|island| island.holes.len())), holes);
    for island in region.islands() {
        assert!(signed_area(&island.outline, &region.plane()) > 0.0);
        assert!(island.holes.iter().all(|hole| signed_area(hole, &region.plane()) < 0.0));
    }
}

#[test]
fn nesting_decides_what_is_a_hole_in_any_order() {
    let rings = [2.0, 4.0, 1.0, 3.0].map(|radius| circle([0.0, 0.0], radius, radius));
    let region = Region::from_loops(rings.into_iter().chain([rectangle([9.0, 0.0], [7.0, 1.0])])).unwrap();
    assert_region(&region, 10.0 * PI + 2.0, &[1, 1, 0]);
    assert_near(region.islands()[0].holes[0].length(), 2.0 * PI, 1e-12);
}

#[test]
fn a_region_may_lie_in_any_plane() {
    let tilt = DQuat::from_rotation_x(0.7);
    let ring = |radius: f64| {
        let points = [DVec3::X, DVec3::Y, DVec3::NEG_X].map(|point| tilt * point * radius + 1e3);
        Spline::new(points).closed(true).build().unwrap()
    };
    let region = Region::from_loops([ring(1.0), ring(2.0)]).unwrap();
    assert_region(&region, 3.0 * PI, &[1]);
    assert_same_point(region.normal(), tilt * DVec3::Z, 1e-9);
}

#[test]
fn every_kind_of_loop_turns_round_exactly() {
    let points = [[0.0, 0.0, 0.0], [0.0, 3.0, 0.0], [4.0, 5.0, 0.0], [5.0, 0.0, 0.0]];
    let spline = Spline::new(points).closed(true);
    let rounded = Rounded::new(points).closed(true).transition(Transition::Spiral).build();
    let splines = [spline.clone(), spline.clone().blend(Blend::Position), spline.fair(true)];
    for curve in splines.map(|spline| spline.build()).into_iter().chain([rounded]).map(Result::unwrap) {
        let region = Region::from_loops([curve.clone()]).unwrap();
        let turned = &region.islands()[0].outline;
        assert_region(&region, -signed_area(&curve, &Plane::XY), &[0]);
        for share in [0.1, 0.37, 0.8] {
            let (own, other) =
                (turned.point(share * curve.length()), curve.point((1.0 - share) * curve.length()));
            assert_same_point(own.position, other.position, 1e-7);
            assert_same_point(own.tangent, -other.tangent, 1e-6);
            assert_same_point(own.curvature_vector, other.curvature_vector, 1e-6);
        }
    }
}

#[test]
fn loops_that_bound_no_region_are_refused() {
    let square = rectangle([0.0, 0.0], [2.0, 2.0]);
    let error = |other: Curve| Region::from_loops([square.clone(), other]).unwrap_err();
    let raised = [[0.0, 0.0, 1.0], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0]];
    assert_eq!(error(Spline::new(raised).build().unwrap()), RegionError::Open { index: 1 });
    assert!(matches!(
        error(Spline::new(raised).closed(true).build().unwrap()),
        RegionError::NotPlanar { .. }
    ));
    assert!(matches!(error(circle([2.0, 1.0], 0.5, 1.0)), RegionError::LoopsMeet { loops: [0, 1], .. }));
    assert!(matches!(error(square.clone()), RegionError::LoopsMeet { loops: [0, 1], .. }));
    let bow = polygon(&[[4.0, 0.0], [6.0, 2.0], [6.0, 0.0], [4.0, 2.0]]);
    assert_eq!(error(bow), RegionError::LoopsMeet { loops: [1, 1], at: DVec3::new(5.0, 1.0, 0.0) });
}

#[test]
fn the_rules_differ_where_outlines_go_round_twice() {
    let overlapping = [rectangle([0.0, 0.0], [2.0, 2.0]), rectangle([1.0, 1.0], [3.0, 3.0])];
    assert_region(&filled(FillRule::NonZero, &overlapping), 7.0, &[0]);
    assert_region(&filled(FillRule::EvenOdd, &overlapping), 6.0, &[0, 0]);

    let star = [polygon(&[0.0, 2.0, 4.0, 1.0, 3.0].map(|k| DVec2::from_angle(0.4 * PI * k).to_array()))];
    let inner = (0.4 * PI).cos() / (0.2 * PI).cos();
    let (whole, middle) = (5.0 * inner * (0.2 * PI).sin(), 2.5 * inner * inner * (0.4 * PI).sin());
    assert_region(&filled(FillRule::NonZero, &star), whole, &[0]);
    assert_region(&filled(FillRule::EvenOdd, &star), whole - middle, &[0; 5]);
}

#[test]
fn united_circles_keep_their_arcs() {
    let region = united(&[circle([0.0, 0.0], 1.0, 0.0), circle([1.0, 0.0], 1.0, 0.3)]);
    assert_region(&region, 4.0 * PI / 3.0 + 0.75_f64.sqrt(), &[0]);
    assert_eq!(region.segment_count(), 4);
}

#[test]
fn shared_edges_and_tangent_contacts_leave_no_trace() {
    let square = rectangle([-1.0, -1.0], [1.0, 1.0]);
    assert_region(&united(&[square.clone(), rectangle([1.0, 0.0], [2.0, 3.0])]), 7.0, &[0]);
    for angle in [0.0, 0.4, PI / 2.0] {
        let disc = circle([0.0, 0.0], 1.0, angle);
        assert_region(&united(&[disc.clone(), circle([0.0, 0.0], 1.0, 1.0)]), PI, &[0]);
        assert_region(&united(&[disc, square.clone()]), 4.0, &[0]);
        assert_region(&united(&[circle([1.0, 0.0], 1.0, angle), square.clone()]), 4.0 + PI / 2.0, &[0]);
    }
    assert!(filled(FillRule::EvenOdd, &[square.clone(), square]).is_empty());
}

#[test]
fn the_slit_of_a_keyhole_closes() {
    let corners = [[0, 0], [10, 0], [10, 14], [0, 14], [0, 0], [3, 3], [3, 11], [7, 11], [7, 3], [3, 3]];
    assert_region(&united(&[polygon(&corners.map(|corner| corner.map(f64::from)))]), 108.0, &[1]);
}

#[test]
fn one_cubic_may_be_a_loop_or_cross_itself() {
    let cubic = |controls: [[f64; 2]; 4]| Bezier::new(controls.map(|[x, y]| [x, y, 0.0])).build().unwrap();
    assert_region(&united(&[cubic([[0.0, 0.0], [2.0, 2.0], [-2.0, 2.0], [0.0, 0.0]])]), 1.2, &[0]);
    assert_eq!(united(&[cubic([[-1.0, 0.0], [4.0, 3.0], [-4.0, 3.0], [1.0, 0.0]])]).islands().len(), 2);
}

/// On a coarse grid, shapes share corners, edges and tangents all the time.
#[derive(Clone, Debug)]
enum GridShape {
    Polygon(Vec<[f64; 2]>),
    Circle([f64; 2], u8, u8),
    Cubics(Vec<[f64; 2]>),
}

impl GridShape {
    fn any() -> impl Strategy<Value = Self> {
        let point = || [0..6, 0..6].prop_map(|point| point.map(f64::from));
        let points =
            |count| prop::collection::vec(point(), count).prop_filter("a spot", |all| all[0] != all[1]);
        prop_oneof![
            points(3..7).prop_map(Self::Polygon),
            (point(), 1..4_u8, 0..3_u8)
                .prop_map(|(center, radius, angle)| Self::Circle(center, radius, angle)),
            points(6..7).prop_map(Self::Cubics),
        ]
    }

    fn curve(&self) -> Curve {
        match self {
            Self::Polygon(corners) => polygon(corners),
            &Self::Circle(center, radius, angle) => circle(center, radius.into(), angle.into()),
            Self::Cubics(controls) => {
                Bezier::new(controls.iter().chain(&controls[..1]).map(|&[x, y]| [x, y, 0.0])).build().unwrap()
            }
        }
    }
}

fn winding(polyline: &[DVec3], point: DVec2) -> i32 {
    let turn = |[a, b]: &[DVec3; 2]| (a.truncate() - point).angle_to(b.truncate() - point);
    (polyline.array_windows().map(turn).sum::<f64>() / (2.0 * PI)).round() as i32
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_point_is_in_the_region_if_a_rule_says_so(shapes in prop::collection::vec(GridShape::any(), 4)) {
        let shapes = Vec::from_iter(shapes.iter().map(GridShape::curve));
        let rules = [FillRule::NonZero, FillRule::EvenOdd];
        let fills = [0, 1].map(|k| Fill { outlines: shapes[2 * k..][..2].to_vec(), rule: rules[k] });
        let region = Region::covered_by(&fills).unwrap().region;
        let flat = |curve: &Curve| Vec::from_iter(curve.flatten(1e-3));
        let (given, found) = (Vec::from_iter(shapes.iter().map(flat)), Vec::from_iter(region.loops().map(flat)));
        for k in 0..60 {
            let point = (DVec2::new(0.754_877, 0.569_840) * f64::from(k)).fract() * 7.0 - 1.0;
            let is_near = |curve: &Curve| curve.position(curve.nearest(point.extend(0.0))).truncate().distance(point) < 0.01;
            let sum = |polylines: &[Vec<DVec3>]| polylines.iter().map(|polyline| winding(polyline, point)).sum::<i32>();
            let is_inside = sum(&given[..2]) != 0 || sum(&given[2..]) % 2 != 0;
            prop_assert!(sum(&found) == i32::from(is_inside) || shapes.iter().any(is_near), "{point}");
        }
    }
}
