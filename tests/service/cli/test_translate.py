import json

import pytest
from click.testing import CliRunner

from adapters.kafka.local import free_port
from service.cli import main
from tests.adapters.mappings.records import ROOT, line, mapping_text
from tests.service.cli.commands import lothive


@pytest.fixture
def mapping(tmp_path):
    (path := tmp_path / "lines.toml").write_text(mapping_text(format="json", where="state == `1`"))
    return path


def rows(result):
    return [[row["id"] for row in json.loads(event)["data"]["rows"]] for event in result.stdout.splitlines()]


def test_the_example_loses_a_line_and_then_is_cancelled():
    result = lothive("translate", ROOT / "examples/order-lines.toml", ROOT / "examples/order-lines.jsonl")
    assert (result.exit_code, result.stderr) == (0, "")
    assert rows(result) == [["SO-17/1", "SO-17/2"], ["SO-17/1"], []]


def test_a_bad_record_is_reported_by_line_and_the_rest_go_on(mapping, tmp_path):
    text = "\n".join([json.dumps(line("a")), "", json.dumps(line("b", "many")), "{", json.dumps(line("c"))])
    (records := tmp_path / "records.jsonl").write_text(text)
    result = lothive("translate", mapping, records)
    assert (result.exit_code, rows(result)) == (2, [["a"], ["c"]])
    assert f"{records}, line 3: quantity: must be a number, not 'many'" in result.stderr
    assert f"{records}, line 4: not JSON" in result.stderr


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_records_come_from_standard_input_however_they_were_saved(mapping, encoding, indent):
    text = json.dumps(line("Düse\u2028a"), ensure_ascii=False, indent=indent).replace("\n", "\r\n") + "\r\n"
    result = CliRunner().invoke(main, ["translate", str(mapping), "-"], input=text.encode(encoding))
    assert rows(result) == [["Düse\u2028a"]]


def test_a_name_that_no_record_has_is_pointed_out(mapping, tmp_path):
    mapping.write_text(mapping.read_text().replace("state", "staet"))
    (records := tmp_path / "records.jsonl").write_text(json.dumps(line()))
    warning = f"warning: {mapping}, where: no record has 'staet' (nearest known: state)\n"
    assert lothive("translate", mapping, records).stderr == warning


def test_a_faulty_mapping_stops_serve_before_it_connects(mapping, tmp_path):
    (faulty := tmp_path / "faulty.toml").write_text(mapping_text(topic="lothive.plans"))
    result = lothive("serve", "--local-broker", free_port(), LOTHIVE_MAPPING=f"{mapping}:{faulty}")
    assert result.exit_code == 2
    assert result.stderr == f"error: {faulty}, topic: lothive.plans is one of the service's own\n"
