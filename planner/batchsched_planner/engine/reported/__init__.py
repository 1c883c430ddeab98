"""Work that is reported as finished or running, and episodes that go on from it."""
