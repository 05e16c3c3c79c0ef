"""The parts of `melsy tier`: each tier's inputs, its answer, and that answer on one scale."""
