"""Plays episodes on local processes or on a Dask cluster."""
