#!/usr/bin/env python3
"""Fits the presets of correlation.fleet to two public logs, and writes their table.

    scripts/fit-fleets.py BACKBLAZE.csv ALIBABA.csv.zip [COMMAND...]

docs/fleet.md#perdure-replay says where the logs come from. COMMAND runs Perdure, and is `perdure` by default.
"""
import json
import subprocess
import sys
import textwrap
from pathlib import Path

TABLE = Path(__file__).resolve().parent.parent / "src/Perdure/Model/FleetPresets.cs"

# The extract lists failures only, so the parts in service are given here. Alibaba's are known to replay.
BACKBLAZE_PARTS = ["tome=13979", "node=4660", "vault=233", "drive=279600"]

FLEETS = [
    ("backblaze", "Backblaze", "hard drives in Backblaze's Drive Stats", BACKBLAZE_PARTS),
    ("alibaba", "Alibaba", "SSDs in Alibaba's log (Han et al., FAST 2021)", []),
]

HEAD = """namespace Perdure;

/// <summary>The fleets that <c>correlation.fleet</c> can name. scripts/fit-fleets.py writes this file.</summary>
internal static class FleetPresets
{
    public static IReadOnlyList<FleetPreset> All { get; } =
    [
"""


def fit(command, log, parts):
    options = [word for count in parts for word in ("--parts", count)]
    output = subprocess.run([*command, "replay", log, "--format", "json", *options], check=True, stdout=subprocess.PIPE)
    return json.loads(output.stdout)


def shock_rows(found):
    """Each level's shocks, the smallest parts first, with their share of all the failures."""
    shocks = found["correlation"]["shocks"]
    parts = {shock["level"]: found["levels"][shock["level"]]["parts"] for shock in shocks}
    taken = {
        shock["level"]: parts[shock["level"]] * float(shock["rate"].removesuffix("/y"))
        * sum(int(size) * share for size, share in shock["sizes"].items())
        for shock in shocks
    }
    in_shocks = 1 - found["own_failures"] / found["failures"]
    for shock in sorted(shocks, key=lambda shock: -parts[shock["level"]]):
        level = shock["level"]
        share = in_shocks * taken[level] / sum(taken.values())
        sizes = " ".join(f"new({size},~{part:.4g})," for size, part in shock["sizes"].items())
        yield f"                new(IsOfNodes: {str(level == 'node').lower()}, PartDrives: {found['drives'] / parts[level]:.4g}, Share: {share:.4g},"
        yield "                ["
        yield from (" " * 20 + line.replace("~", " ") for line in textwrap.wrap(sizes, 100))
        yield "                ]),"


def preset(name, owner, source, found):
    batches = found["correlation"]["batches"]
    return "\n".join([
        "        new(",
        f'            "{name}",',
        f'            "{owner}",',
        f'            "{found["failures"]:,} failures of {source}, {found["from"][:4]} to {found["to"][:4]}",',
        f"            new BadBatches({batches['probability']:.4g}, {batches['factor']:.4g}, {batches['size']}),",
        "            [",
        *shock_rows(found),
        "            ]),\n",
    ])


def main():
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    command = sys.argv[3:] or ["perdure"]
    presets = [preset(name, owner, source, fit(command, log, parts)) for (name, owner, source, parts), log in zip(FLEETS, sys.argv[1:3])]
    TABLE.write_text(HEAD + "".join(presets) + "    ];\n}\n")


if __name__ == "__main__":
    main()
