"""Compiles the package's hot modules with Cython, or installs it as pure Python where that cannot be done.

A module is compiled if it has a `.pxd` beside it. All of them are compiled, or none. `PROSETREE_BUILD=pure` compiles
none, and `PROSETREE_BUILD=compiled` makes a failure an error. In a checkout, `python setup.py build_ext -i` compiles
what has changed. `prosetree/compiled` is the other half: it decides which build runs.
"""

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
    "annotation_typing": False,  # Annotations are for mypy. As C types they would change which errors are raised.
    "nonecheck": True,  # Without it, `None` in a typed variable is a crash.
    "auto_pickle": False,  # A pickle must not depend on the build that wrote it.
    "autotestdict": False,
    "emit_code_comments": False,
    "optimize.unpack_method_calls": False,  # It adds much code to compile, and little speed.
}
MACROS = [("CYTHON_USE_TYPE_SPECS", "1")]  # Heap types, whose attributes can be set like those of Python's classes.
UNIX_FLAGS = ["-O2", "-g0", "-w"]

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

        from Cython import __version__
        from Cython.Build.Dependencies import create_dependency_tree

        tree = create_dependency_tree()
        self.fingerprints = {}
        for extension in self.extensions:
            inputs = {"setup.py", *[path for source in extension.sources for path in tree.all_dependencies(source)]}
            self.fingerprints[extension.name] = f"{__version__} {record['fingerprint'](sorted(inputs))}"
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        c_file = Path(self.build_temp, f"{extension.name}.c")
        done, library = c_file.with_suffix(".done"), Path(self.get_ext_fullpath(extension.name))
        if library.exists() and done.exists() and done.read_text() == self.fingerprints[extension.name]:
            return
        done.unlink(missing_ok=True)
        library.unlink(missing_ok=True)
        translate(extension, c_file)
        flags = UNIX_FLAGS if self.compiler.compiler_type == "unix" else []
        sources, extension.sources, extension.extra_compile_args = extension.sources, [str(c_file)], flags
        try:
            super().build_extension(extension)
        finally:
            extension.sources = sources
        done.write_text(self.fingerprints[extension.name])

    def copy_file(self, infile: str, outfile: str, *args: object, **kwargs: object) -> tuple[str, bool]:
        """Copy a library whatever its age, and as a new file, since a running process may have the old one mapped."""
        Path(outfile).unlink(missing_ok=True)
        return shutil.copy2(infile, outfile), True


def translate(extension: Extension, c_file: Path) -> None:
    """Write a module's C. Cython runs in a process of its own, so that several can run at once."""
    if extension.name == SHARED:
        arguments = ["generate-shared", str(c_file), "--module-name", SHARED, "--exclude", "MemoryView"]
    else:
        directives = ",".join(f"{name}={value}" for name, value in DIRECTIVES.items())
        arguments = ["-3", "-I.", "-X", directives, "--shared", SHARED, "-o", str(c_file), *extension.sources]
    subprocess.run([sys.executable, "-m", "cython", *arguments], check=True)
    c_file.write_bytes(c_file.read_bytes().replace(OVERRIDE_TEST, QUICK_OVERRIDE_TEST))


setup(ext_modules=[] if WANTED == "pure" else extensions(), cmdclass={"build": Build, "build_ext": BuildExtensions})
