//! A number that tells one scene from another, and is the same on every machine.

use std::fs::File;
use std::io::{self, Write};

use crate::scene::Scene;

/// Covers the description and the content of the files that it names, but neither comments nor
/// dates, which differ between copies on a farm.
pub(super) fn fingerprint(scene: &Scene) -> io::Result<u64> {
    let mut hash = Fnv::default();
    write!(hash, "{:?}", scene.source.description)?;
    for file in scene.files().filter(|file| file.path.is_file()) {
        io::copy(&mut File::open(&file.path)?, &mut hash)?;
    }
    Ok(hash.0)
}

/// The 64-bit FNV-1a hash. The standard library's hash may change with the compiler.
struct Fnv(u64);

impl Default for Fnv {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Write for Fnv {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const PRIME: u64 = 0x0100_0000_01b3;
        self.0 = bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_point_file_counts_and_a_comment_does_not() {
        let folder = tempfile::tempdir().unwrap();
        let of = |comment: &str, points: &str| {
            std::fs::write(folder.path().join("lap.csv"), points).unwrap();
            let text = format!("// {comment}\nScene(curves: {{\"lap\": File(path: \"lap.csv\")}})");
            fingerprint(&Scene::parse(&text, folder.path()).unwrap()).unwrap()
        };
        assert_eq!(of("one", "x,y\n0,0\n3,4\n"), of("two", "x,y\n0,0\n3,4\n"));
        assert_ne!(of("one", "x,y\n0,0\n3,4\n"), of("one", "x,y\n0,0\n3,5\n"));
    }
}
