"""What every package holds: the program, Z3 and the licences."""

import json
import os
import platform
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from tools import ROOT, fetch

WINDOWS = sys.platform == "win32"
PROGRAM = "gassert.exe" if WINDOWS else "gassert"
# The Windows build of Z3 comes with the C++ runtime that it needs.
Z3_FILES = {"linux": "libz3.so", "darwin": "libz3.dylib", "win32": "*.dll"}[sys.platform]
GLIBC_IN_TAG = re.compile(r"(?<=manylinux_2_)\d+")


@dataclass
class Contents:
    version: str
    summary: str
    licence: str
    program: Path
    z3: list[Path]
    licences: dict[str, bytes]
    # The platform as a wheel names it, such as manylinux_2_27_x86_64.
    wheel_platform: str
    # The platform as VS Code names it, such as linux-x64.
    platform: str


def gather(program: Path | None) -> Contents:
    """Builds the program, unless one is given."""
    z3 = fetch("z3")
    wheel = next(z3.glob("z3_solver-*.dist-info/WHEEL")).read_text()
    tag = re.search(r"^Tag: .*-(\S+)", wheel, re.MULTILINE)[1]
    host = output("rustc", "--print", "host-tuple").strip()
    metadata = json.loads(
        output("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", host)
    )
    if program is None:
        build(host, z3 / "z3", tag)
        program = Path(metadata["target_directory"], host, "release", PROGRAM)
    # The tag promises no older glibc than both the program and Z3 can do with.
    needed = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", program.read_bytes())]
    tag = GLIBC_IN_TAG.sub(lambda minor: str(max([int(minor[0]), *needed])), tag)

    crate = next(package for package in metadata["packages"] if package["name"] == "gassert")
    ours = [ROOT / "LICENSE-MIT", ROOT / "LICENSE-APACHE", ROOT / "packaging/LICENSE-Z3"]
    licences = {file.name: file.read_bytes() for file in ours}
    licences["LICENSE-CRATES"] = licences_of_crates(metadata, crate["id"])
    processor = "arm64" if platform.machine().lower() in ("arm64", "aarch64") else "x64"
    return Contents(
        version=crate["version"],
        summary=crate["description"],
        licence=crate["license"],
        program=program,
        z3=sorted((z3 / "z3/lib").glob(Z3_FILES)),
        licences=licences,
        wheel_platform=tag,
        platform=f"{sys.platform}-{processor}",
    )


def build(host: str, z3: Path, tag: str) -> None:
    # The program loads Z3 when it starts, so it needs neither the system's nor a C++ library.
    env = {**os.environ, "Z3_NO_PKG_CONFIG": "1", "CXXSTDLIB": ""}
    env.pop("Z3_LIBRARY_PATH_OVERRIDE", None)
    env["CARGO_PROFILE_RELEASE_STRIP"] = "symbols"
    cargo, target = "cargo", host
    if sys.platform == "linux":
        # zig links against any glibc that it is told, here the oldest that this Z3 runs on.
        zig = fetch("zig")
        env["PATH"] = f"{zig / 'ziglang'}{os.pathsep}{env['PATH']}"
        env["ZIG_GLOBAL_CACHE_DIR"] = env["CARGO_ZIGBUILD_CACHE_DIR"] = str(zig / "cache")
        cargo = zig / "bin/cargo-zigbuild"
        target = f"{host}.2.{GLIBC_IN_TAG.search(tag)[0]}"
    elif WINDOWS:
        write_import_library(z3)
    options = ["--release", "--locked", "-p", "gassert", "--bin", "gassert", "--target", target]
    options += ["--", "-L", f"native={z3 / 'lib'}"]
    subprocess.run([cargo, "rustc", *options], cwd=ROOT, env=env, check=True)


def write_import_library(z3: Path) -> None:
    """Microsoft's linker wants a libz3.lib, which Z3's wheel lacks."""
    headers = "".join(file.read_text(encoding="utf-8") for file in z3.glob("include/*.h"))
    names = sorted(set(re.findall(r"Z3_API\s+(Z3_\w+)", headers)))
    (z3 / "lib/libz3.def").write_text("\n".join(["LIBRARY libz3.dll", "EXPORTS", *names, ""]))
    dlltool = [fetch("zig") / "ziglang/zig", "dlltool", "-m", "i386:x86-64"]
    subprocess.run([*dlltool, "-d", "libz3.def", "-l", "libz3.lib"], cwd=z3 / "lib", check=True)


def licences_of_crates(metadata: dict, root: str) -> bytes:
    """The licences of all that the program depends on, each text once."""
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    used, waiting = set(), [root]
    while waiting:
        for dependency in nodes[waiting.pop()]["deps"]:
            linked = any(use["kind"] is None for use in dependency["dep_kinds"])
            if linked and dependency["pkg"] not in used:
                used.add(dependency["pkg"])
                waiting.append(dependency["pkg"])
    users: dict[bytes, list[str]] = {}
    for package in metadata["packages"]:
        if package["id"] in used and package["source"] is not None:
            files = sorted(Path(package["manifest_path"]).parent.glob("[Ll][Ii][Cc][Ee][Nn]*"))
            texts = [file.read_bytes() for file in files if file.is_file()]
            for text in texts or [f"{package['license']}\n".encode()]:
                users.setdefault(text, []).append(package["name"])
    return b"\n".join(f"---- {', '.join(users[text])}\n\n".encode() + text for text in users)


def output(*command: str) -> str:
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
