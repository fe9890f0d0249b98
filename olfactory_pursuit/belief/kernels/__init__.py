"""The same equations as `equations.py`, compiled and laid out for speed."""
