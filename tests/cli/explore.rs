//! The explorer's server. `tests/browser` tests its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::Value;

use crate::support::*;

struct Server {
    child: Child,
    host: String,
}

impl Server {
    fn start(here: &Folder) -> Self {
        Self::start_with(here, "")
    }

    fn start_with(here: &Folder, flags: &str) -> Self {
        let mut child = here.spawn(&format!("explore --no-open --port 0 {flags}"));
        let mut address = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
        assert!(address.starts_with("http://127.0.0.1:"));
        Self { child, host: address.trim().trim_start_matches("http://").trim_end_matches('/').into() }
    }

    fn open(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(std::time::Duration::from_secs(300))).unwrap();
        stream.write_all(request.replace("HOST", &self.host).as_bytes()).unwrap();
        stream
    }

    /// The status, the head and the body.
    fn send(&self, request: &str) -> (u16, String, Vec<u8>) {
        let mut bytes = vec![];
        self.open(request).read_to_end(&mut bytes).unwrap();
        let body = bytes.split_off(bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4);
        let head = String::from_utf8(bytes).unwrap();
        (head[9..12].parse().unwrap(), head, body)
    }

    #[track_caller]
    fn json(&self, path: &str, form: &str) -> Value {
        let (status, _, body) = self.send(&post(path, form));
        assert_eq!(status, 200, "{form:.200}: {}", String::from_utf8_lossy(&body));
        serde_json::from_slice(&body).unwrap()
    }

    /// The address that a route answers with.
    #[track_caller]
    fn address(&self, path: &str, form: &str) -> String {
        self.json(path, form)["address"].as_str().unwrap().into()
    }

    /// Its facts, and its pixels.
    fn picture(&self, form: &str) -> (Value, Vec<u8>) {
        let (_, head, body) = self.send(&post("/picture", form));
        let about = head.lines().find_map(|line| line.strip_prefix("Mandel-About: ")).unwrap();
        (serde_json::from_str(about).unwrap(), decode_png(&body).bytes)
    }

    /// The status and the text of the answer to a file.
    fn upload(&self, query: &str, file: &[u8]) -> (u16, String) {
        let head = post(&format!("/open?{query}"), "").replace("Length: 0", &format!("Length: {}", file.len()));
        let mut stream = self.open(&head);
        stream.write_all(file).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        (answer[9..12].parse().unwrap(), answer.split_once("\r\n\r\n").unwrap().1.into())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

fn post(path: &str, form: &str) -> String {
    format!("POST {path} HTTP/1.1\r\nHost: HOST\r\nOrigin: http://HOST\r\nContent-Length: {}\r\n\r\n{form}", form.len())
}

#[test]
fn a_bad_request_is_refused_and_the_server_goes_on() {
    let here = Folder::new();
    here.write("mine.map", "1 2 3\n");
    let server = Server::start(&here);
    for (request, status) in [
        ("GET / HTTP/1.1\r\nHost: other.example\r\n\r\n".into(), 403),
        ("GET / HTTP/1.1\r\n\r\n".into(), 403),
        ("GET / HTTP/1.1\r\nHost: localhost.other.example:9000\r\n\r\n".into(), 403),
        ("GET / HTTP/1.1\r\nHost: localhost:9000@other.example\r\n\r\n".into(), 403),
        // Behind a forwarded port, only the page at that port is ours.
        (post("/view", "").replace("HOST", "localhost:9000"), 200),
        (post("/view", "").replace("HOST", "[::1]:9000"), 200),
        (post("/view", "").replace("http://HOST", "http://localhost:9000"), 403),
        (post("/view", "").replace("Host: HOST", "Host: localhost:9000"), 403),
        (post("/view", "").replace("http://HOST", "http://other.example"), 403),
        (post("/view", "").replace("http://HOST", "null"), 403),
        ("GET /../mine.map HTTP/1.1\r\nHost: HOST\r\n\r\n".into(), 404),
        ("GET /picture HTTP/1.1\r\nHost: HOST\r\n\r\n".into(), 405),
        ("nonsense\r\n\r\n".into(), 400),
        (post("/view", "").replace("Length: 0", "Length: 99999999"), 413),
        (format!("GET /{} HTTP/1.1\r\n\r\n", "a".repeat(50_000)), 431),
        (post("/picture", "palette=mine.map&size=32"), 400),
        (post("/picture", "output=a.png"), 400),
        (post("/picture", "size=8k"), 400),
        (post("/save", "saved-size=99999x99999"), 400),
        (post("/view", "move=1,1,0"), 400),
        (post("/find", "center=1,1&zoom=100"), 422),
        ("GET / HTTP/1.1\r\nHost: HOST\r\n\r\n".into(), 200),
    ] {
        assert_eq!(server.send(&request).0, status, "{request:.80}");
    }
    assert_eq!(here.list(""), ["mine.map"]);
}

#[test]
fn the_picture_is_that_of_render_and_new_colours_iterate_nothing() {
    let here = Folder::new();
    let server = Server::start(&here);
    let view = "center=0,1&zoom=1e30&size=160x90";
    let (_, head, body) = server.send(&post("/picture", view));
    assert!(
        head.contains("\"iterated\":14400")
            && decode_png(&body).bytes == here.rgb("--center 0,1 --zoom 1e30 --size 160x90")
    );
    assert!(server.send(&post("/picture", &format!("{view}&palette=ink"))).1.contains("\"iterated\":0"));
    server.send(&post("/picture", &format!("{view}&pass=fine")));
    assert!(server.send(&post("/picture", &format!("{view}&coloring=stripes&relief=9"))).1.contains("\"iterated\":0"));
}

#[test]
fn it_draws_on_one_thread() {
    let here = Folder::new();
    let form = "center=-0.16,1.035&zoom=60&size=64x48";
    assert!(Server::start_with(&here, "--threads 1").picture(form).1 == Server::start(&here).picture(form).1);
}

#[test]
fn work_is_capped_and_ends_when_the_page_hangs_up() {
    let server = Server::start(&Folder::new());
    let endless = post("/picture", "julia=0.25,0&coloring=stripes&iter=1e15&size=64");
    let mut waiting = vec![];
    wait_until(|| {
        waiting.push(server.open(&endless));
        server.send(&post("/view", "")).0 == 429
    });
    drop(waiting);
    wait_until(|| server.send(&post("/picture", "size=32")).0 == 200);
}

#[test]
fn a_formula_stays_in_the_address_and_in_the_preview() {
    let here = Folder::new();
    let server = Server::start(&here);
    let body = |path: &str, form: &str| server.send(&post(path, form)).2;
    let view = "formula=celtic;+abs(z)^2%2Bc&power=3&size=160x90";
    let moved: serde_json::Value = serde_json::from_slice(&body("/view", &format!("{view}&move=80,45,1"))).unwrap();
    let shown = body("/picture", &format!("{}&size=160x90", moved["address"].as_str().unwrap()));
    let command = moved["command"].as_str().unwrap().strip_prefix("mandel render").unwrap();
    assert!(command.contains("--formula 'celtic; abs(z)^2+c' --power 3"), "{command}");
    assert!(decode_png(&shown).bytes == here.rgb(command));
    here.write("preview.png", body("/julia", &format!("{view}&at=80,45&saved-size=24x16")));
    assert!(here.text("info preview.png --command").contains("--formula 'celtic; abs(z)^2+c' --power 3"));
}

fn flag<'a>(address: &'a str, name: &str) -> &'a str {
    address.split('&').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).unwrap_or_default()
}

