//! A stable, parallel sort of millions of numbers by their keys.
//!
//! Each batch is dealt into the same ranges of keys, and each range is then sorted by its digits.
//! Both fit a processor's cache, so main memory is crossed only twice.

use rayon::prelude::*;

/// A batch of this many entries stays in the cache while it is dealt.
pub(super) const BATCH: usize = 1 << 15;

const RANGE_BITS: u32 = 9;
const RANGES: usize = 1 << RANGE_BITS;

/// The counters for a wider digit would leave the fastest cache.
const MOST_DIGIT_BITS: u32 = 11;

#[derive(Clone, Copy, Default)]
pub(super) struct DepthEntry {
    pub key: u32,
    pub number: u32,
}

/// Ranges of keys, of equal width. The first and the last take in all beyond them.
#[derive(Clone, Copy)]
pub(super) struct KeyRanges {
    least: u32,
    shift: u32,
}

/// A batch, ordered by range.
pub(super) struct Dealt {
    entries: Vec<DepthEntry>,
    /// Where each range starts, and where the last ends.
    starts: Vec<u32>,
}

impl KeyRanges {
    /// The sample decides only how evenly the work is shared, never the order.
    pub(super) fn suiting(sample: &[DepthEntry]) -> Self {
        let (least, bits) = span(sample);
        Self { least, shift: bits.saturating_sub(RANGE_BITS) }
    }

    pub(super) fn deal(self, batch: &[DepthEntry]) -> Dealt {
        let range = |key: u32| ((key.saturating_sub(self.least) >> self.shift) as usize).min(RANGES - 1);
        let (mut entries, mut starts) = (vec![DepthEntry::default(); batch.len()], vec![0; RANGES + 1]);
        counting_sort(batch, &mut entries, &mut starts[1..], range);
        Dealt { entries, starts }
    }
}

impl Dealt {
    fn range(&self, range: usize) -> &[DepthEntry] {
        &self.entries[self.starts[range] as usize..self.starts[range + 1] as usize]
    }
}

/// The numbers by rising key. Those of equal keys stay in the order of the batches.
pub(super) fn merged(batches: &[Dealt]) -> Vec<u32> {
    let mut numbers = vec![0; batches.iter().map(|batch| batch.entries.len()).sum()];
    let mut rest = &mut numbers[..];
    let length = |range| batches.iter().map(|batch| batch.range(range).len()).sum::<usize>();
    let shares: Vec<_> = (0..RANGES).filter_map(|range| rest.split_off_mut(..length(range))).collect();
    let buffers = || (Vec::new(), Vec::new());
    shares.into_par_iter().enumerate().for_each_init(buffers, |(entries, spare), (range, share)| {
        entries.clear();
        batches.iter().for_each(|batch| entries.extend_from_slice(batch.range(range)));
        sort_by_digits(entries, spare);
        share.iter_mut().zip(entries).for_each(|(number, entry)| *number = entry.number);
    });
    numbers
}

/// The least key, and the bits in which the others can differ from it.
fn span(entries: &[DepthEntry]) -> (u32, u32) {
    let widen = |(least, most): (u32, u32), entry: &DepthEntry| (least.min(entry.key), most.max(entry.key));
    let (least, most) = entries.iter().fold((u32::MAX, 0), widen);
    (least, u32::BITS - most.saturating_sub(least).leading_zeros())
}

fn sort_by_digits(entries: &mut Vec<DepthEntry>, spare: &mut Vec<DepthEntry>) {
    let (least, bits) = span(entries);
    let digits = bits.div_ceil(MOST_DIGIT_BITS);
    spare.resize(entries.len(), DepthEntry::default());
    for place in 0..digits {
        let width = bits.div_ceil(digits);
        let digit = |key: u32| ((key - least) >> (place * width)) as usize & ((1 << width) - 1);
        counting_sort(entries, spare, &mut [0; 1 << MOST_DIGIT_BITS][..1 << width], digit);
        std::mem::swap(entries, spare);
    }
}

/// `ends` starts as zeros, and is left with the end of each digit's entries.
fn counting_sort(from: &[DepthEntry], to: &mut [DepthEntry], ends: &mut [u32], digit: impl Fn(u32) -> usize) {
    from.iter().for_each(|entry| ends[digit(entry.key)] += 1);
    ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
    for entry in from {
        let end = &mut ends[digit(entry.key)];
        to[*end as usize] = *entry;
        *end += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn it_is_a_stable_sort_whatever_the_sample(
            keys in prop::collection::vec(any::<u32>(), 0..3000),
            dropped_bits in 0..32_u32,
            sampled in 0..20_usize,
        ) {
            let keyed = |(key, number): (&u32, u32)| DepthEntry { key: key >> dropped_bits, number };
            let mut entries: Vec<_> = keys.iter().zip(0..).map(keyed).collect();
            let ranges = KeyRanges::suiting(&entries[..sampled.min(entries.len())]);
            let batches: Vec<_> = entries.chunks(700).map(|batch| ranges.deal(batch)).collect();
            entries.sort_by_key(|entry| entry.key);
            prop_assert_eq!(merged(&batches), Vec::from_iter(entries.iter().map(|entry| entry.number)));
        }
    }
}
