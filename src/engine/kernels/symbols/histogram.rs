//! Counts bytes.

pub(crate) type Histogram = [u32; 256];

/// Below this length, clearing and adding up several tables takes longer than it saves.
const SHORT: usize = 1024;

/// Neighbours go to different tables, since a counter takes several cycles to come back from memory.
const TABLES: usize = 8;

/// Adds `bytes` to `counts`.
pub(super) fn count(bytes: &[u8], counts: &mut Histogram) {
    let rest = if bytes.len() < SHORT { bytes } else { count_chunks(bytes, counts) };
    for &byte in rest {
        counts[usize::from(byte)] += 1;
    }
}

/// Returns the bytes that are left over.
fn count_chunks<'a>(bytes: &'a [u8], counts: &mut Histogram) -> &'a [u8] {
    // The padding keeps a value's counters from lying a multiple of 4 KB apart.
    let mut tables = [[0u32; 256 + 16]; TABLES];
    let (chunks, rest) = bytes.as_chunks::<32>();
    for chunk in chunks {
        if chunk[..8] == chunk[24..] && *chunk == [chunk[0]; 32] {
            counts[usize::from(chunk[0])] += 32;
            continue;
        }
        for (i, &byte) in chunk.iter().enumerate() {
            tables[i % TABLES][usize::from(byte)] += 1;
        }
    }
    for table in &tables {
        counts.iter_mut().zip(table).for_each(|(count, part)| *count += part);
    }
    rest
}
