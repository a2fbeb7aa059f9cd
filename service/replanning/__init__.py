"""Re-planning on change: what is held, when to solve and what to store. It knows Kafka only by its ports."""
