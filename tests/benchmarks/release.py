"""The present code beside the first release, which is built from the repository's history."""

import statistics
import subprocess

from benchmarks.adaptive import FOUR_PARAMETERS
from support.runner import BIN, ROOT

RELEASE = "ce12272"
CASES = {
    "wall-3d": ("wall-3d", {}),
    "wall-3d with four parameters": ("wall-3d", FOUR_PARAMETERS),
    "fsi1-range": ("fsi1-range", {}),
    "valve-2d": ("valve-2d", {}),
    "post-3d": ("post-3d", {}),
    "wall-3d-in-time": ("wall-3d-in-time", {}),
    "fsi3": ("fsi3", {}),
    "wall-3d-paper": ("wall-3d-paper", {}),
    "jetty-3d": ("jetty-3d", {}),
}


def release_programs():
    """Builds the release in the build folder, once, and returns the folder of its programs."""
    source = BIN.resolve().parent / f"release-{RELEASE}"
    build = source / "build"
    if not (source / "CMakeLists.txt").exists():
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
        source.mkdir(exist_ok=True)
        subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
    print(f"  building release {RELEASE}", flush=True)
    subprocess.check_output(["cmake", "-S", source, "-B", build, "-G", "Ninja"])
    subprocess.check_output(["cmake", "--build", build, "--target", "step-fsi", "--parallel", "2"])
    return build / "bin"


def release(bench):
    """Nine cases by the first release and by the present code, each to its tolerance"""
    programs = release_programs()
    ratios = []
    for name, (case, keys) in CASES.items():
        before = bench.run(case, keys, programs=programs).seconds
        now = bench.run(case, keys)
        ratios.append(before / now.seconds)
        bench.show(
            f"{name}: {before:.1f} s over {now.seconds:.1f} s",
            ratios[-1],
            at_least=1.7 if name == "wall-3d" else 1,
        )
        bench.show_profile(now)
    bench.show("geometric mean", statistics.geometric_mean(ratios), at_least=2)
