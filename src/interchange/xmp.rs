//! A scene as an XMP packet, which is where WebP, SVG and PDF files keep text.

const START: &str = "<mandel:scene>";
const END: &str = "</mandel:scene>";
/// What XML may write for a character, with `&` first since the others hold it.
const ENTITIES: [(&str, &str); 7] =
    [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;"), ("\n", "&#xA;"), ("\n", "&#xa;")];

/// `text`, fit to stand between two tags.
pub(crate) fn escaped(text: &str) -> String {
    ENTITIES[..3].iter().fold(text.to_owned(), |text, (plain, entity)| text.replace(plain, entity))
}

pub(crate) fn wrap(scene: &str) -> String {
    let text = escaped(scene);
    format!(
        "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"><rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\
         <rdf:Description rdf:about=\"\" xmlns:mandel=\"urn:mandel:scene/\">{START}{text}{END}</rdf:Description>\
         </rdf:RDF></x:xmpmeta>"
    )
}

/// The scene in `packet`. An editor may have written it again as an attribute.
pub(super) fn unwrap(packet: &str) -> Option<String> {
    let between = |start: &str, end: &str| Some(packet.split_once(start)?.1.split_once(end)?.0);
    let text = between(START, END).or_else(|| between("mandel:scene=\"", "\""))?;
    Some(ENTITIES.iter().rev().fold(text.to_owned(), |text, (plain, entity)| text.replace(entity, plain)))
}