/// The share of the bytes that differ by more than rounding.
fn differing(one: &[u8], other: &[u8]) -> f64 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).filter(|(one, other)| one.abs_diff(**other) > 1).count() as f64 / one.len() as f64
}

#[test]
fn every_look_iterates_nothing_and_is_what_the_command_draws() {
    let here = Folder::new();
    let server = Server::start(&here);
    for view in ["", "julia=-0.12,0.75", "formula=tricorn&center=-1.77,0&zoom=60", "center=0,1&zoom=1e40&rotate=30"] {
        let view = format!("{view}&size=120x80");
        server.picture(&format!("{view}&pass=fine"));
        for look in [
            "",
            "coloring=bands&cycle=20&offset=0.3",
            "coloring=histogram&outline=auto",
            "coloring=distance&inside=teal",
            "coloring=stripes&relief=30&relief-depth=2",
            "coloring=trap&inside-coloring=period",
            "coloring=angle&inside-coloring=multiplier",
            "palette=spline:red@0.1,gold@0.2,navy@0.7&outline=2&cycle=9&curve=auto",
        ] {
            let form = format!("{view}&{look}");
            let (about, shown) = server.picture(&form);
            assert!(about["iterated"] == 0 && about["pass"] == "fine", "{form}: {about}");
            let command = server.json("/command", &form)["window"].as_str().unwrap().replace("-o mandel.png", "");
            let share = differing(&shown, &here.rgb(command.strip_prefix("mandel render").unwrap()));
            assert!(share < 0.003, "{form}: {share}");
        }
    }
}

