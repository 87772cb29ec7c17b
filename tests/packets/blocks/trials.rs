//! Checkpoints leave no trace in the bytes.

use super::samples::*;
use crate::items::*;
use fastrand::Rng;
use qic_core::{ContextModel, Encoder};

#[test]
fn any_walk_through_checkpoints_gives_the_bytes_of_what_was_kept() {
    let mut rng = Rng::with_seed(1);
    // Three of the planes fill a segment, and so does the longest run of the others.
    let planes =
        Vec::from_iter((0..4).map(|context| any_values(&mut rng, context, (330, 330)).into()));
    let pool = transformed(1, IN_SEGMENTS, 9);
    for (carry, level) in [false, true, true].into_iter().zip(LEVELS) {
        let mut options = options(ContextModel::Adaptive, 9, carry);
        options.level = level;
        let (mut wanderer, mut straight) = (Encoder::new(&options).unwrap(), Pair::new(&options));
        for longest in [3, 40, IN_SEGMENTS / 2, 900, 40] {
            let (mut kept, mut marks) = (Vec::new(), Vec::new());
            for _ in 0..40 {
                match (rng.u8(..8), marks.last()) {
                    (0 | 1, _) => {
                        wanderer.checkpoint().unwrap();
                        marks.push(kept.len());
                    }
                    (2 | 3, Some(&mark)) => {
                        wanderer.rollback().unwrap();
                        kept.truncate(mark);
                        marks.pop();
                    }
                    (4, Some(_)) => {
                        wanderer.commit().unwrap();
                        marks.pop();
                    }
                    (5, _) => {
                        wanderer.estimate().unwrap();
                        block_of(rng.choice(&pool).unwrap()).cost(&mut wanderer);
                    }
                    _ => {
                        let (start, len) =
                            (rng.usize(..pool.len() - longest), rng.usize(..longest));
                        let is_plane = longest > 900 && rng.bool();
                        let items = if is_plane {
                            &planes[rng.usize(..4)..]
                        } else {
                            &pool[start..][..len]
                        };
                        write(&mut wanderer, items);
                        kept.extend_from_slice(items);
                    }
                }
            }
            assert!(packet_of(&mut wanderer, &[]) == straight.round_trip(&kept), "{options:?}");
            assert!(wanderer.trained_model() == straight.encoder.trained_model());
        }
    }
}

#[test]
fn a_trial_may_span_segments_be_the_first_use_of_blocks_or_start_on_a_full_segment() {
    let (options, long) =
        (options(ContextModel::Counted, 9, false), transformed(1, IN_SEGMENTS, 9));
    let full = [Item::from(Block::of(0, (512, 512), |x, y| 1 + (x * y % 5) as i32))];
    for kept in [&[], &long[..9], &full] {
        let mut encoder = Encoder::new(&options).unwrap();
        write(&mut encoder, kept);
        for trial in [&long[..1], &long] {
            encoder.checkpoint().unwrap();
            let before = encoder.estimate();
            write(&mut encoder, trial);
            encoder.estimate().unwrap();
            encoder.rollback().unwrap();
            assert_eq!(encoder.estimate(), before);
        }
        assert!(packet_of(&mut encoder, &[]) == round_trip(&options, kept));
    }
}
