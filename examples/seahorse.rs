//! The library in a few lines: `cargo run --release --example seahorse`.

fn main() -> Result<(), mandel::Error> {
    let scene = mandel::Scene::builder().center("-0.743643887", "0.131825904").zoom("4e5").size(1280, 720).build()?;

    let counts = scene.counts()?;
    let inside = counts.iter().filter(|&&count| count < 0).count();
    println!("{inside} of {} pixels are inside the set", counts.len());

    scene.to_builder().set("palette", "ember").set("aa", "3").build()?.save("seahorse.png")?;
    println!("wrote seahorse.png");
    Ok(())
}
