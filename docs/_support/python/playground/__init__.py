"""The playgrounds. Each has `handle(request, emit)`, which gives a view for its script to show."""
