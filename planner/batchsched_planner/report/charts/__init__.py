"""The pictures that matplotlib draws: Gantt charts, and a history's fits."""
