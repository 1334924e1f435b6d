use glam::DVec3;

use crate::scene::description::{CurveItem, Description, ItemId, ItemKind};
use crate::scene::edit::tests::{curve, open, text_of};
use crate::scene::edit::{Document, Edited};

/// The text of a spline with these `fields` after a change.
fn changed<T>(fields: &str, change: impl FnOnce(&mut Description, &ItemId) -> Edited<T>) -> String {
    let (before, after) = ("Scene(curves: {\"a\": Spline(", ")})");
    let mut document = open(&[before, fields, after].concat());
    document.edit("test", |scene| change(scene, &curve("a"))).unwrap();
    text_of(&document).strip_prefix(before).unwrap().strip_suffix(after).unwrap().to_owned()
}

const COMMENTED: &str = "points: [ // all
  (0., 0), // start
  // the climb
  (1e0, +2.50), /* top */
  (3, 0) // end
]";

#[test]
fn a_moved_point_keeps_the_spelling_of_its_other_numbers() {
    let moved = |to: [f64; 3]| changed(COMMENTED, |scene, a| scene.move_point(a, 1, to.into()));
    assert_eq!(moved([7.5, 2.5, 0.0]), COMMENTED.replace("1e0", "7.5"));
    assert_eq!(moved([1.0, 2.5, -4.0]), COMMENTED.replace("2.50", "2.50, -4"));
}

#[test]
fn comments_stay_with_their_points() {
    let inserted =
        |index| changed(COMMENTED, |scene, a| scene.insert_point(a, index, Some(DVec3::new(8.0, 9.0, 0.0))));
    assert_eq!(inserted(0), COMMENTED.replace("// all", "// all\n  (8, 9),"));
    assert_eq!(inserted(1), COMMENTED.replace("// start", "// start\n  (8, 9),"));
    assert_eq!(inserted(3), COMMENTED.replace(" // end", ", // end\n  (8, 9)"));
    let deleted = |index| changed(COMMENTED, |scene, a| scene.delete_point(a, index));
    assert_eq!(deleted(0), COMMENTED.replace("\n  (0., 0), // start", ""));
    assert_eq!(deleted(1), COMMENTED.replace("\n  (1e0, +2.50), /* top */", ""));
    assert_eq!(deleted(2), COMMENTED.replace(", /* top */\n  (3, 0) // end", " /* top */"));
}

#[test]
fn a_point_that_is_moved_beside_one_that_is_deleted_keeps_its_comment() {
    let text = changed(COMMENTED, |scene, a| {
        scene.move_point(a, 2, DVec3::new(3.5, 0.0, 0.0))?;
        scene.delete_point(a, 1)
    });
    assert_eq!(text, "points: [ // all\n  (0., 0), // start\n  // the climb\n  (3.5, 0) // end\n]");
}

#[test]
fn a_list_on_one_line_stays_on_it() {
    let row = "points: [(0, 0, 0), (1, 1, 0), (2, 0, 0)], sharp: [1]";
    let deleted = |index| changed(row, |scene, a| scene.delete_point(a, index));
    assert_eq!(deleted(0), "points: [(1, 1, 0), (2, 0, 0)], sharp: [0]");
    assert_eq!(deleted(1), "points: [(0, 0, 0), (2, 0, 0)]");
    let prepended = changed(row, |scene, a| scene.insert_point(a, 0, None));
    assert_eq!(prepended, "points: [(-1, -1, 0), (0, 0, 0), (1, 1, 0), (2, 0, 0)], sharp: [2]");
    assert_eq!(
        changed(row, |scene, a| scene.set_closed(a, true)),
        row.replace(" sharp", " closed: true, sharp")
    );
}

#[test]
fn spelled_out_defaults_and_options_are_followed() {
    let fields = "closed: false, points: [(0, 0), (1, 1), (2, 0)], ends: Circular, corridor: Some(/* m */ 2)";
    let text = changed(fields, |scene, a| {
        if let CurveItem::Spline(spline) = &mut scene.curves["a"] {
            spline.corridor = Some(3.0);
        }
        scene.set_closed(a, true)
    });
    assert_eq!(text, fields.replace("false", "true").replace("*/ 2", "*/ 3"));
}

#[test]
fn the_remark_of_a_field_outlives_it() {
    let fields = "\n  points: [(0, 0), (1, 1), (2, 0)],\n  closed: true, // a lap\n";
    assert_eq!(changed(fields, |scene, a| scene.set_closed(a, false)), fields.replace("closed: true, ", ""));
}

const ITEMS: &str = r#"Scene(
    curves: {
        // Both curves.

        // The first.
        "a": Spline(points: [(0, 0), /* via */ (1, 1), (2, 0)]), // short

        // The second.
        "b": Rounded(points: [(0, 0), (4, 0), (4, 4), (0, 4)], corners: {2: Radius(1.0), /* tight */ 1: Radius(.5)}),
    },
    cameras: {"fly": Camera(path: "b", keys: [
        Key(point: 1), // one
        Key(point: 2), // two
    ])},
)"#;

fn edited(change: impl FnOnce(&mut Document)) -> String {
    let mut document = open(ITEMS);
    change(&mut document);
    text_of(&document)
}

#[test]
fn renamed_items_keep_their_text_even_when_they_swap_names() {
    let text = edited(|document| {
        for (from, to) in [("a", "c"), ("b", "a"), ("c", "b")] {
            document.rename(&curve(from), to).unwrap();
        }
    });
    assert_eq!(text, ITEMS.replace("\"a\"", "\"c\"").replace("\"b\"", "\"a\"").replace("\"c\"", "\"b\""));
}

#[test]
fn a_deleted_item_takes_only_its_own_comments() {
    let text = edited(|document| document.edit("test", |scene| scene.delete(&curve("a"))).unwrap());
    let (start, end) =
        (ITEMS.find("\n        // The first").unwrap(), ITEMS.find("\n        // The second").unwrap());
    assert_eq!(text, [&ITEMS[..start], &ITEMS[end..]].concat());
    let text = edited(|document| {
        document.edit("test", |scene| scene.delete(&ItemKind::Camera.named("fly"))).unwrap()
    });
    assert!(text.ends_with("Radius(.5)}),\n    },\n)"), "{text}");
}

#[test]
fn renumbered_corners_and_keys_keep_their_comments() {
    let text =
        edited(|document| drop(document.edit("test", |scene| scene.insert_point(&curve("b"), 1, None))));
    let expected = ITEMS
        .replace("(0, 0), (4, 0)", "(0, 0), (2, 0), (4, 0)")
        .replace("{2:", "{3:")
        .replace(" 1: R", " 2: R");
    assert_eq!(text, expected.replace("point: 2", "point: 3").replace("point: 1", "point: 2"));
}

#[test]
fn a_long_path_changes_only_where_it_was_edited() {
    let line = |index: usize| format!("\n({index}.0, 0.50, 1), // {index}");
    let fields = format!("points: [{}\n]", (0..3000).map(line).collect::<String>());
    let text = changed(&fields, |scene, a| {
        scene.move_point(a, 2900, DVec3::new(2900.0, 7.0, 1.0))?;
        scene.delete_point(a, 5)
    });
    assert!(text == fields.replace(&line(5), "").replace("(2900.0, 0.50", "(2900.0, 7"));
}
