"""Running a page's examples, and showing their output."""
