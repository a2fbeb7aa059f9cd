"""Draw the runs of several benches in one plot of cost over time, on the plants that all of them ran.

python benchmarks/plot.py RESULTS.csv... --reference reference.csv --output plot.svg
"""

from pathlib import Path

import click

from service.bench.measures import grouped, labels
from service.bench.plot import cost_over_time
from service.bench.records import read_reference, resume_records

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("results", nargs=-1, required=True, type=FILE)
@click.option("--reference", required=True, type=FILE)
@click.option("--output", required=True, type=click.Path(dir_okay=False, path_type=Path))
def main(results: tuple[Path, ...], reference: Path, output: Path) -> None:
    benches = [resume_records(path) for path in results]
    plants = set.intersection(*({key.plant for key in bench} for bench in benches))
    records = [record for bench in benches for record in bench.values() if record.key.plant in plants]
    contenders = list(dict.fromkeys(record.key.contender for record in records))
    output.write_text(cost_over_time(grouped(records, {}), read_reference(reference), labels(contenders)))


if __name__ == "__main__":
    main()
