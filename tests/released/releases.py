"""Where each release's snapshots are."""

from pathlib import Path

SNAPSHOTS = Path(__file__).parent / "snapshots"
RELEASES = sorted(folder.name for folder in SNAPSHOTS.glob("*/"))
