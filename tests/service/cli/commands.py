import json

from click.testing import CliRunner

from service.cli import main


def lothive(*arguments, **environment):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], env=environment, catch_exceptions=False)


def save(document, path):
    path.write_text(json.dumps(document))
    return path
