//! A `mandel` command, or an address of the explorer, as the scene that it describes. Neither can name a file.

use crate::scene::{Key, Settings, Takes};
use crate::system::error::{Error, Result, quoted, refuse, suggestion};

/// The flags that are no part of a scene: those with no value, and those with one.
const SWITCHES: &str = "show json q quiet planar no-clobber progress resume reverse counter loop mpi no-open csv \
                        misiurewicz vary-look";
const OTHERS: &str = "o output format bits quality data threads shard frames duration fps ease hold flow audio \
                      from-zoom spin port period preperiod way at angle seed count min-zoom max-zoom kind";

/// The words after the name of the subcommand, if `text` is a command.
fn arguments(text: &str) -> Option<&str> {
    let text = text.trim().trim_matches('`').trim_start_matches(['$', '>', ' ', '\n']);
    if text.starts_with("--") && text[2..].starts_with(char::is_alphabetic) {
        return Some(text);
    }
    let (program, rest) = text.split_once(char::is_whitespace)?;
    let name = program.rsplit(['/', '\\']).next()?;
    let is_ours = ["mandel", "mandel.exe"].contains(&name) && !rest.trim_start().starts_with('{');
    is_ours.then(|| rest.trim_start().trim_start_matches(char::is_alphabetic))
}

/// The arguments of a command that is quoted in a longer text.
pub(super) fn within(text: &str) -> Option<&str> {
    let (_, rest) =
        ["mandel render ", "mandel zoom ", "mandel explore "].into_iter().find_map(|start| text.split_once(start))?;
    let is_end = |&(at, end): &(usize, &str)| end == "`" || !rest[..at].ends_with('\\');
    let end = rest.match_indices(['\n', '`']).find(is_end).map_or(rest.len(), |(at, _)| at);
    Some(&rest[..end])
}

/// The settings in `text`, if it is a command or an address.
pub(super) fn settings(text: &str) -> Result<Option<Settings>> {
    arguments(text).map_or_else(|| Ok(address(text)), |arguments| flags(arguments).map(Some))
}

fn address(text: &str) -> Option<Settings> {
    let (_, form) = text.trim().split_once("#center=")?;
    let mut settings = Settings::default();
    for (name, text) in form_urlencoded::parse(format!("center={form}").as_bytes()) {
        let key = Key::named(&name)?;
        settings.set_from(key, text, key.name());
    }
    Some(settings)
}

pub(super) fn flags(arguments: &str) -> Result<Settings> {
    // PowerShell and cmd go on to the next line with their own signs.
    let arguments = arguments.replace(" `\n", " ").replace(" ^\n", " ");
    let words = shlex::split(&arguments).ok_or_else(|| Error::input("the command has a quote that is not closed"))?;
    let is_flag = |word: &String| word.starts_with("--") || ["-o", "-q"].contains(&word.as_str());
    let is_numeric = |word: &String| word.chars().all(|c| c.is_ascii_digit() || "+-−.,eEi".contains(c));
    let mut words = words.into_iter().take_while(|word| !["|", ">", "&&", ";"].contains(&word.as_str())).peekable();
    let mut settings = Settings::default();
    while let Some(word) = words.next() {
        if !is_flag(&word) {
            refuse!("the command names the file {}; open that file instead", quoted(&word));
        }
        let flag = word.trim_start_matches('-');
        let (name, attached) = flag.split_once('=').map_or((flag, None), |(name, text)| (name, Some(text.to_owned())));
        let is_among = |names: &str| names.split(' ').any(|known| known == name);
        let Some(key) = Key::named(name) else {
            if !is_among(SWITCHES) && !is_among(OTHERS) {
                refuse!("there is no flag {}{}", quoted(&word), suggestion(name, Key::names()).after("--"));
            }
            words.next_if(|_| attached.is_none() && is_among(OTHERS));
            continue;
        };
        let mut next = || words.next_if(|word| !is_flag(word));
        let mut text = match (attached, key.takes()) {
            (Some(text), _) => text,
            (None, Takes::Switch) => "true".into(),
            (None, Takes::Optional { default, .. }) => next().unwrap_or(default.into()),
            (None, Takes::Value(_) | Takes::List(_) | Takes::Lines(_)) => {
                next().ok_or_else(|| Error::input(format_args!("--{name} has no value")))?
            }
        };
        // The shell splits a point that has spaces in it.
        while let Some(more) = words.next_if(|word| is_numeric(word) && !is_flag(word)) {
            text = format!("{text} {more}");
        }
        settings.add_from(key, text, format_args!("--{}", key.name()));
    }
    Ok(settings)
}
