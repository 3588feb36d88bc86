"""Processes share compiled kernels only if they compile for the same processor."""

import subprocess
import sys
from pathlib import Path

import pytest
from llvmlite import binding

from osa_runner.solvers.core import cache, compile_target

X86 = "vendor_id\t: AMD\nmodel\t\t: 1\ncpu MHz\t\t: 2450.1\nflags\t\t: sse2 avx2\n\nmodel : 7\n"
ARM = "BogoMIPS\t: 50.00\nFeatures\t: fp asimd\nCPU part\t: 0xd0c\n"


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("OSA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(compile_target, "_CPU_INFO", tmp_path / "cpuinfo")


def folder(cpu_info=X86):
    Path("cpuinfo").write_text(cpu_info)
    return cache.kernel_cache.__wrapped__()


def test_unlike_processors_have_folders_of_their_own():
    kinds = [X86, X86.replace(" avx2", ""), X86.replace(": 1", ": 17")]
    kinds += [ARM, ARM.replace("asimd", "asimd sve"), ARM.replace("d0c", "d40")]
    assert len(set(map(folder, kinds))) == len(kinds)


def test_the_clock_speed_and_the_number_of_threads_play_no_part(monkeypatch):
    usual = folder()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert folder(X86.replace("2450.1", "3100.7")) == usual


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("NUMBA_CPU_NAME", "generic"),
        ("NUMBA_CPU_FEATURES", ""),
        ("NUMBA_ENABLE_AVX", "0"),
        ("NUMBA_OPT", "0"),
        ("NUMBA_BOUNDSCHECK", "1"),
        ("NUMBA_DISABLE_JIT", "1"),
    ],
)
def test_a_setting_that_changes_the_machine_code_changes_the_folder(monkeypatch, name, value):
    usual = folder()
    monkeypatch.setenv(name, value)
    assert folder() != usual


def test_numbas_settings_file_changes_the_folder():
    usual = folder()
    Path(".numba_config.yaml").write_text("cpu_name: generic")
    assert folder() != usual


def test_llvm_is_asked_where_the_system_lists_no_features(monkeypatch):
    usual = folder("")
    Path("cpuinfo").unlink()
    assert cache.kernel_cache.__wrapped__() == usual
    monkeypatch.setattr(binding, "get_host_cpu_name", lambda: "another")
    renamed = folder("")
    monkeypatch.setattr(binding, "get_host_cpu_features", lambda: binding.FeatureMap(sse2=True))
    assert len({usual, renamed, folder("")}) == 3


def test_finding_the_folder_imports_no_numba():
    code = (
        "import sys; from osa_runner.solvers.core import cache; "
        "print(cache.compiled(['osa_runner.solvers.external.move_kernels']), "
        "'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False False\n"
