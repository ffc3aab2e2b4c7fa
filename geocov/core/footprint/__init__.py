"""The covered ground as a shape: at an instant, or swept over time."""