#[test]
fn a_step_borrows_the_reference_orbit_and_draws_the_same() {
    let here = Folder::new();
    let server = Server::start(&here);
    let mut address = "center=0,1&zoom=1e300".to_owned();
    assert_eq!(server.picture(&format!("{address}&size=120x80")).0["borrowed"], false);
    for movement in ["90,20,1", "60,40,0.25", "20,60,4", "10,10,16", "110,70,64"] {
        address = server.address("/view", &format!("{address}&size=120x80&move={movement}"));
        let form = format!("{address}&size=120x80&pass=antialiased");
        let (about, shown) = server.picture(&form);
        let command = server.json("/command", &form)["window"].as_str().unwrap().replace("-o mandel.png", "");
        assert_eq!(about["borrowed"], true, "{movement}");
        assert!(differing(&shown, &here.rgb(command.strip_prefix("mandel render").unwrap())) < 0.003, "{movement}");
    }
    assert_eq!(server.picture("center=0,-1&zoom=1e300&size=120x80").0["borrowed"], false);
}

#[test]
fn a_dive_goes_on_from_every_preset_in_any_window() {
    // Newton's plane has no c, and exp has no critical point.
    let has_minibrots = |place: &Value| {
        let formula = place["formula"].as_str().unwrap_or_default();
        place.get("julia").is_none() && !formula.starts_with("newton") && formula != "exponential"
    };
    let server = Server::start(&Folder::new());
    let groups: Vec<Value> =
        serde_json::from_slice(&server.send("GET /places.json HTTP/1.1\r\nHost: HOST\r\nConnection: close\r\n\r\n").2)
            .unwrap();
    for group in &groups {
        for (name, place) in group["places"].as_object().unwrap().iter().filter(|(_, place)| has_minibrots(place)) {
            let flags = [&group["flags"], place].into_iter().flat_map(|flags| flags.as_object().unwrap());
            let flags: String =
                flags.map(|(name, text)| format!("{name}={}&", text.as_str().unwrap().replace('+', "%2B"))).collect();
            // Each dive from a deep place takes seconds.
            let windows = if place.get("zoom").is_some_and(|zoom| digits(zoom) > 40.0) { 1 } else { 3 };
            for size in ["size=1280x720", "size=390x844", "size=1024x1024"].into_iter().take(windows) {
                let first = server.json("/find", &format!("{flags}{size}"));
                let second = server.json("/find", &format!("{}&{size}", first["address"].as_str().unwrap()));
                let [larger, smaller] = [first, second].map(|found| digits(&found["size"]));
                assert!(smaller < larger, "{name}, {size}");
            }
        }
    }
}

#[test]
fn a_dive_frames_what_is_seen_or_pointed_at_or_goes_part_of_the_way() {
    let server = Server::start(&Folder::new());
    for size in ["1280x720", "390x844", "2000x500"] {
        assert_eq!(
            server.json("/find", &format!("center=-0.743643887,0.131825904&zoom=4e5&size={size}"))["period"],
            39
        );
    }
    // A pixel is 1/250, and the minibrot of period 4 is at −0.1565 + 1.0322i.
    let view = "center=-0.5,0.5&zoom=2&size=800x500";
    assert_eq!(server.json("/find", &format!("{view}&at=486,117"))["period"], 4);
    assert_eq!(server.json("/find", &format!("{view}&at=86,375"))["period"], 3);
    let zoom = |way: f64| {
        flag(&server.address("/find", &format!("{view}&at=486,117&way={way}")), "zoom").parse::<f64>().unwrap()
    };
    assert!((zoom(0.5) / (2.0 * zoom(1.0)).sqrt() - 1.0).abs() < 1e-3);
}

#[test]
fn unskewing_comes_to_one_shape_from_any() {
    let server = Server::start(&Folder::new());
    // With a minibrot in sight, and with only the dust around one.
    for (zoom, tolerance) in [("3e4", 1e-4), ("1500", 0.15)] {
        let view = format!("formula=burning-ship&center=-1.7237503558,-0.0090631849&zoom={zoom}&size=320x200");
        let mut address = format!("{view}&stretch=0.1&skew=0.1");
        for _ in 0..2 {
            address = server.address("/unskew", &format!("{address}&size=320x200"));
        }
        let [stretch, skew] = ["stretch", "skew"].map(|name| flag(&address, name).parse::<f64>().unwrap());
        assert!(
            (stretch / 0.035_873_8 - 1.0).abs() < 3.0 * tolerance && (skew / -0.1723 - 1.0).abs() < tolerance,
            "{address}"
        );
    }
}

