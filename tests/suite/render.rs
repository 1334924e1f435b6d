//! `arcrail render`, at tiny sizes.

use std::fs;
use std::process::Command;

use image::RgbImage;

use crate::support::{Outcome, Sandbox};

/// Four frames at 2 a second, round a tube.
const ORBIT: &str = r#"
    curves: {
        "orbit": Spline(points: [(6, 2, 0), (0, 3, 6), (-6, 2, 0), (0, 3, -6)], closed: true),
        "rail": Spline(points: [(-2, 0, 0), (0, 2, 1), (2, 0, -1)]),
    },
    surfaces: {"tube": Sweep(rail: "rail", profile: Circle(0.7))},
    cameras: {"-i \"fly\"": Camera(path: "orbit", seconds: 2, look_at: Point((0, 1, 0)))}"#;

const TINY: &str = "render scene.ron --size 48x32 --fps 2";

fn picture(sandbox: &Sandbox, name: &str) -> RgbImage {
    image::open(sandbox.path(name)).unwrap().into_rgb8()
}

/// The tube is the one thing that is far more green than red.
fn shows_the_tube(picture: &RgbImage) -> bool {
    picture.pixels().filter(|pixel| pixel[1].saturating_sub(pixel[0]) > 40).count() > 10
}

#[test]
fn mistakes_are_refused_before_anything_is_drawn() {
    let sandbox = Sandbox::with_scene(ORBIT);
    for (flags, status, part) in [
        ("-o out.gif", 2, "no .png or .mp4"),
        ("-o out.png --frames 0..5", 2, "one frame"),
        ("-o out.mp4 --size 33x32", 2, "even"),
        ("-o out --size 8192x8192", 2, "limit"),
        ("-o out --frames 3..3", 2, "leaves out B"),
        ("-o out --frames 4/4", 2, "counted from 0"),
        ("-o out --frames-in kept", 2, "name an .mp4"),
        ("-o out --shading glossy", 2, "zebra"),
        ("-o out --background fff", 2, "six hexadecimal digits"),
        ("-o out --background +12345", 2, "six hexadecimal digits"),
        ("-o out --frames 60..", 1, "0..60"),
        ("-o out --fps 1e9", 1, "limit"),
        ("-o out --camera crane", 1, "no camera \"crane\""),
    ] {
        sandbox.run(&format!("render scene.ron {flags}")).ends_with(status, &[part]);
    }
    Sandbox::with_scene("").run("render scene.ron -o out").ends_with(1, &["no camera", ".png"]);
    let mut no_backend = sandbox.command();
    no_backend.args(["render", "scene.ron", "-o", "out"]).env("WGPU_BACKEND", "webgpu");
    Outcome::of(&mut no_backend).ends_with(1, &["no graphics driver"]);
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 1);
}

