//! `mandel completions` and `mandel man`, both made from the definition of the command line.

use clap_mangen::Man;

use super::{console, program};
use crate::system::error::Result;

pub(super) fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = vec![];
    clap_complete::generate(shell, &mut program(), "mandel", &mut script);
    console::print(script)
}

/// One page, with a section for each command.
pub(super) fn page() -> Result<()> {
    let mut command = program().disable_help_subcommand(true);
    let mut page = vec![];
    command.build();
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let man = Man::new(subcommand.clone());
        let mut section = vec![];
        man.render_synopsis_section(&mut section)?;
        man.render_description_section(&mut section)?;
        man.render_options_section(&mut section)?;
        if subcommand.get_after_long_help().or(subcommand.get_after_help()).is_some() {
            man.render_extra_section(&mut section)?;
        }
        let section = String::from_utf8_lossy(&section).replace(".SH EXTRA", ".SH NOTES\n.nf").replace(".SH ", ".SS ");
        page.extend(format!(".SH \"MANDEL {}\"\n{section}.fi\n", subcommand.get_name().to_uppercase()).bytes());
    }
    page.extend(b".SH \"EXIT STATUS\"\n0: done. 1: a failure. 2: bad input. 130: interrupted.\n");
    console::print(page)
}
