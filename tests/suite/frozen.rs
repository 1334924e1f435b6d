//! Scenes of every released format version still open, whole, and still mean the same.

use serde_json::Value;

use crate::support::{Outcome, Sandbox, assert_near, in_repository};

#[test]
fn a_scene_with_every_version_1_field_keeps_its_geometry() {
    let folder = in_repository("tests/frozen/v1");
    let report =
        Outcome::of(Sandbox::new().command().args(["check", "--json"]).arg(folder.join("every-field.ron")))
            .json();
    let frozen: Value =
        serde_json::from_slice(&std::fs::read(folder.join("every-field.json")).unwrap()).unwrap();
    // Areas are measured on meshes, which may change within their tolerance.
    for (section, figure, tolerance) in [
        ("curves", "length", 1e-5),
        ("surfaces", "area", 2e-3),
        ("cameras", "seconds", 1e-9),
        ("cameras", "max_speed", 1e-3),
    ] {
        let items = frozen[section].as_object().unwrap();
        assert_eq!(report[section].as_object().unwrap().len(), items.len());
        for (name, figures) in items {
            let expected = figures[figure].as_f64().unwrap();
            assert_near(report[section][name][figure].as_f64().unwrap(), expected, tolerance * expected);
        }
    }
}

#[test]
fn prisms_on_regions_and_with_spirals_keep_their_volumes() {
    let scene = in_repository("tests/frozen/v1/prisms.ron");
    let report =
        Outcome::of(Sandbox::new().command().args(["check", "--json", "--strict"]).arg(scene)).json();
    for (name, volume) in [("washer", 163.58), ("case", 65.53)] {
        assert_near(report["surfaces"][name]["volume"].as_f64().unwrap(), volume, 2e-3 * volume);
    }
}

#[test]
fn regions_and_lofts_keep_their_volumes() {
    let scene = in_repository("tests/frozen/v1/regions.ron");
    let report =
        Outcome::of(Sandbox::new().command().args(["check", "--json", "--strict"]).arg(scene)).json();
    let area = 24.0 - std::f64::consts::PI;
    for region in ["plate", "drawn"].map(|name| &report["regions"][name]) {
        assert_near(region["area"].as_f64().unwrap(), area, 1e-9);
        assert_eq!((region["loops"].as_u64(), region["holes"].as_u64()), (Some(2), Some(1)));
    }
    for (name, volume) in
        [("bar", 10.0 * area), ("drawn bar", 10.0 * area), ("hopper", 35.0), ("box", 120.0), ("sleeve", 45.0)]
    {
        assert_near(report["surfaces"][name]["volume"].as_f64().unwrap(), volume, 5e-4 * volume);
    }
}
