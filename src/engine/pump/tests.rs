use super::*;
use crate::Level;
use crate::engine::stream::Section;

/// Bits whose density is drawn anew now and then, with noise past their end.
fn patchy_bits(rng: &mut fastrand::Rng, len: usize) -> Vec<u8> {
    let mut bits = vec![0u8; len.div_ceil(8)];
    let (patch, period) = (1 << rng.u32(4..22), rng.choice([64, usize::MAX, usize::MAX]).unwrap());
    let (mut density, mut invert) = (0.0, false);
    for i in 0..8 * bits.len() {
        if i % patch == 0 {
            (density, invert) = (0.5 * rng.f64().powi(rng.i32(0..6)), rng.bool());
        }
        let earlier = i >= period && bits[(i - period) / 8] >> (i % 8) & 1 == 1;
        let bit = if i < len { (rng.f64() < density) ^ invert ^ earlier } else { rng.bool() };
        bits[i / 8] |= u8::from(bit) << (i % 8);
    }
    bits
}

fn pump(kernels: Kernels) -> Pump {
    Pump { kernels, ..Pump::default() }
}

fn encode(
    pump: &mut Pump,
    bits: &[u8],
    shape: Shape,
    tolerance: Tolerance,
    search: Search,
) -> Vec<u8> {
    let mut writer = Writer::new(Budget::new(None));
    pump.encode_block(&mut writer, bits, shape, tolerance, search).unwrap();
    writer.close();
    writer.bytes().to_vec()
}

fn decode(pump: &mut Pump, packet: &[u8], shape: Shape, tolerance: Tolerance) -> Result<Vec<u8>> {
    let (mut reader, mut budget) = (Reader::default(), Budget::new(None));
    reader.start(packet, Section::Items, &mut budget)?;
    let mut bits = vec![0xAA; shape.len.div_ceil(8)];
    pump.decode_block(&mut reader, &mut budget, &mut bits, shape, tolerance)?;
    reader.finish().map(|()| bits)
}

#[test]
fn every_cpu_level_writes_the_same_bytes_and_reads_them_back() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut pumps: Vec<Pump> = Kernels::all().map(pump).collect();
    let edges = (6..=16).flat_map(|power| (1 << power) - 2..=(1 << power) + 2);
    let lengths = (1..700).chain(edges).cycle().take(4000).chain([MAX_BLOCK - 1, MAX_BLOCK]);
    for len in lengths {
        let mut bits = patchy_bits(&mut rng, len);
        let shape = Shape { len, ones: pumps[0].count(&bits, len) };
        let tolerance = Tolerance(rng.u8(..=8));
        let search = rng.choice([Search::None, Search::Coarse, Search::Fine]).unwrap();
        let packet = encode(&mut pumps[0], &bits, shape, tolerance, search);
        for pump in &mut pumps[1..] {
            assert_eq!(encode(pump, &bits, shape, tolerance, search), packet, "{shape:?}");
        }
        clear_tail(&mut bits, len);
        for pump in &mut pumps {
            assert!(decode(pump, &packet, shape, tolerance).unwrap() == bits, "{shape:?}");
        }
    }
}

#[test]
fn a_cycle_whose_pairs_are_all_equal_fills_its_parts() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (kernels, pairs) in
        Kernels::all().flat_map(|kernels| (4..24).map(move |pairs| (kernels, pairs)))
    {
        let words = (0..pairs).flat_map(|_| [rng.u64(..) & rng.u64(..); 2]);
        let bits: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();
        let shape = Shape { len: 128 * pairs, ones: kernels.count(&bits, 128 * pairs) };
        let packet = encode(&mut pump(kernels), &bits, shape, Tolerance(0), Search::None);
        assert!(packet.len() < bits.len() / 2, "the escape finds the repeats");
        assert_eq!(decode(&mut pump(kernels), &packet, shape, Tolerance(0)), Ok(bits));
    }
}

#[test]
fn damage_is_mostly_noticed_and_has_one_effect_on_every_level() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut pumps: Vec<Pump> = Kernels::all().map(pump).collect();
    let mut noticed = 0;
    for round in 0..3000 {
        let len = rng.usize(1000..6000);
        let bits = patchy_bits(&mut rng, len);
        let pump = &mut pumps[0];
        let shape = Shape { len, ones: pump.count(&bits, len) };
        let tolerance = Tolerance(rng.u8(..=8));
        let mut packet = encode(pump, &bits, shape, tolerance, Search::Coarse);
        if round % 2 == 0 {
            packet.truncate(packet.len() / 2);
        } else if let Some(byte) = rng.choice(packet.iter_mut()) {
            *byte ^= rng.u8(1..);
        }
        let decoded = decode(pump, &packet, shape, tolerance);
        noticed += usize::from(decoded.is_err());
        for pump in &mut pumps[1..] {
            assert!(decode(pump, &packet, shape, tolerance) == decoded, "{round}");
        }
    }
    assert!(noticed > 1400, "{noticed}");
}

#[test]
fn counting_integers_keep_long_pieces_unless_other_data_follows() {
    let size_of = |bits: &[u8]| {
        let (mut writer, mut pump) = (Writer::new(Budget::new(None)), Pump::default());
        pump.encode_array(&mut writer, bits, MAX_BLOCK as u64, Level::Default).unwrap();
        writer.close();
        let (mut reader, mut decoded) = (Reader::default(), vec![0; bits.len()]);
        let budget = &mut Budget::new(None);
        reader.start(writer.bytes(), Section::Items, budget).unwrap();
        pump.decode_array(&mut reader, budget, &mut decoded, MAX_BLOCK as u64).unwrap();
        assert!(decoded == bits);
        writer.bytes().len()
    };
    let mut bits: Vec<u8> = (-16000..16768).flat_map(i32::to_le_bytes).collect();
    // Release 1.0 takes 50,888 bytes.
    assert_eq!(size_of(&bits), 48698);
    // Long pieces would store these runs raw. The size is that of release 1.0.
    for (i, run) in bits[MAX_BLOCK / 16..].chunks_mut(4096).enumerate() {
        run.fill(if i % 2 == 0 { 0 } else { u8::MAX });
    }
    assert_eq!(size_of(&bits), 25332);
}
