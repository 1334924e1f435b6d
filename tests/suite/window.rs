//! Drives the real window with `xdotool`. It waits on what can be seen, never for a fixed time.

use std::env;
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

use crate::support::Sandbox;

const SCENE: &str = r#"// An arch.
Scene(
    curves: {
        "arch": Spline(points: [
            (-4.0, 0), // left foot
            /* the crown */ (0, 3.00),
            (4e0, 0),  // right foot
        ]),
    },
)
"#;

/// Software rendering on a busy machine takes its time.
const PATIENCE: Duration = Duration::from_secs(240);

/// The colour of a point's marker, and that of a selected point and of a dialog's main button.
const MARKER: [u8; 3] = [0xFF, 0xDE, 0xAC];
const ACCENT: [u8; 3] = [0xFF, 0xB5, 0x47];

/// Pixels from the window's top left.
#[derive(Clone, Copy, Debug)]
struct Spot {
    x: i16,
    y: i16,
}

struct Window {
    process: Child,
    id: String,
}

fn xdotool(arguments: &str) -> String {
    let output = Command::new("xdotool").args(arguments.split(' ')).output().expect("xdotool is installed");
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

#[track_caller]
fn wait_for<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(100));
    }
}

impl Window {
    fn open(sandbox: &Sandbox) -> Self {
        let mut command = sandbox.command();
        command.arg("scene.ron").env("DISPLAY", env::var_os("DISPLAY").expect("there is a display"));
        command.env("XDG_STATE_HOME", sandbox.path("state")).env("WINIT_X11_SCALE_FACTOR", "1");
        let mut window = Self { process: command.spawn().unwrap(), id: String::new() };
        window.id = wait_for("the window", || {
            assert_eq!(window.process.try_wait().unwrap(), None, "the program ended");
            let search = format!("search --all --onlyvisible --pid {} --name scene.ron", window.process.id());
            xdotool(&search).lines().next().map(str::to_owned)
        });
        window
    }

    /// The first pixel of a colour, row by row, in a box round `center`.
    fn find(&self, color: [u8; 3], center: Spot, [across, down]: [i16; 2]) -> Option<Spot> {
        let (display, _) = x11rb::connect(None).ok()?;
        let (corner, id) = (Spot { x: center.x - across, y: center.y - down }, self.id.parse().ok()?);
        let [width, height] = [across, down].map(|reach| 2 * reach.unsigned_abs());
        let request =
            display.get_image(ImageFormat::Z_PIXMAP, id, corner.x, corner.y, width, height, u32::MAX);
        display.flush().ok()?;
        let is_match = |&[blue, green, red, _]: &[u8; 4]| {
            [red, green, blue].iter().zip(color).all(|(seen, wanted)| seen.abs_diff(wanted) < 10)
        };
        let index = request.ok()?.reply().ok()?.data.as_chunks().0.iter().position(is_match)?;
        Some(Spot {
            x: corner.x + (index % usize::from(width)) as i16,
            y: corner.y + (index / usize::from(width)) as i16,
        })
    }

    fn point_at(&self, Spot { x, y }: Spot) {
        xdotool(&format!("mousemove --window {} {x} {y}", self.id));
    }

    /// Without a window manager nothing else gives the window the keyboard.
    fn send(&self, keys: &str) {
        xdotool(&format!("windowfocus --sync {}", self.id));
        xdotool(&format!("key {keys}"));
    }

    /// Presses keys, and waits until the title says whether there are unsaved edits.
    #[track_caller]
    fn press(&self, keys: &str, is_dirty: bool) {
        self.send(keys);
        let title = if is_dirty { "scene.ron* - arcrail" } else { "scene.ron - arcrail" };
        wait_for(title, || (xdotool(&format!("getwindowname {}", self.id)) == title).then_some(()));
    }

    /// The main button of a question, if one is being asked.
    fn question(&self) -> Option<Spot> {
        self.find(ACCENT, Spot { x: 480, y: 395 }, [30, 25])
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// It is one test, since a display has one pointer and one keyboard.
#[test]
#[ignore = "needs a display"]
fn a_point_is_dragged_undone_redone_saved_and_recovered() {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", SCENE);
    let window = Window::open(&sandbox);

    // The view fits itself to the panels in its first frames, so take hold only of what stays.
    let crown = wait_for("the crown under the pointer", || {
        let top = window.find(MARKER, Spot { x: 616, y: 200 }, [200, 150]);
        let crown = top.map(|top| Spot { x: top.x + 1, y: top.y + 3 })?;
        window.point_at(crown);
        window.find([0xFF; 3], crown, [12, 12]).map(|_| crown)
    });
    xdotool("mousedown 1");
    for step in [1, 2] {
        let spot = Spot { x: crown.x + 60 * step, y: crown.y + 50 * step };
        window.point_at(spot);
        wait_for("the point to follow", || window.find(ACCENT, spot, [3, 3]));
    }
    xdotool("mouseup 1");

    window.press("ctrl+z", false);
    window.press("ctrl+shift+z", true);
    assert_eq!(sandbox.read("scene.ron"), SCENE);
    window.press("ctrl+s", false);

    let saved = sandbox.read("scene.ron");
    let (before, after) = SCENE.split_once("0, 3.00").unwrap();
    let moved = saved.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)).expect(&saved);
    let [x, y] = moved.split(", ").map(|number| number.parse().unwrap()).collect::<Vec<f64>>()[..] else {
        panic!("the point left its plane: {moved}");
    };
    assert!(x > 0.5 && (x / (3.0 - y) - 1.2).abs() < 0.05, "it did not go the pointer's way: {moved}");

    // An edit that is in no file outlives a crash, and quitting asks about it.
    window.press("ctrl+z", true);
    let copies = || sandbox.path("state/arcrail/recovery").read_dir().into_iter().flatten().flatten();
    wait_for("a recovery copy", || {
        copies().find(|copy| copy.path().extension().is_some_and(|end| end == "json"))
    });
    drop(window);
    let mut window = Window::open(&sandbox);
    wait_for("a question", || window.question());
    window.press("Return", true);
    wait_for("the question to go", || window.question().is_none().then_some(()));
    window.send("ctrl+q");
    wait_for("a question", || window.question());
    window.send("Return");
    assert!(wait_for("the program to end", || window.process.try_wait().unwrap()).success());
    assert_eq!((sandbox.read("scene.ron").as_str(), copies().count()), (SCENE, 0));
}
