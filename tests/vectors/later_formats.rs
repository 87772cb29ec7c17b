//! What docs/format.md says under "Later formats".

use qic_core::{ContextModel, Decoder, Encoder, Error, Options, TrainedModel, frame};

use crate::harness::Random;
use crate::stored_bytes;

#[test]
fn a_later_packet_is_told_by_its_last_byte() {
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    for mut packet in stored_bytes("packet") {
        assert_eq!(decoder.start(&packet), Ok(()));
        decoder.reset();
        packet.push(0);
        for last in 0..=255 {
            *packet.last_mut().unwrap() = last;
            assert_eq!(decoder.start(&packet) == Err(Error::Version), last >= 0xFE, "{last:#x}");
            decoder.reset();
        }
    }
}

/// The last byte is the top of a number, which the highest digits and carries push upwards.
#[test]
fn no_packet_ends_as_a_later_one() {
    let mut encoders = [ContextModel::Counted, ContextModel::Direct].map(|model| {
        let mut options = Options::default();
        options.model = model;
        Encoder::new(&options).unwrap()
    });
    let mut random = Random::named("last bytes");
    for round in 0..20_000 {
        let encoder = &mut encoders[round % 2];
        let (items, bins, values) =
            (random.below(4), random.below(4), random.below(2) * random.below(6));
        for _ in 0..items {
            let width = 1 + random.below(32) as u32;
            let highest = u32::MAX >> (32 - width);
            match random.below(3) {
                0 => encoder.encode_bypass(highest, width),
                1 => encoder.encode_uniform(highest.max(2) - 1, highest.max(2)),
                _ => encoder.encode_uniform(random.below(1000) as u32, 1000),
            }
        }
        for _ in 0..bins * bins * bins {
            encoder.encode_bin(random.below(2) as u32, random.below(4) > 0);
        }
        for _ in 0..values * values * values {
            let value = [i32::MIN, 0, random.of_any_length(32) as i32][random.below(3) as usize];
            encoder.encode_signed(0, value);
        }
        let last = encoder.packet().unwrap().last().copied();
        match (items, bins) {
            (0, 0) if values > 0 => assert!(matches!(last, Some(0xE0..0xF8)), "{last:x?}"),
            _ if values > 0 => assert!(matches!(last, Some(0xF8..0xFC)), "{last:x?}"),
            (0, 0) => assert_eq!(last, None),
            (_, 0) => assert!(matches!(last, Some(0..0x60)), "{last:x?}"),
            (0, _) => assert!(matches!(last, Some(0x60..0xC0)), "{last:x?}"),
            _ => assert!(matches!(last, Some(0xC0..0xE0)), "{last:x?}"),
        }
        encoder.next_packet();
    }
}

#[test]
fn a_later_frame_is_told_by_its_first_five_bytes() {
    for mut bytes in stored_bytes("frame") {
        for version in [2, 3, 255] {
            bytes[4] = version;
            for later in [&bytes[..], &bytes[..5]] {
                assert_eq!(frame::content_size(later), Err(Error::Version));
                let outcome = frame::decompress(&Options::default(), later, &mut [0u8; 16][..]);
                assert_eq!(outcome, Err(Error::Version));
            }
        }
    }
}

#[test]
fn a_later_model_is_told_by_its_version_under_a_good_crc() {
    for saved in stored_bytes("model") {
        for kept in [16, saved.len() - 4] {
            let mut later = saved[..kept].to_vec();
            later[4] = 4;
            later.extend(crc32fast::hash(&later).to_le_bytes());
            assert_eq!(TrainedModel::load(&later).err(), Some(Error::Version));
            later[4] = 5;
            assert_eq!(TrainedModel::load(&later).err(), Some(Error::Corrupt));
        }
    }
}
