use glam::DVec3;

use crate::formats::read::tests::{fixture, paths, read, read_as};
use crate::formats::read::{ReadOptions, Recording};

fn table(text: &str) -> Recording {
    paths(read_as("points.csv", text, &ReadOptions::default()))
}

fn points(recording: &Recording) -> Vec<Vec<[f64; 3]>> {
    recording.tracks().map(|track| track.points.iter().map(DVec3::to_array).collect()).collect()
}

fn warnings(recording: &Recording) -> String {
    recording.notices.iter().filter(|notice| notice.is_warning).map(|notice| &*notice.text).collect()
}

fn choosing(columns: &str) -> ReadOptions {
    ReadOptions { columns: Some(columns.to_owned()), ..ReadOptions::default() }
}

#[test]
fn every_way_of_saving_gives_the_same_points() {
    let files = [
        "1.5,2,3\n-4,5.25,6\n7,8,0",
        "1.5 2 3\r-4\t5.25   6 # second\r7 8\t0\r",
        "1,5 2 3\n-4 5,25 6\n7 8 0\n",
        "3\nRun 5 of 12\n1.5, 2, 3,\n-4, 5.25, 6,\n7, 8, 0,\n",
        "(1.5, 2, 3)\n(-4, 5.25, 6)\n(7, 8, 0)\n",
        "{1.5, 2, 3}\n{-4, 5.25, 6}\n{7, 8, 0}\n",
        "A,1.5,2,3\nB,-4,5.25,6\nC,7,8,0\n",
        "1,1.5,2,3\n2,-4,5.25,6\n3,7,8,0\n",
        "sep=;\nX;Y;Z\n1,5;2;3\n;;\n-4;5,25;6\n7;8;0\n;;\n",
        "Z (m)\tY (m)\tX (m)\n3\t2\t1.5\n6\t5.25\t-4\n0\t8\t7\n",
        "x [m] y [m] z [m]\n1.5 2 3\n-4 5.25 6\n7 8 0\n",
        "x,y,z\nm,m,cm\n1.5,2,300\n-4,5.25,600\n7,8,0\n",
        "# points in x and y\n# s; y_m; x_m; z_m; vx\n0;2;1.5;3;9\n1;5.25;-4;6;9\n2;8;7;0;9\n",
        "Exported,2024,12\n\nid,PosX,PosY,PosZ,VelX\n1,1.5,2,3,0\n2,-4,5.25,6,0\n3,7,8,0,0\nTotal,4.5,15.25,9,0\n",
        "```csv\n#,x,y,z\n1,1.5,2,3\n2,-4,5.25,6\n3,7,8,0\n```\n",
        ",x,y,z\n0,1.5,2,3\n\n1,-4,5.25,6\n\n2,7,8,0\n",
        "note,x,y,z\n\"a, \"\"b\"\"\n1,2\",\"1,5\",2,3\n5\",-4,\"5,25\",6\n,7,8,0\n",
        "s,x,y,z,tx,ty,tz\n0,1.5,2,3,1,0,0\n1,-4,5.25,6,1,0,0\n2,7,8,0,1,0,0\n",
        "# s,x,y,z,note\nm,m,m,m,-\n0,1.5,2,3,\n1,-4,5.25,6,\n2,7,8,0,\n",
        "\"x\" \"y\" \"z\"\n\"1\" 1.5 2 3\n\"2\" -4 5.25 6\n\"3\" 7 8 0\n",
        "x y z name\n1.5 2 3\n-4 5.25 6 big rock\n7 8 0 tree\n",
        "Northing,Easting,Elevation\n2,1.5,3\n5.25,-4,6\n8,7,0\n",
    ];
    for text in files {
        let recording = table(text);
        assert_eq!(points(&recording), [[[1.5, 2.0, 3.0], [-4.0, 5.25, 6.0], [7.0, 8.0, 0.0]]], "{text}");
        assert_eq!(warnings(&recording), "", "{text}");
    }
    let recording = paths(read(&fixture("spreadsheet.csv"), &ReadOptions::default()));
    assert_eq!(points(&recording), [[[1.5, 2.5, 3.0], [1004.25, -5.0, 6.0]]]);
}

#[test]
fn track_widths_are_not_heights() {
    let recording = table("# x_m,y_m,w_tr_right_m,w_tr_left_m\n1,2,7.1,7.4\n3,4,7.2,7.3\n");
    assert_eq!((points(&recording), recording.up), (vec![vec![[1.0, 2.0, 0.0], [3.0, 4.0, 0.0]]], DVec3::Z));
    let expected = "read x from `x_m`, y from `y_m`; not used: `w_tr_right_m`, `w_tr_left_m`";
    assert_eq!(recording.notices[0].text, expected);
}

#[test]
fn latitude_and_longitude_go_by_name() {
    let east = |text| points(&table(text))[0][1];
    let expected = east("lat,lon,alt [ft]\n45,7,0\n45,7.001,100\n");
    assert!(DVec3::from(expected).abs_diff_eq(DVec3::new(78.847, 0.0, 30.48), 1e-3));
    assert_eq!(east("Longitude;Latitude;ele\n7;45;0\n7,001;45;30,48\n"), expected);
}

