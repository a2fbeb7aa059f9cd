"""The wire to Kafka: connections, topics, the Faust app, and a broker for a first look."""
