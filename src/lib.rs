//! Fair paths, swept surfaces and camera flights.
