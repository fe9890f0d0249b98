"""The simulator's airflow through a building. The robot's models know nothing of it."""
