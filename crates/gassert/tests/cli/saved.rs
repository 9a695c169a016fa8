//! Files as people save them give the clean file's result, and are written back as they came.

use std::fs;

use crate::support::*;

type Save = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn windows_1252(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1252.encode(text).0.into_owned()
}

const WAYS: [(&str, Save); 9] = [
    ("marked UTF-8", |text| format!("\u{feff}{text}").into()),
    ("marked UTF-16LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ("marked UTF-16BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16LE", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
    ("Windows-1252", windows_1252),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("Notepad", |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
];

/// In Windows-1252, `ß“` happens to be valid UTF-8.
fn accented(text: &str) -> String {
    format!("// „groß“, in €\n{}", text.replace('A', "Zoé"))
}

#[test]
fn every_encoding_and_line_end_gives_the_same_report() {
    let text = accented(STUCK);
    for args in ["check a.ga", "check --format json --fixes a.ga"] {
        let clean = Folder::with(&text).run(args).exits(1).out;
        for (way, save) in WAYS {
            assert_eq!(Folder::with(save(&text)).run(args).exits(1).out, clean, "{way}");
        }
    }
}

#[test]
fn fix_and_fmt_keep_the_encoding_and_the_line_ends() {
    for (way, save) in WAYS {
        for (args, before) in [("fix --write", STUCK.into()), ("fmt", LIFTED.replace(' ', "  "))] {
            let folder = Folder::with(save(&accented(&before)));
            folder.run(&format!("{args} a.ga")).exits(0);
            let after = fs::read(folder.path("a.ga")).unwrap();
            assert_eq!(after, save(&accented(LIFTED)), "{args}, {way}");
        }
    }
}

#[test]
fn fmt_as_a_filter_keeps_them_too() {
    for (way, save) in WAYS {
        let folder = Folder::with(save(&accented(&LIFTED.replace(' ', "  "))));
        let input = fs::File::open(folder.path("a.ga")).unwrap();
        let output = folder.command("fmt -").stdin(input).output().unwrap();
        assert_eq!(output.stdout, save(&accented(LIFTED)), "{way}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn git_and_patch_apply_a_diff_whatever_the_path_and_the_line_ends() {
    let plain =
        [("a.ga", "./a.ga"), ("a.ga", "\"$PWD\"/a.ga"), ("a b/é.ga", "."), ("a\t\".ga", ".")];
    let plain = plain.map(|(name, path)| (name, path, "\n", ""));
    let ends = [("\r", ""), ("\r\n", ""), ("\n", "// a\r// b\n"), ("\n", "// no end")];
    for (name, path, end, tail) in
        [plain, ends.map(|(end, tail)| ("a.ga", "a.ga", end, tail))].concat()
    {
        for tool in ["git apply -p0", "patch --binary -p0"] {
            let folder = Folder::new();
            folder.write(name, STUCK.replace('\n', end) + tail);
            folder.shell(&format!("\"$0\" fix {path} | {tool}")).exits(0);
            assert_eq!(folder.read(name), LIFTED.replace('\n', end) + tail, "{tool}, {path}");
        }
    }
}

#[test]
fn a_diff_keeps_the_byte_order_mark_for_patch() {
    for (args, text) in
        [("fix a.ga", STUCK.into()), ("fmt --check a.ga", LIFTED.replace(' ', "  "))]
    {
        let diff = Folder::with(format!("\u{feff}{text}")).run(args).out;
        assert!(diff.contains(&format!("\n-\u{feff}{}\n", text.lines().next().unwrap())), "{diff}");
        assert!(
            diff.contains(&format!("\n+\u{feff}{}\n", LIFTED.lines().next().unwrap())),
            "{diff}"
        );
    }
}

#[test]
fn other_spaces_and_decomposed_accents_mean_the_same() {
    let text = accented(UNSEEN);
    let messages = |text: &str| Folder::with(text).run("check --format json a.ga").each("message");
    for variant in
        [text.replace(' ', "\t"), text.replace(' ', "\u{a0}"), text.replacen('é', "e\u{301}", 1)]
    {
        assert_eq!(messages(&variant), messages(&text));
    }
}

#[test]
fn a_guessed_encoding_is_mentioned() {
    let folder = Folder::with(windows_1252(&accented(SOUND)));
    folder.run("check a.ga").exits(0).complains("a.ga is not UTF-8, so it is read as Windows-1252");
}

#[test]
fn a_repair_that_the_encoding_cannot_hold_is_not_written() {
    // With `¬` in the file, repairs use the paper's symbols too.
    let bytes = windows_1252(&STUCK.replace("x > 0", "¬(x < 1)"));
    let folder = Folder::with(&bytes);
    folder.run("fix --write a.ga").exits(2).complains("Windows-1252 has no `∧`");
    assert_eq!(fs::read(folder.path("a.ga")).unwrap(), bytes);
}

#[test]
fn a_damaged_encoding_is_refused_with_its_line() {
    let stray = ["A → B : { x }.\nB → A : { y } // ".as_bytes(), b"caf\xe9"].concat();
    Folder::with(stray).run("fmt a.ga").exits(2).complains("line 2 is not valid UTF-8");
    let cut = [utf16(&format!("\u{feff}{SOUND}"), u16::to_le_bytes), vec![b'/']].concat();
    Folder::with(cut).run("check a.ga").exits(2).complains("line 3 is not valid UTF-16");
    Folder::with(b"\xff\xfe\0\0A\0\0\0").run("check a.ga").exits(2).complains("UTF-32");
}

#[test]
fn a_binary_file_gets_one_message() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..10_000).map(|_| random.u8(..)).collect();
    let program = &fs::read(GASSERT).unwrap()[..100_000];
    for bytes in [&noise, program, &[0; 100], b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"] {
        let run = Folder::with(bytes).run("check a.ga").exits(2);
        let message = "error: cannot read a.ga: it is a binary file, not the text of a protocol\n";
        assert_eq!((&*run.out, &*run.err), ("", message));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn writing_keeps_the_link_and_the_permissions_whatever_the_name() {
    use std::{
        ffi::OsStr,
        os::unix::{ffi::OsStrExt, fs::PermissionsExt},
    };

    let folder = Folder::new();
    folder.write("real/target.txt", STUCK);
    let target = folder.path("real/target.txt");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o754)).unwrap();
    let link = folder.path("").join(OsStr::from_bytes(b"-it's $HOME \"\xff\".GA"));
    std::os::unix::fs::symlink("real/target.txt", &link).unwrap();

    folder.run("fix --write .").exits(0);
    assert!(link.is_symlink());
    assert_eq!(folder.read("real/target.txt"), LIFTED);
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o7777, 0o754);
}

#[cfg(target_os = "linux")]
#[test]
fn writing_keeps_the_access_list_and_inherits_none() {
    use std::os::unix::fs::MetadataExt;

    const ACCESS: &str = "system.posix_acl_access";
    // The owner and user 4242 may write, and the group only read: a version, then tags with rights.
    let entries = [(1, 6, !0), (2, 6, 4242), (4, 4, !0), (0x10, 6, !0), (0x20, 0, !0)];
    let numbers = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    let list: Vec<u8> = [2].into_iter().chain(numbers).flat_map(u32::to_le_bytes).collect();

    let folder = Folder::with(STUCK);
    folder.write("b.ga", STUCK);
    xattr::set(folder.path("a.ga"), ACCESS, &list).unwrap();
    xattr::set(folder.path("a.ga"), "user.reviewed", b"yes").unwrap();
    xattr::set(folder.path(""), "system.posix_acl_default", &list).unwrap();
    let rights = |name| {
        let path = folder.path(name);
        let attributes = [ACCESS, "user.reviewed"].map(|it| xattr::get(&path, it).unwrap());
        (attributes, path.metadata().unwrap().mode())
    };
    let before = ["a.ga", "b.ga"].map(rights);
    folder.run("fix --write .").exits(0).prints("2 repairs, written");
    assert_eq!(["a.ga", "b.ga"].map(rights), before);
}
