//! Deflate for filtered rows.
use zlib_rs::*;
pub(super) const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
/// An empty block that is marked as the last.
pub(super) const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

pub(super) fn append(data: &[u8], out: &mut Vec<u8>) {
    let level: i32 = std::env::var("L").map_or(0, |l| l.parse().unwrap());
    let mut d = Deflate::new_with_config(DeflateConfig {
        level: level.max(1),
        window_bits: -15,
        strategy: if level == 0 { Strategy::Rle } else { Strategy::Default },
        ..Default::default()
    });
    let start = out.len();
    out.resize(start + compress_bound(data.len()) + 64, 0);
    d.compress(data, &mut out[start..], DeflateFlush::SyncFlush).unwrap();
    out.truncate(start + d.total_out() as usize);
}
