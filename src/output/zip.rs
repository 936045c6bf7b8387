//! A ZIP archive whose members are not compressed, written from front to back.
//!
//! It always has the ZIP64 records, as the members that NumPy writes do, so that a poster takes the same path as a thumbnail. The
//! fields are those of PKWARE's APPNOTE.TXT. With no compression and no reading, a crate would save only these few records.

use std::io::{self, BufReader, Read, Write};

/// ZIP64 came with version 4.5.
const VERSION: [u8; 2] = 45u16.to_le_bytes();
/// In place of a length or a position: the true one is in a ZIP64 record.
const SEE_ZIP64: [u8; 4] = [0xff; 4];
/// Midnight on 1 January 1980, the first that the format has. One scene thus always gives the same bytes.
const TIME_AND_DATE: [u8; 4] = [0, 0, 0x21, 0];

/// What must be known of a member before it is written.
#[derive(Clone, Copy, Default)]
pub(super) struct MemberSummary {
    pub len: u64,
    /// CRC-32.
    pub checksum: u32,
}

pub(super) struct Archive<'a> {
    out: &'a mut dyn Write,
    len: u64,
    members: u64,
    /// An entry for each member so far.
    directory: Vec<u8>,
}

/// The extra field that holds these `numbers` in 64 bits.
fn zip64_field(numbers: &[u64]) -> Vec<u8> {
    const TAG: u16 = 1;
    let mut field = [TAG, 8 * numbers.len() as u16].map(u16::to_le_bytes).concat();
    field.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    field
}

/// The fields that a member's header and its entry in the directory have in common.
fn common_fields(name: &str, summary: MemberSummary, extra_field: &[u8]) -> Vec<u8> {
    const NO_FLAGS_AND_NO_COMPRESSION: [u8; 4] = [0; 4];
    let lengths = [name.len() as u16, extra_field.len() as u16].map(u16::to_le_bytes).concat();
    let checksum = summary.checksum.to_le_bytes();
    [&VERSION[..], &NO_FLAGS_AND_NO_COMPRESSION, &TIME_AND_DATE, &checksum, &SEE_ZIP64, &SEE_ZIP64, &lengths].concat()
}

impl<'a> Archive<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, len: 0, members: 0, directory: vec![] }
    }

    pub fn add(&mut self, name: &str, summary: MemberSummary, contents: &mut dyn Read) -> io::Result<()> {
        /// The length of its comment, its disk, and its attributes.
        const UNUSED: [u8; 10] = [0; 10];
        let extra = zip64_field(&[summary.len, summary.len]);
        let header = [b"PK\x03\x04", &common_fields(name, summary, &extra)[..], name.as_bytes(), &extra].concat();
        self.out.write_all(&header)?;
        io::copy(&mut BufReader::with_capacity(1 << 20, contents), self.out)?;

        let extra = zip64_field(&[summary.len, summary.len, self.len]);
        let fields = common_fields(name, summary, &extra);
        self.directory
            .extend([b"PK\x01\x02", &VERSION[..], &fields, &UNUSED, &SEE_ZIP64, name.as_bytes(), &extra].concat());
        self.len += header.len() as u64 + summary.len;
        self.members += 1;
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        /// That of the ZIP64 end record, after its mark and this number.
        const REST_OF_THE_RECORD: [u8; 8] = 44u64.to_le_bytes();
        const FIRST_DISK: [u8; 4] = [0; 4];
        const ONE_DISK: [u8; 4] = 1u32.to_le_bytes();
        const NO_COMMENT: [u8; 2] = [0; 2];
        let directory_len = self.directory.len() as u64;
        let totals = [self.members, self.members, directory_len, self.len].map(u64::to_le_bytes).concat();
        let zip64_end = [b"PK\x06\x06", &REST_OF_THE_RECORD[..], &VERSION, &VERSION, &FIRST_DISK, &FIRST_DISK, &totals];
        let where_that_is = (self.len + directory_len).to_le_bytes();
        let locator = [b"PK\x06\x07", &FIRST_DISK[..], &where_that_is, &ONE_DISK];
        let end = [b"PK\x05\x06", &FIRST_DISK[..], &SEE_ZIP64, &SEE_ZIP64, &SEE_ZIP64, &NO_COMMENT];
        self.out.write_all(&[self.directory, zip64_end.concat(), locator.concat(), end.concat()].concat())
    }
}
