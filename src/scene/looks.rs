//! The looks that come with mandel. Each is written as its flags would be, and has no value that belongs to one view.
//!
//! Other flags change the bottom layer, so that has the colours which a user would want to change.

pub(crate) struct BuiltInLook {
    pub name: &'static str,
    pub about: &'static str,
    /// From the bottom up.
    pub(super) layers: &'static [&'static str],
}

impl BuiltInLook {
    /// In any letter case, and with a space or a dash between its words.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.to_lowercase().replace([' ', '_'], "-");
        LOOKS.iter().find(|look| look.name == name)
    }
}

const fn look(name: &'static str, about: &'static str, layers: &'static [&'static str]) -> BuiltInLook {
    BuiltInLook { name, about, layers }
}

pub(super) const DEFAULT_LOOK: &str = "default";

#[rustfmt::skip]
pub(crate) const LOOKS: &[BuiltInLook] = &[
    look(DEFAULT_LOOK, "smooth colours, with outlines where they are needed", &["outline=default"]),
    look("enamel", "glossy colours over an engraved ground", &[
        "coloring=smooth palette=spline:#0a2c80,#0f6fb8,#35c4c8,#f4ecd0,#f0a020,#c02a2a,#5a1470 repeat=1.3 \
         stripes=3 relief-from=stripes relief-depth=0.45 gloss=1 inside=#0a0a14",
        "coloring=glow palette=white@0,white@0.36,#504050@0.49 blend=multiply",
    ]),
    look("gold-leaf", "chased gold, dark in its hollows", &[
        "coloring=glow palette=#ffd870@0,#f0b440@0.25,#b87018@0.4,#401c04@0.49 stripes=4 relief-from=stripes \
         relief-depth=0.55 metal=0.85 gloss=0.4 light=125:#fff0d0 inside=#1a0d04",
        "coloring=histogram palette=#989080@0,#a8a8a0@0.25,#785848@0.6,#c0c0b0@0.995 repeat=0.95 offset=0.025 \
         blend=overlay",
    ]),
    look("ink", "fine lines and a thin wash, on paper", &[
        "coloring=glow palette=#f7f1e3@0,#f1e9d8@0.2,#b4bac6@0.35,#4a5478@0.44,#151a35@0.478,#151a35@0.53 \
         inside=#151a35",
    ]),
    look("stained-glass", "bright panes in lead", &[
        "coloring=angle palette=stained repeat=2.5",
        "coloring=glow palette=white@0,white@0.34,#14101c@0.44,#14101c@0.55 blend=multiply",
    ]),
    look("silk", "fine threads with a soft sheen", &[
        "coloring=stripes stripes=8 palette=orchid relief-from=stripes relief-depth=0.5 metal=0.35 gloss=0.15",
    ]),
    look("lacquer", "gold filigree on black and red", &[
        "coloring=glow palette=#0c0608@0,#4a0a08@0.17,#b87418@0.25,#ffd870@0.36,#ffe8a0@0.5 relief=true \
         relief-depth=0.8 metal=0.6 inside=#0c0608",
    ]),
    look("marble", "polished stone, white and green", &[
        "coloring=triangle palette=spline:#f4f1ea,#d8d4cc,#8c8f98,#e9e6df,#c9a45c,#f4f1ea relief=true \
         relief-depth=0.35 gloss=0.7 inside=#10281f",
        "coloring=glow palette=white@0,white@0.25,#6a9a84@0.4,#10382c@0.49 blend=multiply",
    ]),
    look("neon", "glowing tubes in the dark", &[
        "coloring=smooth palette=spline:#ff2a9d,#9b3cff,#22b8ff,#2affc0,#ffe23c repeat=1.5",
        "coloring=glow palette=#020208@0,#16162a@0.15,#808088@0.32,white@0.42,white@0.58 blend=multiply",
        "coloring=glow palette=black@0,black@0.4,white@0.5,black@0.6 blend=screen opacity=0.7",
    ]),
    look("chrome", "polished steel under three coloured lights", &[
        "coloring=glow palette=#b8c0cc@0,#b8c0cc@0.35,#40444c@0.5 relief=true metal=1 gloss=0.7 light=110:white \
         light=20:#ff6a18:25 light=215:#1880ff:25",
        "coloring=histogram repeat=2 palette=spline:#808080,#d8d8d8,#808080,#404040 blend=overlay",
    ]),
    look("plaster", "a white relief in raking light", &[
        "coloring=glow palette=#ece4d6@0,#e4dac8@0.25,#a89c8c@0.42,#5c544c@0.5 relief=true relief-depth=1.1 \
         light=140:#fff4e4:36 light=320:#283048:50 inside=#d8d0c2",
        "coloring=histogram palette=#808080@0,#a8a8a8@0.3,#707070@0.65,#c0c0c0@0.995 repeat=0.95 offset=0.025 \
         blend=soft-light",
    ]),
    look("woodcut", "flat inks and carved lines, on cream", &[
        "coloring=histogram repeat=2 \
         palette=#f3e9d2@0,#f3e9d2@0.32,#d8452c@0.325,#d8452c@0.56,#f3e9d2@0.565,#f3e9d2@0.72,#2c7080@0.725,#2c7080@0.995 \
         inside=#1d1712",
        "coloring=glow palette=white@0,white@0.06,black@0.14,black@0.6 blend=mask",
        "stripes=9 repeat=2 palette=white@0,white@0.6,#1d1712@0.65,#1d1712@0.95 blend=multiply",
        "coloring=glow palette=white@0,white@0.41,#1d1712@0.44,#1d1712@0.55 blend=multiply",
    ]),
    look("atlas", "a map with tints, contours and shaded hills", &[
        "coloring=histogram \
         palette=#2a6a9e@0,#9fd0e0@0.24,#efe6b8@0.27,#7fb069@0.35,#d9c878@0.58,#a9703f@0.8,#ffffff@0.95,#ffffff@0.995 \
         repeat=0.95 offset=0.025 relief-from=count relief-depth=0.6 inside=#f8f8ff",
        "coloring=histogram repeat=24 palette=#5a4630@0,white@0.1,white@0.9 blend=multiply opacity=0.45",
    ]),
    look("blueprint", "white lines and a net of field lines, on blue", &[
        "coloring=angle palette=#17509e",
        "coloring=glow palette=black@0,black@0.28,#e8f2ff@0.45,#e8f2ff@0.55 blend=screen inside=#0a2450",
    ]),
    look("lava", "cooling rock, with fire in its cracks", &[
        "coloring=glow palette=#3c302c@0,#48281c@0.2,#901408@0.33,#f06008@0.44,#ffd860@0.5 stripes=2 \
         relief-from=stripes relief-depth=1.2 inside=#0c0808",
    ]),
    look("rings", "interlocking copper rings", &[
        "trap=ring palette=copper relief=true relief-depth=0.7 metal=0.4 gloss=0.15",
    ]),
    look("nebula", "clouds of gas, with stars", &[
        "coloring=triangle palette=aurora",
        "coloring=glow palette=#303048,white blend=multiply",
        "trap=point trap-center=1,1 trap-size=0.7 cycle=1e12 palette=black@0.06,#4060c0@0.2,white@0.42,black@0.7 \
         blend=screen",
    ]),
    look("pearls", "beads strewn on dark velvet", &[
        "coloring=glow palette=#0c0c2c@0,#28124c@0.25,#3c78a8@0.47",
        "trap=point trap-center=1.6,1.2 trap-size=2.6 cycle=1e12 \
         palette=#6a5a90/0@0,#6a5a90/0@0.17,#7a6aa0@0.2,#c8b4cc@0.33,#f0e0e4@0.42,white@0.44,#6a5a90/0@0.6",
    ]),
];
