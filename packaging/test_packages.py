"""Tries each package as a new user would: in an empty home, with the system's Z3 out of reach.

Usage: test_packages.py FOLDER_OF_PACKAGES [TEST...]
"""

import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import unittest
import zipfile
from pathlib import Path

from program import PROGRAM, WINDOWS, Z3_FILES
from tools import PINS, ROOT, fetch

PACKAGES = Path(sys.argv.pop(1)).resolve()
STUCK = "A -> B : { x | x > 0 }.\nB -> A : { y | x < y < 9 }\n"
LIFTED = "A -> B : { x | x > 0 && x < 8 }.\nB -> A : { y | x < y < 9 }\n"


def package(extension: str) -> Path:
    (file,) = PACKAGES.glob(f"*.{extension}")
    return file


class NewUser(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="new user ")
        self.addCleanup(scratch.cleanup)
        self.home = Path(scratch.name).resolve()
        # The loader stops at these, and so never comes to a Z3 of the system.
        decoys = self.home / "decoys"
        decoys.mkdir()
        for name in ["libz3.so", "libz3.so.4"]:
            (decoys / name).touch()
        self.env = {
            **{name: value for name, value in os.environ.items() if not name.startswith("XDG_")},
            "HOME": str(self.home),
            "LD_LIBRARY_PATH": str(decoys),
            "GASSERT_Z3": "",
            "PYTHONPATH": str(fetch("installers")),
        }

    def call(self, *command: object, status: int = 0) -> str:
        done = subprocess.run(
            [str(word) for word in command],
            cwd=self.home,
            env=self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    def assert_works(self, *gassert: object) -> None:
        z3 = PINS["z3"][0].split("==")[1].removesuffix(".0")
        self.assertIn(f"Z3 {z3}", self.call(*gassert, "--version"))
        (self.home / "a.ga").write_bytes(STUCK.encode())
        self.assertIn("temporal-satisfiability", self.call(*gassert, "check", "a.ga", status=1))
        self.call(*gassert, "fix", "--write", "a.ga")
        self.assertEqual((self.home / "a.ga").read_text(), LIFTED)
        self.call(*gassert, "check", "a.ga")

    def unpack(self) -> Path:
        with tarfile.open(package("tar.gz")) as archive:
            archive.extractall(self.home)
        return next(self.home.glob("gassert-*"))


class CommandLine(NewUser):
    def test_pip(self) -> None:
        self.call(sys.executable, "-m", "venv", "venv")
        scripts = self.home / "venv" / ("Scripts" if WINDOWS else "bin")
        self.call(scripts / "pip", "install", "--no-index", package("whl"))
        self.assert_works(scripts / PROGRAM)
        self.call(scripts / "pip", "uninstall", "--yes", "gassert")
        self.assertEqual(list(self.home.glob("venv/**/libz3*")), [])

    def test_pipx(self) -> None:
        self.env |= {"PIPX_HOME": str(self.home / "pipx"), "PIPX_BIN_DIR": str(self.home / "bin")}
        self.call(sys.executable, "-m", "pipx", "install", package("whl"))
        self.assert_works(self.home / "bin" / PROGRAM)

    def test_uvx(self) -> None:
        uvx = fetch("installers") / "bin/uvx"
        self.assert_works(uvx, "--offline", "--python", sys.executable, package("whl"))

    def test_archive(self) -> None:
        self.assert_works(self.unpack() / PROGRAM)

    @unittest.skipIf(WINDOWS, "links need privileges")
    def test_link_to_archive(self) -> None:
        (self.home / "link").symlink_to(self.unpack() / PROGRAM)
        self.assert_works(self.home / "link")

    def test_broken_or_missing_z3(self) -> None:
        folder = self.unpack()
        z3 = next(folder.glob("libz3.*"))
        z3.write_text("no library")
        self.assertIn("Install gassert again", self.call(folder / PROGRAM, "check", status=2))
        z3.unlink()
        self.assertIn("Install Z3", self.call(folder / PROGRAM, "check", status=2))
        self.env["GASSERT_Z3"] = str(fetch("z3") / "z3/lib" / z3.name)
        self.assert_works(folder / PROGRAM)

    def test_z3_comes_with_its_licence(self) -> None:
        listings = [[file.name for file in self.unpack().iterdir()]]
        for extension in ["whl", "vsix"]:
            with zipfile.ZipFile(package(extension)) as archive:
                listings.append(archive.namelist())
        for listing in listings:
            for wanted in [Z3_FILES, "LICENSE-Z3", "LICENSE-CRATES"]:
                self.assertTrue(any(Path(name).match(wanted) for name in listing), listing)

    def test_pre_commit(self) -> None:
        self.env["PATH"] = f"{self.unpack()}{os.pathsep}{self.env['PATH']}"
        hooks = self.home / "hooks"
        hooks.mkdir()
        shutil.copy(ROOT / ".pre-commit-hooks.yaml", hooks)
        git = ["git", "-C", hooks, "-c", "user.name=Test", "-c", "user.email=test@example.com"]
        self.call(*git, "init")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "-m", "Hooks")
        self.call("git", "init")
        run = [sys.executable, "-m", "pre_commit", "try-repo", hooks, "--files", "a.ga"]
        (self.home / "a.ga").write_text(STUCK)
        self.assertIn("temporal-satisfiability", self.call(*run, status=1))
        (self.home / "a.ga").write_text(LIFTED.replace(" -> ", "->"))
        self.call(*run)
        self.assertEqual((self.home / "a.ga").read_text(), LIFTED)


class Editor(NewUser):
    def test_vs_code(self) -> None:
        self.env["EDITORS_VSIX"] = str(package("vsix"))
        self.call("node", "--test", ROOT / "editors/vscode/test/packaged.mjs")


if __name__ == "__main__":
    unittest.main(verbosity=2)