#[test]
fn a_guess_is_a_warning() {
    let guesses = [
        ("0,5,6\n1,7,8\n2,9,3\n", "counts up like an index"),
        ("0.5,1,2,3\n1.0,4,5,6\n1.5,7,8,0\n", "read as time"),
        ("t,x,y\n45413.25,1,2\n45413.5,3,4\n", "a spreadsheet's dates"),
        ("t,x,y\n,1,2\n,3,4\n", "holds no times"),
        ("Point No x y z code\n1 5 6 7 0\n2 8 9 3 0\n", "6 words for 5 columns"),
        ("x y z\n10 5 6 7\n20 8 9 3\n", "3 words for 4 columns"),
        ("a,b\n1,2\n3,4\n", "taken in order"),
        ("45.001,7.002\n45.002,7.001\n", "look like degrees"),
        ("x\ty\n1,200\t3\n4,500\t6\n", "if they group thousands"),
        ("x,y,t\n0,1,0\n2,3,\"2,000\"\n", "decimal commas; if they group thousands"),
        ("x;y\n1.200;3\n4.500;6\n", "decimal points; if they group thousands"),
        ("t,x,y\n01/02/2024,1,2\n01/03/2024,3,4\n", "`01/02/2024` on line 2 cannot be read"),
    ];
    for (text, expected) in guesses {
        assert!(warnings(&table(text)).contains(expected), "{text}");
    }
}

#[test]
fn what_is_ambiguous_or_damaged_is_refused() {
    let faults = [
        ("3,1,7.1,7.4\n6,-3,7.1,7.4\n2,-7,7.1,7.4\n", "more than three hold numbers"),
        ("x,z,speed\n1,2,3\n4,5,6\n", "names only one of"),
        ("x,y,x\n1,2,3\n4,5,6\n", "both `x`, `x` could be x"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2: the row has 4 values where 2"),
        ("1 2 3\n4 5 6\n7 8\n", "line 3: the row has 2 values where 3"),
        ("NaN 2\n4 5\n7 8\n", "line 1: column 1 is `NaN`"),
        ("x,y,z\n1,2,3\n4,5,\n", "line 3: `z` is empty"),
        ("x,y\n#N/A,2\n3,4\n5,6\n", "line 2: `x` is `#N/A`"),
        ("x,y\n1 m,2 m\n3 m,4 m\n", "line 2: `x` is `1 m`"),
        ("x;y\n1,5;2\n1.234;5\n", "line 3: `1.234` has another decimal mark than line 2"),
        ("x,y\n1,2\n1e300,4\n", "line 3: a coordinate is beyond"),
        ("lat,lon\n139.7,35.7\n2.4,48.9\n", "line 2: the latitude 139.7 is beyond"),
    ];
    for (text, expected) in faults {
        let message = read_as("a.csv", text, &ReadOptions::default()).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn the_user_chooses_columns_by_name_or_number() {
    let text = "x,y,Depth (m),when\n1,2,3,10\n4,5,6,12\n";
    for choice in ["depth,x,y,t=when", "3,1,2,t=4", "time=4, z=y, y=X, x=Depth (m)"] {
        let recording = paths(read_as("a.csv", text, &choosing(choice)));
        assert_eq!(points(&recording), [[[3.0, 1.0, 2.0], [6.0, 4.0, 5.0]]], "{choice}");
        assert_eq!(recording.tracks().next().unwrap().times, Some(vec![0.0, 2.0]));
    }
    for (choice, expected) in
        [("0,1", "no column `0`"), ("x=1", "either x and y"), ("x=1,x=2", "role of its own")]
    {
        assert!(read_as("a.csv", text, &choosing(choice)).unwrap_err().cause.contains(expected), "{choice}");
    }
}

#[test]
fn an_id_column_makes_parts() {
    let recording = paths(read(&fixture("drones.csv"), &ReadOptions::default()));
    let times: Vec<_> = recording.tracks().map(|track| track.times.clone().unwrap()).collect();
    assert_eq!(times, [vec![0.0, 2.0, 4.0], vec![0.0, 3.0]]);
}

#[test]
fn a_blank_line_splits_two_loops_but_not_one_path() {
    let text = std::fs::read_to_string(fixture("two_loops.xyz")).unwrap();
    let stray = text.replacen("\n0 1 0\n", "\n0 1 0\n\n", 1);
    assert_ne!(stray, text);
    assert_eq!(points(&table(&stray)).iter().map(Vec::len).collect::<Vec<_>>(), [8, 8]);
}

#[test]
fn a_clock_passes_midnight() {
    let recording = table("time,x,y\n23:59:59,0,0\n00:00:01.5,1,0\n");
    assert_eq!(recording.tracks().next().unwrap().times, Some(vec![0.0, 2.5]));
}

#[test]
fn long_ids_stay_apart() {
    let text = "id,x,y\nA1,0,0\nA1,1,0\nA2,0,5\nA2,1,5\n".replace('A', "900719925474099200");
    assert_eq!(points(&table(&text)).iter().map(Vec::len).collect::<Vec<_>>(), [2, 2]);
}