#[test]
#[ignore = "needs a graphics driver"]
fn an_overview_shows_the_scene() {
    let sandbox = Sandbox::with_scene(ORBIT);
    sandbox.run("render scene.ron -o all.png --size 97x61").succeeds();
    let overview = picture(&sandbox, "all.png");
    assert_eq!(overview.dimensions(), (97, 61));
    assert!(shows_the_tube(&overview));
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_frame_is_the_same_in_any_range_and_a_run_resumes() {
    let sandbox = Sandbox::with_scene(ORBIT);
    sandbox.run(&format!("{TINY} -o out")).succeeds();
    let frames = || [0, 1, 2, 3].map(|frame| picture(&sandbox, &format!("out/frame_00000{frame}.png")));
    let whole = frames();
    assert!(whole.iter().all(shows_the_tube) && whole[1] != whole[2]);

    fs::remove_file(sandbox.path("out/frame_000002.png")).unwrap();
    sandbox.run(&format!("{TINY} -o out --frames 1..99")).ends_with(0, &["2 of 3 frames"]);
    assert!(frames() == whole && !sandbox.path("out/frame_000004.png").exists());

    sandbox.write("scene.ron", sandbox.read("scene.ron").replace("0.7", "0.8"));
    sandbox.run(&format!("{TINY} -o out")).ends_with(1, &["another scene", "--overwrite"]);
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_frame_of_a_zoom_is_the_same_alone_as_in_a_run() {
    let zoom = "seconds: 2, keys: [Key(point: 0, fov: 20), Key(point: 3, fov: 90)],";
    let sandbox = Sandbox::with_scene(&ORBIT.replace("seconds: 2,", zoom));
    sandbox.run(&format!("{TINY} -o run")).succeeds();
    sandbox.run(&format!("{TINY} -o alone --frames 2..3")).succeeds();
    assert!(picture(&sandbox, "run/frame_000002.png") == picture(&sandbox, "alone/frame_000002.png"));
}

#[test]
#[ignore = "needs a graphics driver"]
fn shares_fill_a_folder_in_silence_and_it_becomes_the_same_video() {
    let sandbox = Sandbox::with_scene(ORBIT);
    for share in ["0/5", "1/2"] {
        let arguments = format!("{TINY} -o out --frames {share}");
        let ran =
            sandbox.command().args(arguments.split(' ')).env_remove("XDG_RUNTIME_DIR").output().unwrap();
        assert_eq!((ran.status.code(), String::from_utf8_lossy(&ran.stderr).as_ref()), (Some(0), ""));
    }
    sandbox.run(&format!("{TINY} -o joined.mp4 --frames-in out")).ends_with(0, &["2 of 4 frames"]);
    sandbox.run(&format!("{TINY} -o direct.mp4")).succeeds();
    assert!(fs::read(sandbox.path("joined.mp4")).unwrap() == fs::read(sandbox.path("direct.mp4")).unwrap());
    sandbox.write("out/frame_000001.png", "cut");
    sandbox
        .run(&format!("{TINY} -o joined.mp4 --frames-in out"))
        .ends_with(1, &["frame_000001.png", "remove it"]);
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_video_has_every_frame_whatever_its_name() {
    let sandbox = Sandbox::with_scene(ORBIT);
    fs::create_dir(sandbox.path("-y:%d")).unwrap();
    let (name, arguments) = ("-y:%d/é;.mp4", format!("{TINY} --output=-y:%d/é;.mp4"));
    sandbox.write(name, "old");
    Outcome::of(sandbox.command().args(arguments.split(' ')).env("PATH", "")).ends_with(1, &["needs ffmpeg"]);
    assert_eq!(sandbox.read(name), "old");

    sandbox.run(&arguments).succeeds();
    let query = "-v error -of csv=p=0 -show_entries stream=width,height,r_frame_rate,nb_frames";
    let stream =
        Outcome::of(Command::new("ffprobe").args(query.split(' ')).arg(sandbox.path(name))).succeeds();
    assert_eq!(stream.stdout.trim(), "48,32,2/1,4");
    assert_eq!(fs::read_dir(sandbox.path("-y:%d")).unwrap().count(), 1);

    sandbox.run(&format!("{TINY} -o green.mp4 --background 20c040")).succeeds();
    let query =
        "-v error -of csv=p=0 -show_entries stream=color_space,color_transfer,color_primaries green.mp4";
    let tags =
        Outcome::of(Command::new("ffprobe").args(query.split(' ')).current_dir(sandbox.path(""))).succeeds();
    assert_eq!(tags.stdout.trim(), "bt709,bt709,bt709");
}

#[cfg(unix)]
#[test]
#[ignore = "needs a graphics driver and ffmpeg"]
fn an_ffmpeg_without_x264_uses_another_encoder_or_says_so() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = Sandbox::with_scene(
        r#"curves: {"a": Spline(points: [(0, 0), (5, 0)])}, cameras: {"c": Camera(path: "a")}"#,
    );
    let with_encoders = |listing: &str| {
        let script = format!(
            "#!/bin/sh\n[ \"$1\" = -encoders ] && echo '{listing}' && exit\nPATH=${{PATH#*:}} exec ffmpeg \"$@\"\n"
        );
        sandbox.write("ffmpeg", script);
        fs::set_permissions(sandbox.path("ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
        let path = format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap());
        let arguments = "render scene.ron -o a.mp4 --size 48x32 --frames ..2";
        Outcome::of(sandbox.command().args(arguments.split(' ')).env("PATH", path))
    };
    with_encoders(" V..... gif GIF").ends_with(1, &["none of the encoders", "libx264"]);
    with_encoders(" V.S... mpeg4 MPEG-4 part 2").ends_with(0, &["no x264", "mpeg4"]);
    assert!(sandbox.path("a.mp4").metadata().unwrap().len() > 0);
}
