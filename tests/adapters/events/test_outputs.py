from adapters.events.outputs import rejected
from adapters.events.record import ORIGIN_HEADER, Record
from domain.faults import BadInput, Fault


def test_any_dead_letter_fits_in_a_megabyte_or_its_record_would_stop_the_service_at_each_start():
    noise, text = bytes(5000), "\N{GRINNING FACE}" * 5000
    names = [f"ce_{name}" for name in ("specversion", "type", "source", "id", "subject", "time")]
    headers = [(name, noise) for name in (*names, "content-type", ORIGIN_HEADER)]
    record = Record("lothive.input", 0, 0, 0, noise, bytes(900_000), headers)
    letter = rejected(record, BadInput([Fault(text, field=text)]))
    assert len(letter.key) + len(letter.value) < 1_000_000
