//! Huffman codes of limited length, and the writing of bits, as deflate and WebP have them.

/// Bits to write, the first of them lowest.
#[derive(Clone, Copy, Default)]
pub(super) struct Codeword {
    pub bits: u64,
    pub len: u32,
}

impl Codeword {
    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        Self { bits: self.bits | next.bits << self.len, len: self.len + next.len }
    }
}

/// Bits, with the first of each byte lowest.
#[derive(Default)]
pub(super) struct Bits {
    bytes: Vec<u8>,
    /// Fewer than eight.
    pending: Codeword,
}

/// [`Bits`], borrowed for a loop that has room for all it writes.
pub(super) struct BitWriter<'a> {
    room: &'a mut [u8],
    len: usize,
    pending: Codeword,
}

impl BitWriter<'_> {
    /// At most 56 bits.
    #[inline(always)]
    pub fn put(&mut self, code: Codeword) {
        let Codeword { bits, len } = self.pending.then(code);
        self.room[self.len..][..8].copy_from_slice(&bits.to_le_bytes());
        self.len += len as usize / 8;
        self.pending = Codeword { bits: bits >> (len & !7), len: len % 8 };
    }

    /// Each of at most 56 bits. They mostly fit in one write.
    #[inline(always)]
    pub fn put_both(&mut self, first: Codeword, second: Codeword) {
        if first.len + second.len <= 56 {
            return self.put(first.then(second));
        }
        std::hint::cold_path();
        self.put(first);
        self.put(second);
    }
}

impl Bits {
    /// To go on after these `bytes`.
    pub fn after(bytes: Vec<u8>) -> Self {
        Self { bytes, pending: Codeword::default() }
    }

    /// `write` may put `most_bytes`.
    #[inline(always)]
    pub fn write_up_to(&mut self, most_bytes: usize, write: impl FnOnce(&mut BitWriter)) {
        /// For the pending bits, and since a whole word is stored each time.
        const SLACK: usize = 16;
        let len = self.bytes.len();
        self.bytes.resize(len + most_bytes + SLACK, 0);
        let mut writer = BitWriter { room: &mut self.bytes, len, pending: self.pending };
        write(&mut writer);
        let BitWriter { len, pending, .. } = writer;
        self.bytes.truncate(len);
        self.pending = pending;
    }

    /// At most 56 bits.
    pub fn put(&mut self, code: Codeword) {
        self.write_up_to(7, |writer| writer.put(code));
    }

    pub fn number(&mut self, value: usize, len: u32) {
        self.put(Codeword { bits: value as u64, len });
    }

    pub fn append(&mut self, other: &Self) {
        let (words, rest) = other.bytes.as_chunks::<4>();
        self.write_up_to(other.bytes.len(), |writer| {
            words.iter().for_each(|&word| writer.put(Codeword { bits: u32::from_le_bytes(word).into(), len: 32 }));
            rest.iter().for_each(|&byte| writer.put(Codeword { bits: byte.into(), len: 8 }));
            writer.put(other.pending);
        });
    }

    /// Gives back the room that was not written to.
    pub fn shrink(&mut self) {
        self.bytes.shrink_to_fit();
    }

    /// With zeros up to a whole byte.
    pub fn into_bytes(mut self) -> Vec<u8> {
        self.number(0, (8 - self.pending.len) % 8);
        self.bytes
    }
}

/// The lengths of a code's symbols as a file states them: in words of a code of their own, some of which stand for runs of zeros.
pub(super) struct CodeLengths {
    /// Each with its extra bits.
    words: Vec<(usize, Codeword)>,
    own_code: Vec<Codeword>,
}

impl CodeLengths {
    pub fn new(lengths: impl Iterator<Item = usize>) -> Self {
        const SHORT_RUN: usize = 17;
        const LONG_RUN: usize = 18;
        const MOST_ZEROS: usize = 138;
        let lengths: Vec<_> = lengths.collect();
        let extra = |value: usize, len: u32| Codeword { bits: value as u64, len };
        let mut words = vec![];
        for run in lengths.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(MOST_ZEROS)) {
            match (run[0], run.len()) {
                (0, len @ 11..) => words.push((LONG_RUN, extra(len - 11, 7))),
                (0, len @ 3..) => words.push((SHORT_RUN, extra(len - 3, 3))),
                _ => words.extend(run.iter().map(|&length| (length, Codeword::default()))),
            }
        }
        let mut frequencies = [0; LONG_RUN + 1];
        words.iter().for_each(|&(word, _)| frequencies[word] += 1);
        Self { own_code: codes(&frequencies, 7), words }
    }

    /// Writes how many words there are, and the length of each in this `order`.
    pub fn write_own_code(&self, order: [usize; 19], bits: &mut Bits) {
        bits.number(order.len() - 4, 4);
        order.iter().for_each(|&word| bits.number(self.own_code[word].len as usize, 3));
    }

    pub fn write(&self, bits: &mut Bits) {
        bits.write_up_to(2 * self.words.len(), |writer| {
            self.words.iter().for_each(|&(word, extra)| writer.put(self.own_code[word].then(extra)));
        });
    }
}

/// The canonical code for symbols of these frequencies, with none longer than `longest`. Unused symbols get none.
pub(super) fn codes(frequencies: &[u32], longest: u8) -> Vec<Codeword> {
    let mut used: Vec<usize> = (0..frequencies.len()).filter(|&symbol| frequencies[symbol] > 0).collect();
    if used.len() < 2 {
        // A code must be complete, which takes two symbols.
        used.push(usize::from(used == [0]));
    }
    used.sort_by_key(|&symbol| frequencies[symbol]);
    // Lifting the rarest symbols flattens the tree, at a cost of a few bits in a thousand.
    let mut floor = frequencies.iter().map(|&frequency| u64::from(frequency)).sum::<u64>() >> (longest + 1) | 1;
    let depths = loop {
        let depths = depths(used.iter().map(|&symbol| u64::from(frequencies[symbol]).max(floor)).collect());
        if depths.iter().all(|&depth| depth <= longest) {
            break depths;
        }
        floor *= 2;
    };
    let mut by_length: Vec<_> = depths.into_iter().map(u32::from).zip(used).collect();
    by_length.sort_unstable();
    let mut codes = vec![Codeword::default(); frequencies.len()];
    let mut next = 0u64;
    for (len, symbol) in by_length {
        codes[symbol] = Codeword { bits: next.reverse_bits(), len };
        next = next.wrapping_add(1 << (64 - len));
    }
    codes
}

/// The depth of each leaf in a Huffman tree, for rising weights. Inner nodes arise in rising order too, so the
/// lightest node is always at the head of the leaves or at the head of the inner nodes.
fn depths(mut weights: Vec<u64>) -> Vec<u8> {
    let leaves = weights.len();
    let mut parents = vec![0; 2 * leaves - 1];
    let mut leaf = 0;
    let mut inner = leaves;
    for parent in leaves..2 * leaves - 1 {
        let mut weight = 0;
        for _ in 0..2 {
            let head = if leaf < leaves && (inner == parent || weights[leaf] <= weights[inner]) {
                &mut leaf
            } else {
                &mut inner
            };
            parents[*head] = parent;
            weight += weights[*head];
            *head += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; 2 * leaves - 1];
    for node in (0..2 * leaves - 2).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves);
    depths
}
