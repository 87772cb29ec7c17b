//! Uses qic-core as a dependency by git URL.

use qic_core::{Decoder, Encoder, Options, Result};

fn main() -> Result<()> {
    let bits: Vec<u8> = (0..1000).map(|i| u8::from(i % 7 == 0)).collect();
    let mut encoder = Encoder::new(&Options::default())?;
    encoder.encode_bits(&bits, 8000)?;
    let block: [i16; 6] = [9, -1, 0, 0, 1, 0];
    assert!(encoder.block_cost(0, &block, (3, 2), 3, &mut [])? > 0);
    encoder.encode_block(0, &block, (3, 2), 3);
    let packet = encoder.packet()?;
    assert!(packet.len() < 200);

    let mut decoded = vec![0; bits.len()];
    let mut decoder = Decoder::new(&Options::default())?;
    decoder.start(packet)?;
    decoder.decode_bits(&mut decoded, 8000)?;
    let mut wide = [0i32; 6];
    assert_eq!(decoder.decode_block(0, &mut wide, (3, 2), 3), 3);
    decoder.finish()?;
    assert_eq!((decoded, wide), (bits, block.map(i32::from)));
    Ok(())
}
