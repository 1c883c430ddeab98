"""The benchmark, and the generated plants on which `learned` is trained."""
