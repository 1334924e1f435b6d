//! File formats, one to a file, reading and writing plain data.

pub(crate) mod atomic;
pub(crate) mod cameras;
pub(crate) mod drawing;
pub(crate) mod glb;
pub(crate) mod obj;
pub(crate) mod picture;
pub(crate) mod ply;
pub(crate) mod pose;
pub(crate) mod read;
pub(crate) mod samples_csv;
pub(crate) mod stl;
pub(crate) mod usd;
