"""Writing files safely, the cache, and the record of inputs and versions."""
