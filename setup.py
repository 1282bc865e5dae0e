"""Compiles the package's hot modules with Cython, or installs it as pure Python where that cannot be done.

A module is compiled if it has a `.pxd` beside it. All of them are compiled, or none. `PROSETREE_BUILD=pure` compiles
none, and `PROSETREE_BUILD=compiled` makes a failure an error. In a checkout, `python setup.py build_ext -i` compiles
what has changed. `prosetree/compiled` is the other half: it decides which build runs.
"""

import copy
import os
import runpy
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext

PACKAGE = Path("prosetree")
record = runpy.run_path(str(PACKAGE / "compiled" / "record.py"))
WANTED = record["wanted_build"]()
SHARED = f"prosetree.compiled.{record['SHARED']}"

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # Annotations are for mypy. As C types they would change which errors are raised.
    "nonecheck": True,  # Without it, `None` in a typed variable is a crash.
    "auto_pickle": False,  # A pickle must not depend on the build that wrote it.
    "autotestdict": False,
    "emit_code_comments": False,
    "optimize.unpack_method_calls": False,  # It adds much code to compile, and little speed.
}
MACROS = [("CYTHON_USE_TYPE_SPECS", "1")]  # Heap types, whose attributes can be set like those of Python's classes.
UNIX_FLAGS = ["-O1", "-g0", "-w"]  # -O2 takes twice as long, for code that spends its time in calls to Python.

# Before a `cpdef` method runs, Cython looks for an override if the object's type is a heap type, and here all are.
# What is left of the test still finds every subclass whose instances have a `__dict__`.
OVERRIDE_TEST = b"(Py_TPFLAGS_IS_ABSTRACT | Py_TPFLAGS_HEAPTYPE)))"
QUICK_OVERRIDE_TEST = b"Py_TPFLAGS_IS_ABSTRACT))"


def extensions() -> list[Extension]:
    """Return what there is to compile: Cython's shared helpers, then the modules, the longest first."""
    sources = [pxd.with_suffix(".pyx" if pxd.with_suffix(".pyx").exists() else ".py") for pxd in PACKAGE.rglob("*.pxd")]
    sources.sort(key=lambda source: -source.stat().st_size)
    named = {SHARED: []} | {".".join(source.with_suffix("").parts): [source.as_posix()] for source in sources}
    return [Extension(name, files, include_dirs=["."], define_macros=MACROS) for name, files in named.items()]


def tell_user(message: str) -> None:
    """Print a message, also on the terminal, since pip shows the output of a build only if it fails."""
    print(message, file=sys.stderr)
    if not sys.stderr.isatty():
        with suppress(OSError), open("CONOUT$" if os.name == "nt" else "/dev/tty", "w") as terminal:
            print(f"\n{message}", file=terminal)


class Build(build):
    """Runs `build_ext` even with nothing to compile, so that it removes what an earlier build left."""

    sub_commands = [(name, None if name == "build_ext" else test) for name, test in build.sub_commands]  # noqa: RUF012


class BuildExtensions(build_ext):
    """Translates and compiles each module, several at a time, and records the outcome in the package."""

    def run(self) -> None:
        self.parallel = self.parallel or min(os.cpu_count() or 1, 8)
        self.has_compiler = False
        package = PACKAGE if self.inplace else Path(self.build_lib, PACKAGE)
        fingerprint = record["fingerprint"](record["sources"](PACKAGE)) if self.inplace else ""
        record["write"](package, "unfinished")
        why_pure = "built with PROSETREE_BUILD=pure" if WANTED == "pure" else self.try_to_compile()
        if why_pure:
            self.extensions = self.distribution.ext_modules = []
        kept = {Path(self.get_ext_fullpath(extension.name)).resolve() for extension in self.extensions}
        for library in package.rglob(f"*{record['SUFFIX']}"):
            if library.resolve() not in kept:
                library.unlink()
        record["write"](package, why_pure or fingerprint)

    def try_to_compile(self) -> str | None:
        """Compile everything, or return why that was not possible."""
        inplace = self.inplace
        try:
            super().run()
        except Exception as error:
            if WANTED == "compiled":
                raise
            self.inplace = inplace
            cause = "compiling failed" if self.has_compiler else "no C compiler with Python's headers was found"
            print(error, file=sys.stderr)
            tell_user(f"prosetree: {cause}, so it is installed as pure Python, which works alike but is slower.")
            return f"{cause} when it was installed"
        return None

    def build_extensions(self) -> None:
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], output_dir=self.build_temp)
        self.has_compiler = True

        fingerprints = {extension.name: inputs_of(extension) for extension in self.extensions}
        stale = [each for each in self.extensions if not self.is_current(each, fingerprints[each.name])]
        for extension in stale:
            Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        self.c_files = translate(stale, self.build_temp, self.parallel)
        super().build_extensions()
        for extension in stale:
            Path(self.build_temp, f"{extension.name}.done").write_text(fingerprints[extension.name])

    def build_extension(self, extension: Extension) -> None:
        if extension.name in self.c_files:
            in_c = copy.copy(extension)
            in_c.sources = [self.c_files[extension.name]]
            in_c.extra_compile_args = UNIX_FLAGS if self.compiler.compiler_type == "unix" else []
            super().build_extension(in_c)

    def is_current(self, extension: Extension, fingerprint: str) -> bool:
        """Tell whether an earlier build has made this module from the same text. A file's age cannot be trusted."""
        done = Path(self.build_temp, f"{extension.name}.done")
        if done.exists() and done.read_text() != fingerprint:
            done.unlink()
        return done.exists() and Path(self.get_ext_fullpath(extension.name)).exists()

    def copy_file(self, infile: str, outfile: str, *args: object, **kwargs: object) -> tuple[str, bool]:
        """Copy a library whatever its age, and as a new file, since a running process may have the old one mapped."""
        Path(outfile).unlink(missing_ok=True)
        return shutil.copy2(infile, outfile), True


def inputs_of(extension: Extension) -> str:
    """Return a fingerprint of all that a module is made from."""
    from Cython import __version__
    from Cython.Build.Dependencies import create_dependency_tree

    paths = {path for source in extension.sources for path in create_dependency_tree().all_dependencies(source)}
    return f"{__version__} {record['fingerprint'](sorted({'setup.py', *paths}))}"


def translate(modules: list[Extension], folder: str, processes: int) -> dict[str, str]:
    """Write the modules' C into `folder`, and return the file of each."""
    from Cython.Build import cythonize

    translated = cythonize(
        [each for each in modules if each.name != SHARED],
        build_dir=folder,
        compiler_directives=DIRECTIVES,
        force=True,
        nthreads=processes if processes > 1 else 0,
        quiet=True,
        shared_utility_qualified_name=SHARED,
    )
    c_files = {extension.name: extension.sources[0] for extension in translated}
    for c_file in map(Path, c_files.values()):
        c_file.write_bytes(c_file.read_bytes().replace(OVERRIDE_TEST, QUICK_OVERRIDE_TEST))
    if any(each.name == SHARED for each in modules):
        c_files[SHARED] = os.path.join(folder, "shared.c")
        arguments = ["generate-shared", c_files[SHARED], "--module-name", SHARED, "--exclude", "MemoryView"]
        subprocess.run([sys.executable, "-m", "cython", *arguments], check=True)
    return c_files


if __name__ == "__main__":  # Cython's worker processes may import this file.
    setup(ext_modules=[] if WANTED == "pure" else extensions(), cmdclass={"build": Build, "build_ext": BuildExtensions})
