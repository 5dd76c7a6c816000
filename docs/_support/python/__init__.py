"""The Python that runs in the reader's browser. The build uses it too."""
