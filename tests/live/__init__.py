"""Real parts for tests: a broker, a plain Kafka client and a running service."""
