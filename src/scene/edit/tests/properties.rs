//! Random edits of a scene in random layouts.

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{open, text_of};
use crate::scene::description::{CurveItem, Description, ItemId};
use crate::scene::edit::{CurveKind, Document, Edited, Site, SurfaceKind, Viewpoint};

/// Each `~` becomes some space or comment.
const SCENE: &str = r#"~Scene(~curves: {~
"a":~Spline(~points:~[~(0,~0),~(1.0, 1, 0.50)~,~(2e0, 0),~(3, 3, 3)~],~sharp: [~1,~2,~],~closed: true~),~
"b": Rounded(points: [(0, 0),~(4, 0),~(4, 4),~(0, 4),~],~corners: {~2: Radius(1),~1:~JoinAhead~}),~
"c": OnSphere(lat_lon: [~(0, 0),~(10, 50),~(40, 90)]),~
"d": Bezier(points: [(0, 0),~(1, 2),~(3, 2),~(4, 0)]~),~
"e": ArcSpline(~points: [(0, 0),~(1, 1),~(2, 0)],~sharp: [~]),~"f": Offset(curve: "e", distance: 1)~},~
surfaces: {"s": Sweep(rail: "a",~profile: Bezier(~[(0, 0),~(1, 2), (3, 2), (4, 0)]~)),~
"t": TwoRail(rails: ("a",~"b"), handles: ((1, 1),~(2, 2, 2))),~
"u": RoundedPrism(outline: [(0, 0),~(6, 0),~(6, 4)], height: 2, radius: 0.5),~},~
cameras: {~"k": Camera(path: "a",~keys: [~Key(point: 1,~fov: 30),~Key(point: 3, ease: true)~]),~
"l": Camera(path: "b", look_at: Point((0, 1)))~}~)~"#;

const SPACES: [&str; 8] = ["", " ", " ", "\n  ", "\n\t", " /* ), */ ", " // \"[\n    ", "\n\n  // above\n  "];

fn scene_text() -> impl Strategy<Value = String> {
    let spaces = prop::collection::vec(prop::sample::select(&SPACES[..]), SCENE.split('~').count());
    (spaces, prop::sample::select(&["\n", "\r\n"][..])).prop_map(|(spaces, newline)| {
        let pieces = SCENE.split('~').zip(spaces).flat_map(|(piece, space)| [piece, space]);
        pieces.collect::<String>().replace('\n', newline)
    })
}

#[derive(Clone, Debug)]
struct Edit {
    operation: u8,
    item: prop::sample::Index,
    point: prop::sample::Index,
    place: [i8; 3],
}

/// Operations from 0 to this one change only points.
const LAST_ON_POINTS: u8 = 4;

fn edits(last_operation: u8) -> impl Strategy<Value = Vec<Edit>> {
    let edit =
        (0..=last_operation, any::<prop::sample::Index>(), any::<prop::sample::Index>(), any::<[i8; 3]>());
    prop::collection::vec(
        edit.prop_map(|(operation, item, point, place)| Edit { operation, item, point, place }),
        1..16,
    )
}

impl Edit {
    fn apply(&self, document: &mut Document) -> Edited {
        let items: Vec<ItemId> =
            document.description().items().map(|(kind, name)| kind.named(name)).collect();
        let item = self.item.get(&items);
        let count = document.description().handles(item).map_or(1, |handles| handles.positions.len());
        let (index, place) = (self.point.index(count), DVec3::from_array(self.place.map(f64::from)) / 7.0);
        let site = Site { center: place, size: 2.0, curve: None };
        let view = Viewpoint {
            position: place,
            rotation: DQuat::from_rotation_x(place.x),
            fov: 35.0,
            target: Some(DVec3::ZERO),
        };
        if self.operation == 5 {
            return document.rename(item, ["a", "b", "k", "new \"é\\"][index % 4]);
        }
        document.edit("test", |scene| match self.operation {
            0 => scene.move_point(item, index, place),
            1 => scene.insert_point(item, index, None).map(drop),
            2 => scene.insert_point(item, count, Some(place)).map(drop),
            3 => scene.delete_point(item, index).map(drop),
            4 => scene.set_closed(item, place.x > 0.0),
            6 => scene.duplicate(item).map(drop),
            7 if items.len() > 1 => scene.delete(item),
            8 => scene.add_key(&item.name, view, None).map(drop),
            9 => scene.start_shot(view).map(drop),
            11 => scene.delete_key(&item.name, 0),
            10 => scene.convert(item, CurveKind::Rounded, None),
            _ => scene.add_surface(SurfaceKind::Sweep, &site).map(drop),
        })
    }
}

/// The points that are sharp, have a corner rule or have a key, wherever they are in their lists.
fn marked_points(scene: &Description) -> Vec<DVec3> {
    let (CurveItem::Spline(a), CurveItem::Rounded(b)) = (&scene.curves["a"], &scene.curves["b"]) else {
        panic!()
    };
    let keyed = scene.cameras["k"].keys.iter().map(|key| &key.point);
    let of_a = a.sharp.iter().chain(keyed).map(|&index| a.points[index]);
    of_a.chain(b.corners.keys().map(|&index| b.points[index])).collect()
}

proptest! {
    #![proptest_config(Config { cases: 128, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_edits_are_saved_undone_and_redone(text in scene_text(), edits in edits(12)) {
        let mut document = open(&text);
        let mut states = vec![document.description().clone()];
        for edit in edits {
            let is_refused = edit.apply(&mut document).is_err();
            if states.last() != Some(document.description()) {
                prop_assert!(!is_refused);
                states.push(document.description().clone());
            }
        }
        // This has been read back and compared.
        let saved = text_of(&document);
        prop_assert!(!text.contains('\r') || !saved.replace("\r\n", "").contains(['\r', '\n']));
        for state in states.iter().rev() {
            prop_assert_eq!(document.description(), state);
            document.undo();
        }
        prop_assert_eq!((document.is_dirty(), text_of(&document)), (false, text));
        states.iter().for_each(|_| document.redo());
        prop_assert_eq!(text_of(&document), saved);
    }

    #[test]
    fn moving_and_adding_points_loses_no_comment(text in scene_text(), edits in edits(2)) {
        let mut document = open(&text);
        edits.iter().for_each(|edit| drop(edit.apply(&mut document)));
        let comments = |text: &str| ["/* ), */", "// \"[", "// above"].map(|comment| text.matches(comment).count());
        prop_assert_eq!(comments(&text_of(&document)), comments(&text));
    }

    #[test]
    fn indices_follow_their_points(edits in edits(LAST_ON_POINTS)) {
        let mut document = open(&SCENE.replace('~', ""));
        for edit in edits.iter().filter(|edit| edit.operation != 0) {
            let before = marked_points(document.description());
            drop(edit.apply(&mut document));
            let after = marked_points(document.description());
            prop_assert!(after == before || edit.operation == 3 && after.iter().all(|point| before.contains(point)));
            for (kind, name) in document.description().items().filter(|(_, name)| ["d", "s"].contains(name)) {
                prop_assert!(document.description().handles(&kind.named(name)).unwrap().is_chain());
            }
        }
    }
}
