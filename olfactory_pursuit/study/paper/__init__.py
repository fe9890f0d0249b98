"""The paper's study, with its figures and tables."""
