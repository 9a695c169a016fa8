"""Builds a wheel, a .tar.gz and a .vsix for this platform, each with gassert and Z3 inside."""

import argparse
import base64
import hashlib
import io
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

from program import PROGRAM, WINDOWS, Contents, gather
from tools import ROOT

# pipx and uv copy a program on Windows, which would part it from Z3. So a script starts it there.
LAUNCHER = b"""\
import os
import signal
import subprocess
import sys


def main():
    signal.signal(signal.SIGINT, lambda *_: None)
    program = os.path.join(os.path.dirname(__file__), "gassert.exe")
    sys.exit(subprocess.call([program, *sys.argv[1:]]))
"""


def mode(name: str) -> int:
    return 0o755 if Path(name).name == PROGRAM else 0o644


def placed(folder: str, files: dict[str, bytes]) -> dict[str, bytes]:
    return {f"{folder}/{name}": data for name, data in files.items()}


def program_of(contents: Contents) -> dict[str, bytes]:
    return {PROGRAM: contents.program.read_bytes()}


def z3_of(contents: Contents) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in contents.z3}


def side_by_side(contents: Contents) -> dict[str, bytes]:
    return program_of(contents) | z3_of(contents) | contents.licences


def write_archive(contents: Contents, out: Path) -> None:
    name = f"gassert-{contents.version}-{contents.platform}"
    with tarfile.open(out / f"{name}.tar.gz", "w:gz", compresslevel=6) as archive:
        for path, data in placed(name, side_by_side(contents)).items():
            entry = tarfile.TarInfo(path)
            entry.size, entry.mode = len(data), mode(path)
            entry.mtime = int(contents.program.stat().st_mtime)
            archive.addfile(entry, io.BytesIO(data))


def write_wheel(contents: Contents, out: Path) -> None:
    name, tag = f"gassert-{contents.version}", f"py3-none-{contents.wheel_platform}"
    info = f"{name}.dist-info"
    if WINDOWS:
        files = placed("gassert", program_of(contents) | z3_of(contents))
        files["gassert/__init__.py"] = LAUNCHER
        files[f"{info}/entry_points.txt"] = b"[console_scripts]\ngassert = gassert:main\n"
    else:
        files = placed(f"{name}.data/scripts", program_of(contents))
        files |= placed(f"{name}.data/data/libexec/gassert", z3_of(contents))
    files |= placed(f"{info}/licenses", contents.licences)
    files[f"{info}/METADATA"] = lines(
        "Metadata-Version: 2.4",
        "Name: gassert",
        f"Version: {contents.version}",
        f"Summary: {contents.summary}",
        f"License-Expression: ({contents.licence}) AND MIT",
        *(f"License-File: {licence}" for licence in contents.licences),
    )
    files[f"{info}/WHEEL"] = lines(
        "Wheel-Version: 1.0", "Generator: gassert", "Root-Is-Purelib: false", f"Tag: {tag}"
    )
    record = [f"{path},sha256={digest(data)},{len(data)}" for path, data in files.items()]
    files[f"{info}/RECORD"] = lines(*record, f"{info}/RECORD,,")
    with zipfile.ZipFile(out / f"{name}-{tag}.whl", "w") as wheel:
        for path, data in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100000 | mode(path)) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)


def lines(*texts: str) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode()


def digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")


def write_extension(contents: Contents, out: Path) -> None:
    extension = ROOT / "editors/vscode"
    server = extension / "server"
    npm = shutil.which("npm")
    if not (extension / "node_modules").exists():
        subprocess.run([npm, "ci"], cwd=extension, check=True)
    licences = subprocess.check_output(["sh", "editors/scripts/licences.sh"], cwd=ROOT)
    (extension / "LICENSE").write_bytes(licences)
    vsix = out / f"gassert-{contents.version}-{contents.platform}.vsix"
    shutil.rmtree(server, ignore_errors=True)
    server.mkdir()
    try:
        for name, data in side_by_side(contents).items():
            (server / name).write_bytes(data)
            (server / name).chmod(mode(name))
        options = ["--target", contents.platform, "--out", vsix]
        subprocess.run([npm, "run", "-s", "package", "--", *options], cwd=extension, check=True)
    finally:
        shutil.rmtree(server)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, help="pack this build of gassert, and make none")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder to write to")
    arguments = parser.parse_args()
    if shutil.which("npm") is None:
        sys.exit("The .vsix needs Node.js 20.19 or later, with npm.")
    contents = gather(arguments.program)
    out = arguments.out.resolve()
    out.mkdir(parents=True, exist_ok=True)
    for kind, write in [("whl", write_wheel), ("tar.gz", write_archive), ("vsix", write_extension)]:
        for stale in out.glob(f"gassert-*.{kind}"):
            stale.unlink()
        write(contents, out)
    for package in sorted(out.glob("gassert-*")):
        print(f"{package} ({package.stat().st_size / 2**20:.0f} MiB)")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not build the packages: {error}")
