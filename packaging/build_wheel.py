"""Builds a wheel into target/wheels, with the program and Z3's library.

Run it from the top of the repository. Any arguments go to `maturin build`.
"""

import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

MATURIN = "maturin==1.16.0"
Z3_VERSION = "5.5.0"

TARGET = Path("target").resolve()
TOOLS = TARGET / "wheel-tools"
Z3 = TARGET / f"z3-{Z3_VERSION}"
PROJECT = TARGET / "wheel-project"
DATA = PROJECT / "data"
# The program finds Z3 here, relative to itself: after installation, and in target/release too.
LIBRARIES = "lib/hoarex"


def install_tools() -> Path:
    """Installs maturin and Z3 under target/. Returns the folder that has maturin."""
    programs = TOOLS / ("Scripts" if sys.platform == "win32" else "bin")
    if not shutil.which("maturin", path=programs):
        venv.create(TOOLS, with_pip=True)
    pip = [
        str(programs / "python"),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
    ]
    subprocess.run([*pip, MATURIN], check=True)
    if not (Z3 / "z3").exists():
        options = ["--no-deps", "--only-binary=:all:", f"--target={Z3}"]
        subprocess.run([*pip, *options, f"z3-solver=={Z3_VERSION}.0"], check=True)
    return programs


def copy(files: list[Path], folder: Path) -> None:
    if not files:
        sys.exit(f"{Z3} has no library for this system")
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copy2(file, folder)


def make_import_library(folder: Path) -> None:
    """Z3's wheel has the DLL, but not the import library that the Windows linker needs."""
    headers = "".join(
        header.read_text(encoding="utf-8") for header in (Z3 / "z3/include").glob("*.h")
    )
    functions = sorted(set(re.findall(r"Z3_API\s+(Z3_\w+)", headers)))
    (folder / "libz3.def").write_text("\n".join(["LIBRARY libz3.dll", "EXPORTS", *functions, ""]))
    subprocess.run(
        ["llvm-dlltool", "-m", "i386:x86-64", "-d", "libz3.def", "-l", "libz3.lib"],
        cwd=folder,
        check=True,
    )


def lay_out_project() -> None:
    """A pyproject.toml may name only licences in its own folder, so all is copied to one folder."""
    shutil.rmtree(PROJECT, ignore_errors=True)
    names = ["packaging/pyproject.toml", "packaging/LICENSE-Z3", "README.md"]
    copy([*map(Path, names), *Path("LICENSES").iterdir()], PROJECT)


def lay_out_z3() -> dict[str, str]:
    """Puts Z3 into the wheel's data. Returns the environment that links the program with Z3."""
    libraries = Z3 / "z3/lib"
    environment = {
        "Z3_NO_PKG_CONFIG": "1",
        "Z3_SYS_Z3_VERSION": Z3_VERSION,
        "Z3_LIBRARY_PATH_OVERRIDE": str(libraries),
    }
    if sys.platform == "win32":
        copy(list(libraries.glob("*.dll")), DATA / "scripts")
        make_import_library(libraries)
    else:
        pattern, origin = (
            ("libz3.dylib", "@loader_path")
            if sys.platform == "darwin"
            else ("libz3.so.*", "$ORIGIN")
        )
        for prefix in [DATA / "data", TARGET]:
            copy(list(libraries.glob(pattern)), prefix / LIBRARIES)
        environment["HOAREX_RPATH"] = f"{origin}/../{LIBRARIES}"
    return environment


def main() -> None:
    maturin = install_tools() / "maturin"
    lay_out_project()
    environment = os.environ | lay_out_z3()
    arguments = sys.argv[1:] or ["--release"]
    shutil.rmtree(TARGET / "wheels", ignore_errors=True)
    command = [str(maturin), "build", *arguments]
    status = subprocess.run(command, cwd=PROJECT, env=environment, check=False).returncode
    if status == 0:
        print("Z3's library is in the wheel, so maturin's warning about it does not apply.")
    sys.exit(status)


if __name__ == "__main__":
    main()
