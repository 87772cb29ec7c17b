use super::*;
use crate::memory::Budget;

enum Field {
    Bits(u64, u32),
    Digit(u64, u64),
    Flag(bool, u32),
    Slice(Vec<u8>, usize),
}

fn random_field(rng: &mut fastrand::Rng) -> Field {
    match rng.u8(..8) {
        0 => {
            let count = rng.u32(..=MAX_FIELD_BITS);
            Field::Bits(rng.u64(..) & bits::low_mask(count), count)
        }
        1 => {
            let count = rng.usize(..300);
            let mut bytes = vec![0; count.div_ceil(8)];
            (0..count).for_each(|i| bytes[i / 8] |= rng.u8(..2) << (i % 8));
            Field::Slice(bytes, count)
        }
        2..5 => Field::Flag(rng.bool(), rng.u32(1..SHARE_ONE)),
        _ => {
            let radix = (rng.u64(..) >> rng.u32(..64)).max(1);
            Field::Digit(if rng.bool() { radix - 1 } else { rng.u64(..radix) }, radix)
        }
    }
}

fn write(writer: &mut Writer, field: &Field) {
    match *field {
        Field::Bits(value, count) => writer.put_bits(value, count),
        Field::Digit(digit, radix) => writer.put_digit(digit, radix),
        Field::Flag(flag, shares) => writer.put_flag(flag, shares),
        Field::Slice(ref bytes, count) => writer.put_slice(bytes, count),
    }
}

#[test]
fn fields_round_trip_past_detours_within_two_bytes_of_their_cost() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut writer = Writer::new(Budget::new(None));
    let mut reader = Reader::default();
    for round in 0..5000 {
        let section = if round % 2 == 0 { Section::Items } else { Section::Bins };
        let fields: Vec<Field> = (0..rng.usize(..30)).map(|_| random_field(&mut rng)).collect();
        writer.clear();
        writer.open(section);
        for field in &fields {
            let mark = writer.mark();
            (0..rng.u8(..4)).for_each(|_| write(&mut writer, &random_field(&mut rng)));
            writer.rollback(&mark);
            write(&mut writer, field);
        }
        let cost = writer.cost() >> 16;
        assert!(8 * writer.close() as u64 <= cost + 12);
        if let Some(&last) = writer.bytes().last() {
            assert_eq!(Section::of_last_byte(last), Some(section));
        }
        reader.start(writer.bytes(), section, &mut Budget::new(None)).unwrap();
        for field in &fields {
            match *field {
                Field::Bits(value, count) => assert_eq!(reader.get_bits(count), value),
                Field::Digit(digit, radix) => assert_eq!(reader.get_digit(radix), digit),
                Field::Flag(flag, shares) => assert_eq!(reader.get_flag(shares), flag),
                Field::Slice(ref bytes, count) => {
                    let mut read = vec![0xAA; bytes.len()];
                    reader.get_slice(&mut read, count);
                    assert_eq!(&read, bytes);
                }
            }
        }
        assert_eq!(reader.finish(), Ok(()));
    }
}

#[test]
fn a_borrowed_budget_comes_back_after_a_panic() {
    let (mut writer, mut budget) = (Writer::new(Budget::new(Some(0))), Budget::new(Some(8)));
    let call = std::panic::AssertUnwindSafe(|| writer.borrowing(&mut budget, |_| panic!()));
    assert!(std::panic::catch_unwind::<_, ()>(call).is_err());
    assert_eq!(budget.push(&mut crate::memory::Buffer::new(), 0u64), Ok(()));
}
