"""Running a rule on requests.

Beyond the public names, the layers above may use:

- catalogue: `place` and `set_up`, the checks before any run.
- simulation: `generator` and `state_of`.
"""