#[test]
fn a_file_is_opened_from_its_bytes_and_can_name_no_other() {
    let here = Folder::new();
    here.write("mine.map", "1 2 3\n");
    let server = Server::start(&here);
    for name in ["a.png", "a.jpg", "a.webp", "a.tiff", "a.exr", "a.toml", "a.kfr", "a.f3.toml"] {
        here.ok(&format!("render --center -0.16,1.035 --zoom 60 --size 32x20 -o {name}"));
        let (status, answer) = server.upload(&format!("name={name}"), &here.read(name));
        assert!(status == 200 && answer.contains("center=-0.16,1.035&zoom=60"), "{name}: {answer}");
    }
    let mut poster = here.read("a.png");
    poster.resize(9 << 20, 0);
    let two = "one { type=mandel center-mag=0.25/0/9 }\ntwo { type=mandel center-mag=-1/0/9 map=mine.map }";
    for (query, file, status, said) in [
        ("name=poster.png", &poster[..], 200, "zoom=60"),
        (
            "",
            b"Re(c) = -0.743 643, Im(c) = 0.131 825, zoom 10^3",
            200,
            r#""center=-0.743643,0.131825&zoom=1000","bare":true"#,
        ),
        ("", b"mandel render --julia i --palette ember -o x.png", 200, "julia=0,1&coloring=smooth&palette=ember"),
        ("", b"red, gold", 200, r##""palette":"#ff0000,#ffd700""##),
        ("name=b.map", b"1 2 3\n4 5 6\n", 200, "#010203,#040506"),
        ("name=b.par", two.as_bytes(), 200, r#"["one","two"]"#),
        ("name=b.par&entry=two", two.as_bytes(), 200, "palette=dusk"),
        ("name=mine.map", b"", 400, "mine.map: has 0 colours"),
        ("name=b.toml", b"center = '0,1'\npalette = 'mine.map'", 400, "there is no palette"),
        ("", b"mandel render a.png", 400, "names the file"),
        ("", b"mine.map", 400, "is not a location"),
    ] {
        let answer = server.upload(query, file);
        assert!(answer.0 == status && answer.1.contains(said), "{query}: {answer:?}");
    }
}

#[test]
fn an_entry_of_fractints_is_shown_as_it_is_rendered() {
    let here = Folder::new();
    let server = Server::start(&here);
    let par =
        "a { type=formula formulaname=f outside=atan inside=bof60 }\nfrm:f { z = pixel : z = z^2.5 + pixel, |z| < 9 }";
    here.write("a.par", par);
    let opened: Value = serde_json::from_str(&server.upload("name=a.par", par.as_bytes()).1).unwrap();
    let form = format!("{}&size=64x48", opened["address"].as_str().unwrap());
    assert!(server.picture(&format!("{form}&pass=full")).1 == here.rgb("a.par --size 64x48"));
    // The data of every other look have no readings.
    server.picture(&format!("{form}&pass=fine"));
    let other = server.picture(&format!("{}&pass=fine", form.replace("bof60", "zmag"))).1;
    assert!(psnr(&other, &here.rgb("a.par --size 64x48 --aa 2 --fractint inside=zmag")) > 40.0);
}

#[test]
fn any_format_is_saved_as_render_writes_it_and_a_poster_gets_its_command() {
    let here = Folder::new();
    let server = Server::start(&here);
    for format in ["png", "jpg", "webp", "tiff", "bmp", "ppm", "raw", "npy", "exr", "toml", "kfr", "f3.toml"] {
        let saved = server.send(&post("/save", &format!("zoom=3&format={format}&saved-size=A10&saved-dpi=50"))).2;
        assert!(saved == here.ok(&format!("render --zoom 3 --size A10 --dpi 50 --format {format} -o -")), "{format}");
    }
    let commands = server.json("/command", "zoom=3&format=tiff&bits=16&saved-size=A0");
    let command = commands["picture"].as_str().unwrap();
    assert!(
        commands["poster"] == true && command.ends_with("--dpi 300 --bits 16 --resume -o mandel.tiff"),
        "{command}"
    );
    here.ok(&format!("{} --size 32x18 --fps 1 -o a.y4m", &commands["film"].as_str().unwrap()["mandel ".len()..]));
}

#[test]
fn long_work_tells_its_stage_and_an_orbit_its_count() {
    let server = Server::start(&Folder::new());
    let waiting = server.open(&post("/picture", "julia=0.25,0&coloring=stripes&iter=1e15&size=64&job=slow"));
    wait_until(|| server.json("/progress", "job=slow")["stage"] == "probing");
    drop(waiting);
    wait_until(|| server.json("/progress", "job=slow")["stage"] == "");
    let orbit = server.json("/orbit", "center=0,0&zoom=1&size=400x400&at=300,300");
    assert_eq!(
        (&orbit["count"], &orbit["values"][2], &orbit["pixels"][1]),
        (&2.into(), &[1.0, -3.0].into(), &[300.0, 300.0].into())
    );
}

#[test]
fn layers_and_projections_are_drawn_as_render_draws_them_and_name_no_file() {
    let here = Folder::new();
    here.ok("render --size 16 -o mine.png");
    let server = Server::start(&here);
    for (form, flags) in [
        ("look=enamel", "--look enamel"),
        ("look=pearls&projection=inverted", "--look pearls --projection inverted"),
        ("formula=burning-ship&look=plaster", "--formula burning-ship --look plaster"),
        (
            "julia=-1,0&inside-coloring=orbit&layer=trap%3Dring+blend%3Dscreen",
            "--julia -1,0 --inside-coloring orbit --layer 'trap=ring blend=screen'",
        ),
    ] {
        let address = server.address("/view", &format!("{form}&size=96x54"));
        let (_, pixels) = server.picture(&format!("{address}&size=96x54&pass=full"));
        let likeness = psnr(&pixels, &here.rgb(&format!("{flags} --size 96x54")));
        assert!(likeness > 30.0, "{form}: {likeness}");
    }
    for form in ["look=mine.png", "trap=mine.png", "palette=mine.png", "layer=trap%3Dmine.png", "layer=look%3Dmine.png"]
    {
        assert_eq!(server.send(&post("/view", &format!("{form}&size=96x54"))).0, 400, "{form}");
    }
}

#[test]
fn a_surprise_depends_on_its_seed_and_keeps_the_formula_and_the_look() {
    let server = Server::start(&Folder::new());
    let surprise =
        |seed: u32| server.address("/wander", &format!("formula=celtic&palette=ember&size=320x200&seed={seed}"));
    let first = surprise(1);
    assert_eq!(first, surprise(1));
    assert_ne!(flag(&first, "center"), flag(&surprise(2), "center"));
    assert_eq!([flag(&first, "formula"), flag(&first, "palette")], ["celtic", "ember"]);
}

#[test]
fn a_film_is_planned_as_its_command_makes_it() {
    let here = Folder::new();
    let server = Server::start(&here);
    let form = "center=0,1&zoom=100&inside=transparent&axes=true&saved-size=31x17&duration=1";
    let film = server.json("/film", form);
    let command = film["command"].as_str().unwrap().replace("mandel.mp4", "-");
    let frames = here.ok(&command["mandel ".len()..]).windows(6).filter(|six| six == b"FRAME\n").count();
    assert!(film["size"] == "32x18" && film["seconds"] == 1.0 && film["frames"] == frames, "{film}: {frames}");
    assert!(server.json("/estimate", form)["seconds"].as_f64().unwrap() > 0.0);
    for refused in ["stops=zoom%3D3", "saved-size=10", "duration=0"] {
        assert_eq!(server.send(&post("/film", refused)).0, 400, "{refused}");
    }
}

#[test]
fn one_part_of_the_centre_is_set_or_refused() {
    let server = Server::start(&Folder::new());
    for (field, center) in [("im=0.9563i", "-0.1,0.9563"), ("re=1/4", "0.25,0.2"), ("re=0.3-0.5i", "0.3,-0.5")] {
        assert_eq!(flag(&server.address("/view", &format!("center=-0.1,0.2&{field}")), "center"), center);
    }
    assert_eq!(server.send(&post("/view", "center=-0.1,0.2&re=abc")).0, 400);
}

#[test]
fn a_tab_keeps_its_picture_while_another_draws() {
    let server = Server::start(&Folder::new());
    let view = "center=-0.16,1.035&zoom=60&size=120x80&tab=one";
    let (_, shown) = server.picture(&format!("{view}&pass=fine"));
    server.picture("zoom=3&size=60x40&tab=other&pass=fine");
    let (about, again) = server.picture(view);
    assert!(about["iterated"] == 0 && again == shown, "{about}");
}
