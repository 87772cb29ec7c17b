//! The code tree that a table stands for: Huffman's, over flat groups of symbols.

use super::list::List;
use super::table::Table;

/// round(2^(15 - i/16)).
const WEIGHTS: [u16; 16] = [
    32768, 31379, 30048, 28774, 27554, 26386, 25268, 24196, 23170, 22188, 21247, 20347, 19484,
    18658, 17867, 17109,
];

/// Joins ascending `weights`, less their low `shift` bits, by Huffman's rule. Reports each join's
/// two parts, the lighter first, with their weights. Leaves are numbered from 0, and joins go on
/// from there.
pub(super) fn join_lightest(
    weights: &[u64],
    shift: u32,
    mut report: impl FnMut([(usize, u64); 2]),
) {
    let mut joined = [u64::MAX; 256];
    let (mut leaf, mut join) = (0, 0);
    for made in 0..weights.len() - 1 {
        let parts = [(); 2].map(|()| {
            let leaf_weight = weights.get(leaf).map_or(u64::MAX, |weight| weight >> shift);
            let is_leaf = leaf_weight <= joined[join];
            let part =
                if is_leaf { (leaf, leaf_weight) } else { (weights.len() + join, joined[join]) };
            leaf += usize::from(is_leaf);
            join += usize::from(!is_leaf);
            part
        });
        joined[made] = parts[0].1 + parts[1].1;
        report(parts);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// The 2^`width` symbols of the table from `first` on.
    Group { first: u8, width: u8 },
    /// The index of a fork.
    Fork(u8),
}

impl Default for Node {
    fn default() -> Self {
        Self::Fork(0)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fork {
    /// Where a zero leads, and where a one.
    pub(super) sides: [Node; 2],
    /// How many of 2^16 bits are expected to be ones.
    pub(super) share: u16,
}

/// It is large, and so is changed in place.
#[derive(Debug, Default)]
pub(super) struct Tree {
    pub(super) table: Table,
    pub(super) root: Node,
    pub(super) forks: List<Fork>,
}

impl Tree {
    /// Builds the forks anew, after the table has changed.
    pub(super) fn build(&mut self) {
        // A weight, then the group's place and width, so that ties sort the same everywhere.
        let mut keys = List::<u64>::new();
        let mut first = 0;
        for tier in self.table.tiers.iter() {
            let weight =
                u64::from(WEIGHTS[usize::from(tier.rarity % 16)]) << (24 - tier.rarity / 16);
            let mut left = tier.size;
            while left > 0 {
                let width = left.ilog2();
                keys.add(weight << width << 12 | first << 4 | u64::from(width));
                first += 1 << width;
                left -= 1 << width;
            }
        }
        keys.sort_unstable();
        let node = |number: usize| match keys.get(number) {
            Some(&key) => Node::Group { first: (key >> 4) as u8, width: key as u8 % 16 },
            None => Node::Fork((number - keys.len()) as u8),
        };
        self.forks.clear();
        join_lightest(&keys, 12, |[(light, light_weight), (heavy, heavy_weight)]| {
            let share = ((light_weight << 16) / (light_weight + heavy_weight)) as u16;
            self.forks.add(Fork { sides: [node(heavy), node(light)], share });
        });
        self.root = node(2 * self.forks.len());
    }

    /// The symbol under `node`, if there is only one.
    #[inline]
    pub(super) fn constant(&self, node: Node) -> Option<u8> {
        match node {
            Node::Group { first, width: 0 } => Some(self.table.symbols[usize::from(first)]),
            _ => None,
        }
    }

    pub(super) fn group(&self, first: u8, width: u8) -> &[u8] {
        &self.table.symbols[first.into()..][..1 << width]
    }
}
