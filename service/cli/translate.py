"""`lothive translate`."""

from contextlib import suppress
from pathlib import Path

import click

from adapters.events.record import Record
from adapters.files import parse_json
from adapters.files.disk import read_bytes
from adapters.mappings import translation
from adapters.mappings.mapping import read_mapping, read_text
from domain.faults import BadInput
from service.cli.terminal import complain, warn


@click.command()
@click.argument("mapping_file", metavar="MAPPING", type=click.Path(path_type=Path))
@click.argument("records", type=click.Path(path_type=Path))
def translate(mapping_file: Path, records: Path) -> None:
    """Try a MAPPING on saved RECORDS, with no broker: record values in, input events out, each as one line of JSON.

    RECORDS may be - for standard input. A record that can't be mapped is reported, and the rest go on.
    """
    mapping = read_mapping(mapping_file)
    data = click.get_binary_stream("stdin").read() if str(records) == "-" else read_bytes(records)
    rejected = events = 0
    for number, value in _values(read_text(str(records), data)):
        try:
            for message in translation.translate(mapping, Record(mapping.topic, 0, number, 0, None, value.encode())):
                click.echo(message.value)
                events += 1
        except BadInput as error:
            rejected += 1
            complain("error", "\n".join(f"{records}, line {number}: {fault}" for fault in error.faults))
    if not (events or rejected):
        warn([f"no record in {records} gives an event"])
    click.get_current_context().exit(2 if rejected else 0)


def _values(text: str) -> list[tuple[int, str]]:
    """One a line, unless the whole file is one record laid out for reading."""
    with suppress(BadInput):
        parse_json(text)
        return [(1, text)]
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
