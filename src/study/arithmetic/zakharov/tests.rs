//! The example is from Zakharov, "Yet Another Realization of Multiplication Free Arithmetic Code".

use super::*;
use fastrand::Rng;

const EXAMPLE_COUNTS: Counts = Counts::Fixed(&[4, 2, 1, 2]);

/// Equation (3): the least k with A 2^k above the last cumulative count.
fn published_shift(count: u32, starts: &[u32]) -> u32 {
    shift_to_reach(count, starts[starts.len() - 2] + 1)
}

fn published() -> Model<impl ShiftRule> {
    Model::new(EXAMPLE_COUNTS, published_shift).unwrap()
}

fn letters(text: &str) -> Vec<u8> {
    text.bytes().map(|letter| letter - b'a').collect()
}

fn three_letter_texts() -> impl Iterator<Item = [u8; 3]> {
    (0..64).map(|number| [number >> 4, number >> 2 & 3, number & 3])
}

fn assert_round_trip(counts: Counts, symbols: &[u8]) -> Vec<u8> {
    let code = encode(counts, symbols).unwrap();
    let mut back = vec![0; symbols.len()];
    decode(counts, &code, &mut back).unwrap();
    assert_eq!(back, symbols);
    code
}

#[test]
fn the_published_rule_gives_the_papers_example() {
    let text = letters("abbadacad");
    let code = encode_with(published(), &text).unwrap();
    assert_eq!(code, 0b0101_0011_1110_0111_u16.to_be_bytes());
    let mut back = [0; 9];
    decode_with(published(), &code, &mut back).unwrap();
    assert_eq!(back[..], text);
}

/// The paper's adaptive example takes its shift from the counts before the update, when the last
/// cumulative count was one less.
#[test]
fn the_published_rule_gives_the_papers_adaptive_example() {
    let before_update = |count, starts: &[u32]| shift_to_reach(count, starts[starts.len() - 2]);
    let model = Model::new(Counts::Adaptive { alphabet: 4 }, before_update).unwrap();
    // The paper has 0001001 000 after "abb", with one more zero in front. A last "a" adds nothing.
    assert_eq!(encode_with(model, &letters("abba")).unwrap(), [0b0010_0100, 0]);
}

#[test]
fn the_published_rule_decodes_short_texts_wrongly() {
    let is_wrong = |text: &[u8; 3]| {
        let mut back = [0; 3];
        let code = encode_with(published(), text).unwrap();
        decode_with(published(), &code, &mut back).is_err() || back != *text
    };
    let (overflowing, wrong): (Vec<_>, Vec<_>) =
        three_letter_texts().filter(is_wrong).map(Vec::from).partition(|text| text[0] == 3);
    let expected = ["adb", "adc", "add", "bdb", "bdc", "bdd", "cdb", "cdc", "cdd"];
    assert_eq!(wrong, expected.map(letters));
    // After "db", "dc" or "dd" at the very start, the sum also outgrows the paper's three bits.
    assert_eq!(overflowing.len(), 12);
}

#[test]
fn no_decoder_could_mend_the_published_rule() {
    let code = |text| encode_with(published(), &letters(text)).unwrap();
    assert_eq!(code("adb"), code("baa"));
}

#[test]
fn the_corrected_rule_decodes_them_all_and_takes_25_bits_for_the_example() {
    for text in three_letter_texts() {
        assert_round_trip(EXAMPLE_COUNTS, &text);
    }
    let model = Model::new(EXAMPLE_COUNTS, corrected_shift).unwrap();
    assert_eq!([4, 2, 1].map(|count| model.shift_after(count)), [2, 3, 4]);
    // The cumulative counts 0, 4, 4, 0, 7, 0, 6, 0, 7, each at its place in 25 bits.
    let number: u32 = (4 << 19) + (4 << 16) + (7 << 11) + (6 << 6) + 7;
    let code = assert_round_trip(EXAMPLE_COUNTS, &letters("abbadacad"));
    assert_eq!(code, (number << 7).to_be_bytes());
}

#[test]
fn both_models_round_trip() {
    let mut rng = Rng::with_seed(7);
    for round in 0..400 {
        let alphabet = if round % 4 == 0 { rng.usize(1..=256) } else { rng.usize(1..=6) };
        let mut counts: Vec<u32> =
            (0..alphabet).map(|_| rng.u32(..).unbounded_shr(rng.u32(round % 33..=32))).collect();
        counts[rng.usize(..alphabet)] |= 1;
        let present: Vec<u8> = (0..=255).zip(&counts).filter(|p| *p.1 > 0).map(|p| p.0).collect();
        let text: Vec<u8> = (0..round).map(|_| present[rng.usize(..present.len())]).collect();
        let code = assert_round_trip(Counts::Fixed(&counts), &text);
        assert!(code.len() <= 2 * text.len());
        assert_round_trip(Counts::Adaptive { alphabet }, &text);
    }
}

#[test]
fn adaptive_counts_keep_their_total_and_their_floor_through_halving() {
    let mut rng = Rng::with_seed(8);
    let text: Vec<u8> =
        (0..140_000).map(|_| (rng.u32(..) | 1 << 9).trailing_zeros() as u8).collect();
    let counts = Counts::Adaptive { alphabet: 12 };
    let mut model = Model::new(counts, corrected_shift).unwrap();
    for &symbol in &text {
        model.learn(symbol.into());
        assert!(u64::from(model.total()) <= MAX_TOTAL);
        assert!((0..12).all(|symbol| model.interval(symbol).1 >= 1));
    }
    // The entropy is just under 2 bits, and the code loses under 1.
    assert!((34_500..52_500).contains(&assert_round_trip(counts, &text).len()));
}

#[test]
fn bad_input_is_refused() {
    for counts in [Counts::Fixed(&[]), Counts::Fixed(&[1; 257]), Counts::Adaptive { alphabet: 257 }]
    {
        assert_eq!(encode(counts, &[]), Err(Error::Argument));
    }
    assert_eq!(encode(Counts::Fixed(&[1, 0]), &[1]), Err(Error::Argument));
    assert_eq!(encode(EXAMPLE_COUNTS, &[4]), Err(Error::Argument));
    assert_eq!(decode(Counts::Fixed(&[0]), &[0], &mut [0]), Err(Error::Corrupt));

    let code = encode(EXAMPLE_COUNTS, &letters("abbadacad")).unwrap();
    for damaged in [&code[..3], &[&code[..], &[0]].concat(), &[0xFF; 4]] {
        assert_eq!(decode(EXAMPLE_COUNTS, damaged, &mut [0; 9]), Err(Error::Corrupt));
    }
}
