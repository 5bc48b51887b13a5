"""Install Arcloom outside the checkout, from a built wheel and from a git URL, and parse a sentence with each."""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent.parent
EXPECTED = {"nsubj(chased,cat)", "obj(chased,mouse)", "det(cat,The)", "det(mouse,a)"}


def check(requirement: str, folder: Path) -> None:
    venv.create(folder, with_pip=True)
    scripts = folder / "bin"
    subprocess.run([scripts / "pip", "install", "--quiet", "--disable-pip-version-check", requirement], check=True)
    found = subprocess.run(
        [scripts / "arcloom", "parse"],
        input="The cat chased a mouse.\n",
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        cwd=folder,
        env=os.environ | {"ARCLOOM_CACHE": str(folder / "cache")},
    ).stdout
    if missing := EXPECTED - set(found.split()):
        sys.exit(f"installed from {requirement}, arcloom did not find {sorted(missing)} in:\n{found}")
    print(f"installed from {requirement}: parses")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        subprocess.run(
            [sys.executable, "-m", "build", "--outdir", scratch, CHECKOUT], check=True, stdout=subprocess.DEVNULL
        )
        check(str(next(scratch.glob("*.whl"))), scratch / "from-wheel")
        check(f"git+{CHECKOUT.as_uri()}", scratch / "from-git")


if __name__ == "__main__":
    main()
