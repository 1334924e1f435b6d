//! The `arcrail` command.

fn main() {}
