//! The calls for blocks. Their values are each block's elements, row by row, and then its extent.

use qic_core::{Coefficient, Decoder, Encoder, Result};

use super::Values;

/// The context and the size of each block of a call.
fn each_block(arguments: &[u32]) -> impl Iterator<Item = (u32, (u32, u32))> {
    let [n, first, spread, ref sizes @ ..] = *arguments else { panic!("too few: {arguments:?}") };
    let sizes = sizes.as_chunks().0.iter().cycle();
    (0..n).zip(sizes).map(move |(i, &[width, height])| (first + i % spread, (width, height)))
}

pub fn encode<T: Coefficient + TryFrom<i32>>(
    encoder: &mut Encoder,
    arguments: &[u32],
    mut values: &[u64],
) -> Result<()> {
    let element = |&value: &u64| <T as TryFrom<i32>>::try_from(value as i32).ok().unwrap();
    for (context, size) in each_block(arguments) {
        let area = (size.0 * size.1) as usize;
        let block: Vec<_> =
            values.split_off(..=area).unwrap()[..area].iter().map(element).collect();
        encoder.encode_block(context, &block, size, size.0 as isize);
    }
    Ok(())
}

pub fn decode<T: Coefficient>(decoder: &mut Decoder, arguments: &[u32]) -> Result<Values> {
    let mut values = Values::new();
    for (context, size) in each_block(arguments) {
        // Not zeros, since a decoder must write every element.
        let mut block = vec![T::from(85); (size.0 * size.1) as usize];
        let extent = decoder.decode_block(context, &mut block, size, size.0 as isize);
        values.extend(block.into_iter().map(|element| u64::from(element.into() as u32)));
        values.push(extent.into());
    }
    decoder.status().map(|()| values)
}
