//! A tune as a standard MIDI file of one track.

const TICKS_A_BEAT: u16 = 96;
/// Every note and rest is an eighth.
const TICKS_A_NOTE: u32 = TICKS_A_BEAT as u32 / 2;
const LOUDNESS: u8 = 88;

/// `keys` are MIDI note numbers, with `None` for a rest; `tempo` is in beats a minute.
pub(crate) fn file(keys: &[Option<u8>], tempo: f64) -> Vec<u8> {
    let mut track = vec![];
    let mut event = |delay: u32, bytes: &[u8]| {
        // Seven bits to a byte, highest first, with the top bit set on all but the last.
        let groups = delay.max(1).ilog2() / 7;
        track.extend((0..=groups).rev().map(|group| (delay >> (7 * group)) as u8 & 0x7f | u8::from(group > 0) << 7));
        track.extend(bytes);
    };
    let [_, high, middle, low] = ((60e6 / tempo).round() as u32).to_be_bytes();
    event(0, &[0xff, 0x51, 3, high, middle, low]);
    let mut silence = 0;
    for key in keys {
        match *key {
            Some(key) => {
                event(std::mem::take(&mut silence), &[0x90, key, LOUDNESS]);
                event(TICKS_A_NOTE, &[0x80, key, 0]);
            }
            None => silence += TICKS_A_NOTE,
        }
    }
    event(silence, &[0xff, 0x2f, 0]);
    [b"MThd\0\0\0\x06\0\0\0\x01", &TICKS_A_BEAT.to_be_bytes()[..], b"MTrk", &(track.len() as u32).to_be_bytes(), &track]
        .concat()
}
