"""The state topic: everything that the service knows, in a form that every later version must open."""
