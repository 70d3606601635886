"""The installed copy and the Debian package, away from the checkout."""

import os

import pytest

from support.runner import BIN, ROOT, Process

STEPS = ("step-fsi", "step-partitioned", "step-stochastic", "step-control", "step-truncation")
STAND_IN = """#!/bin/sh
script=$(sed '/^view =/,$d' "${1#--script=}")
exec pvpython -c "$script
print(reader.PointData.keys())"
"""


def succeed(*command):
    process = Process(command)
    assert process.code == 0, process.log + process.errors
    return process.log


def check_programs(prefix, folder):
    assert str(ROOT) not in succeed("ldd", prefix / "bin" / "step-control")
    for step in (*STEPS, "step-query"):
        assert step in succeed(prefix / "bin" / step, "--version")
    case = prefix / "share" / "lrfsi" / "prm" / "fsi1-partitioned.prm"
    succeed(prefix / "bin" / "step-partitioned", case, "--output", folder / "results")
    assert "<img" in (folder / "results" / "report.html").read_text()

    # A stand-in for the window: ParaView's own Python runs the launcher's script up to the view.
    stand_in = folder / "paraview"
    stand_in.write_text(STAND_IN)
    stand_in.chmod(0o755)
    launcher = ["env", f"PATH={folder}:{os.environ['PATH']}", prefix / "bin" / "lrfsi-paraview"]
    assert "velocity" in succeed(*launcher, ROOT / "tests" / "steps" / "stored" / "format-1.h5")
    refusal = Process([*launcher, case])
    assert refusal.code == 2 and "not from lrfsi" in refusal.errors


def test_an_outside_project_builds_against_the_installed_copy(folder):
    prefix = folder / "a prefix"
    succeed("cmake", "--install", BIN.parent, "--prefix", prefix)
    check_programs(prefix, folder)
    for file in (prefix / "lib" / "cmake" / "lrfsi").iterdir():
        assert str(ROOT) not in file.read_text()
    project = prefix / "share" / "doc" / "lrfsi" / "doc" / "own-pde"
    build = folder / "mes études"
    succeed("cmake", "-S", project, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    succeed("cmake", "--build", build)
    log = succeed(build / "own-pde")
    assert log.startswith("10000 of 10000")
    assert float(log.split()[-1]) == pytest.approx(0.1405392, abs=1e-6)


def test_the_debian_package_works_and_names_its_libraries(folder):
    succeed("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", folder)
    (package,) = folder.glob("*.deb")
    depends = succeed("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libdeal.ii", "libmumps", "libtrilinos-ml", "h5py"))
    succeed("dpkg-deb", "--extract", package, folder / "root")
    check_programs(folder / "root" / "usr", folder)
