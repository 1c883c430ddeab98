"""The computations behind the results. None of them draws or formats anything."""
