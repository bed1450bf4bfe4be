"""What is done to a simulated unit, and how the result is judged."""
