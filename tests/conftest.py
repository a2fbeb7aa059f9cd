from tests.live.fixtures import broker, kafka, serve, strict_kafka  # noqa: F401
