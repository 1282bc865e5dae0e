import subprocess

import pytest

from prosetree.cli import main


def test_the_exporter_is_printed(capfd):
    assert main(["export-schema"]) == 0
    assert "\nfunction exportSchema(editor" in capfd.readouterr().out


@pytest.mark.node
def test_as_a_module_it_can_be_imported(capfd, tmp_path):
    main(["export-schema", "--module"])
    (tmp_path / "exporter.mjs").write_text(capfd.readouterr().out, encoding="utf-8")
    program = 'import {exportSchema} from "./exporter.mjs"; console.log(typeof exportSchema)'
    assert subprocess.check_output(["node", "--input-type=module", "-e", program], cwd=tmp_path) == b"function\n"
