"""The outside world's formats and wires."""
